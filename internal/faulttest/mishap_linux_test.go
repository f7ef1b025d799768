package faulttest

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"corvid/api"
)

var (
	kills    = flag.Int("kills", 1, "how often each kind of work is killed")
	failures = flag.Int("failures", 1, "how often the disk fails under each kind of work")
)

// trial is a kind of work, ready to be done again and again from the same start.
type trial struct {
	work
	start  *site
	before []string
	random *rand.Rand
	// calls and duration are those of an undisturbed run.
	calls    int64
	duration time.Duration
}

func TestMishaps(t *testing.T) {
	for n, w := range works {
		t.Run(w.name, func(t *testing.T) {
			t.Parallel()
			r := &trial{work: w, start: newSite(t), random: rand.New(rand.NewPCG(*seed, uint64(n)))}
			r.start.open(func(_ api.Backend, db api.Database) {
				w.prepare(r.start, db)
				r.before = must(r.start.contents(db))
			})
			r.measure(t)
			r.repeat(t, *kills, r.kill)
			if r.calls > 0 {
				r.repeat(t, *failures, r.failDisk)
			}
		})
	}
}

func (r *trial) measure(t *testing.T) {
	var calls atomic.Int64
	var began time.Time
	s := r.start.copyFor(t)
	p, _ := r.begin(s, func(args ...string) *process {
		began = time.Now()
		return s.start(func(diskCall) syscall.Errno { calls.Add(1); return 0 }, args...)
	})
	if p.finish() != 0 {
		t.Fatalf("undisturbed: %s", &p.stderr)
	}
	r.calls, r.duration = calls.Load(), time.Since(began)
}

// repeat does not count a run that was over before its mishap came.
func (r *trial) repeat(t *testing.T, times int, round func(*site) (struck bool)) {
	for done := 0; done < times && !t.Failed(); {
		t.Run("round", func(t *testing.T) {
			if round(r.start.copyFor(t)) {
				done++
			} else {
				r.calls, r.duration = r.calls-r.calls/10, r.duration-r.duration/10
			}
		})
	}
}

// kill strikes just before a write, sync or rename, or at a time, which can also be in the middle of one.
func (r *trial) kill(s *site) bool {
	at, delay := 1+r.random.Int64N(max(r.calls, 1)), time.Duration(r.random.Float64()*float64(r.duration))
	timed := r.random.IntN(3) == 0 || r.calls == 0
	var calls int64
	p, verify := r.begin(s, func(args ...string) *process {
		p := s.start(func(call diskCall) syscall.Errno {
			if calls++; calls != at || timed {
				return 0
			}
			s.Logf("killed at call %d of %d: %+v", at, r.calls, call)
			return killed
		}, args...)
		if timed {
			time.AfterFunc(delay, func() { _ = p.Process.Kill() })
		}
		return p
	})
	code := p.finish()
	if code > 0 {
		s.Fatalf("exit code %d: %s", code, &p.stderr)
	} else if code < 0 && timed {
		s.Logf("killed after %v of %v", delay, r.duration)
	}
	r.inspect(s, verify, code == 0)
	return code < 0
}

// failDisk fails one call, or every call of its kind from then on.
func (r *trial) failDisk(s *site) bool {
	at, lasting := 1+r.random.Int64N(r.calls), r.random.IntN(2) == 0 && r.name != "sending" // a sender tries for ever
	errno := []syscall.Errno{syscall.ENOSPC, syscall.EIO}[r.random.IntN(2)]
	var calls atomic.Int64
	var failing callKind
	p, verify := r.begin(s, func(args ...string) *process {
		return s.start(func(call diskCall) syscall.Errno {
			if calls.Add(1) == at {
				s.Logf("%q at call %d of %d, lasting %v: %+v", errno, at, r.calls, lasting, call)
				failing = call.kind
			} else if !lasting || call.kind != failing {
				return 0
			}
			return errno
		}, args...)
	})
	code := p.finish()
	message := p.stderr.String()
	if code != 0 && (code != 1 || !strings.Contains(message, errno.Error()) || strings.Contains(message, "restore the")) {
		s.Fatalf("exit code %d: %s", code, message)
	}
	if code != 0 && strings.TrimSpace(message) == "corvid: "+errno.Error() {
		s.Fatalf("the message names no file: %s", message)
	}
	s.Log(message)
	r.inspect(s, verify, code == 0)
	return calls.Load() >= at
}

func (r *trial) inspect(s *site, verify verifier, done bool) {
	s.run("check")
	s.open(func(backend api.Backend, db api.Database) {
		verify(backend, db, done, r.before)
		s.expectIndexesToEqualScans(db)
	})
	for _, pattern := range []string{".*", "*/*.compacting", "*/indexes/*.new.*"} {
		s.equal(fmt.Sprint("leftovers like ", pattern), must(filepath.Glob(filepath.Join(s.data, "databases", pattern))), "[]")
	}
}
