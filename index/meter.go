package index

import (
	"math"
	"sync"
	"sync/atomic"
	"time"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/engine"
	"corvid/query"
)

const (
	// Counting stops being exact at these, for a poll and for a survey.
	exactWhenPolled   = 4096
	exactWhenSurveyed = 1 << 20
	// The rate is taken over one to two of these.
	rateWindow = 2 * time.Second
)

// meter measures one spell of catching up, document by document, so that progress moves between commits.
type meter struct {
	done atomic.Int64

	mu        sync.Mutex
	committed int64
	// goal is what done will be when the writes up to surveyed are in.
	goal     int64
	surveyed api.Etag
	// older and newer are zero while nothing has been done.
	older, newer sample
}

type sample struct {
	at   time.Time
	done int64
}

// restart forgets everything but how much has been done.
func (m *meter) restart(done int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done.Store(int64(done))
	m.committed, m.goal, m.surveyed, m.older, m.newer = int64(done), 0, 0, sample{}, sample{}
}

func (m *meter) rollBack() {
	m.mu.Lock()
	done := m.committed
	m.mu.Unlock()
	m.restart(int(done))
}

func (m *meter) commit(level bool, done int64) {
	if level {
		m.restart(0)
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	now := sample{time.Now(), m.done.Load()}
	m.committed = done
	if m.older.at.IsZero() {
		m.older, m.newer = now, now
	} else if now.at.Sub(m.newer.at) > rateWindow {
		m.older, m.newer = m.newer, now
	}
}

// survey counts the work ahead, unless some of the last count is left.
func (m *meter) survey(snapshot *engine.Snapshot, tx *bolt.Tx, s state, program *query.IndexProgram) error {
	m.mu.Lock()
	due := m.done.Load() >= m.goal
	m.mu.Unlock()
	if !due {
		return nil
	}
	ahead, err := snapshot.CountChanges(program.Collections(), s.Etag, exactWhenSurveyed)
	if err == nil && s.Built && program.Loads() {
		_, err = visitLoaders(snapshot, tx, s.References, referenceLookahead, func(referenceCursor) bool {
			ahead++
			return true
		})
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.goal, m.surveyed = m.done.Load()+int64(ahead), snapshot.LastEtag()
	return err
}

type reading struct {
	done, left int
	surveyed   api.Etag
	rate       float64
}

func (m *meter) read() reading {
	m.mu.Lock()
	defer m.mu.Unlock()
	done := m.done.Load()
	r := reading{done: int(done), left: int(max(m.goal-done, 0)), surveyed: m.surveyed}
	if elapsed := time.Since(m.older.at); !m.older.at.IsZero() && elapsed > 0 {
		r.rate = math.Round(float64(done-m.older.done) / elapsed.Seconds())
	}
	return r
}
