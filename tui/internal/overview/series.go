package overview

import (
	"slices"
	"time"
)

const secondsKept = 60

// series counts events by the second, for the last minute.
type series struct {
	// slots are a ring. Each knows its second, so nothing needs clearing as time passes.
	slots [secondsKept]struct {
		second int64
		count  float64
	}
}

// add spreads a count evenly over a span of time.
func (s *series) add(from, to time.Time, count float64) {
	first, last := min(from.Unix(), to.Unix()), to.Unix()
	for second := max(first, last-secondsKept+1); second <= last && count > 0; second++ {
		slot := &s.slots[second%secondsKept]
		if slot.second < second {
			slot.second, slot.count = second, 0
		}
		if slot.second == second {
			slot.count += count / float64(last-first+1)
		}
	}
}

// latest ends with the second that is running.
func (s *series) latest(now time.Time, seconds int) []float64 {
	counts := make([]float64, seconds)
	for i := range counts {
		second := now.Unix() - int64(seconds-1-i)
		if slot := s.slots[second%secondsKept]; slot.second == second {
			counts[i] = slot.count
		}
	}
	return counts
}

func (s *series) flat(now time.Time) bool { return slices.Max(s.latest(now, secondsKept)) == 0 }
