package backup

import (
	"cmp"
	"context"
	"slices"
	"time"

	"corvid/api"
)

func (s *Scheduler) wake() {
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

// Serve runs the schedules as they come due, one at a time, until ctx ends.
func (s *Scheduler) Serve(ctx context.Context) {
	// Timers stand still while a laptop sleeps, so the wall clock is looked at again this often.
	const longestNap = time.Minute
	for {
		var alarm <-chan time.Time
		if next, scheduled := s.RunDue(ctx, time.Now()); scheduled {
			alarm = time.After(min(max(time.Until(next), time.Second), longestNap))
		}
		select {
		case <-alarm:
		case <-s.changed:
		case <-ctx.Done():
			return
		}
	}
}

// RunDue runs the schedules that are due at a time, and says when to look again, if ever.
func (s *Scheduler) RunDue(ctx context.Context, now time.Time) (next time.Time, scheduled bool) {
	states, err := s.statesAt(ctx, now)
	if err != nil {
		return now.Add(time.Minute), true
	}
	for _, state := range states {
		if state.Next.IsZero() {
			continue
		}
		if !state.Next.After(now) && s.run(ctx, state.Schedule, now) != nil {
			// Its result could not be recorded, so it is still due. Do not fill the disk with tries.
			return now.Add(time.Minute), true
		}
		if !scheduled || state.Next.Before(next) {
			next, scheduled = state.Next, true
		}
	}
	return next, scheduled
}

// run records how the backup went, and fails only if it cannot.
func (s *Scheduler) run(ctx context.Context, schedule api.Schedule, now time.Time) error {
	s.setRunning(schedule.Dir)
	defer s.setRunning("")
	var made api.Backup
	began, full := time.Now(), schedule.FullCron != "" && s.fullIsDue(ctx, schedule.Dir, now)
	passphrase, err := ReadPassphrase(schedule.PassphraseFile)
	if err == nil {
		req, policy := api.BackupRequest{Dir: schedule.Dir, Passphrase: passphrase, Full: full}, Policy{FullEvery: schedule.FullEvery, Keep: schedule.Keep}
		if schedule.FullCron == "" {
			policy.FullEvery = cmp.Or(policy.FullEvery, defaultChainLength)
		}
		made, err = Run(ctx, s.db, s.name, req, policy)
	}
	s.logRun("scheduled backup", began, schedule.Dir, made, err)
	return s.change(ctx, schedule.Dir, func(known *stored, exists bool) bool {
		known.Since, known.LastRun, known.LastFile, known.LastError = time.Now(), time.Now(), made.File, ""
		if known.OwesFull = full && err != nil; err != nil {
			known.LastError = err.Error()
		}
		return exists
	})
}

// fullIsDue reports whether a time of a schedule's FullCron has come since its last full backup.
func (s *Scheduler) fullIsDue(ctx context.Context, dir string, now time.Time) bool {
	list, err := s.load(ctx)
	return err != nil || slices.ContainsFunc(list, func(each stored) bool {
		return each.Dir == dir && (each.OwesFull || !nextOf(each.FullCron, each.Since).After(now))
	})
}

func (s *Scheduler) setRunning(dir string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.running = dir
}
