package engine

import "time"

// ticks is a time in RavenDB's unit of 100 ns, counted from 1970.
type ticks int64

const ticksPerSecond = 10_000_000

func ticksOf(t time.Time) ticks { return ticks(t.Unix()*ticksPerSecond + int64(t.Nanosecond()/100)) }

func (t ticks) time() time.Time {
	return time.Unix(int64(t)/ticksPerSecond, int64(t)%ticksPerSecond*100).UTC()
}
