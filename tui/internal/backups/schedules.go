package backups

import (
	"context"
	"errors"
	"slices"
	"time"

	"corvid/api"
	"corvid/tui/internal/ui"
)

// schedules keeps the state of the database's schedules fresh. It looks again when the next run is
// due and while one goes on, so an idle studio makes no calls.
type schedules struct {
	env     *ui.Env
	list    []api.ScheduleState
	problem error
	at      ui.Rows
	// looked is told whether a run has ended since the look before.
	looked  func(ran bool)
	looking ui.Task
	// timer numbers the one timer that counts.
	timer int
}

func (s *schedules) current() api.ScheduleState {
	if len(s.list) == 0 {
		return api.ScheduleState{}
	}
	return s.list[s.at.Cursor]
}

func (s *schedules) find(dir string) int {
	return slices.IndexFunc(s.list, func(other api.ScheduleState) bool { return other.Dir == dir })
}

func (s *schedules) look(hold bool) {
	if s.env.Lacks(api.FeatureBackups) {
		return
	}
	db := s.env.DB
	ui.Start(s.env, &s.looking, ui.Work[[]api.ScheduleState]{
		Hold: hold,
		Do:   func(ctx context.Context, _ api.ProgressFunc) ([]api.ScheduleState, error) { return db.Schedules(ctx) },
		Done: s.take,
		Failed: func(_ []api.ScheduleState, err error) {
			if !errors.Is(err, api.ErrUnreachable) {
				s.problem = err
			}
		},
	})
}

func (s *schedules) take(list []api.ScheduleState) {
	ran := slices.ContainsFunc(list, func(now api.ScheduleState) bool {
		before := s.find(now.Dir)
		return before >= 0 && (!s.list[before].LastRun.Equal(now.LastRun) || s.list[before].Running && !now.Running)
	})
	selected := s.current().Dir
	s.list, s.problem = list, nil
	s.at.Cursor = max(s.find(selected), 0)
	s.timer++
	// Nothing runs in a folder that is open read-only.
	if delay, due := nextLook(list, time.Now()); due && !s.env.ReadOnly {
		timer := s.timer
		s.env.After(delay, func() {
			if timer == s.timer && !s.looking.Running() {
				s.look(false)
			}
		})
	}
	s.looked(ran)
}

// nextLook says when a schedule will next have news. The longer a run is overdue, the less often it is asked after.
func nextLook(list []api.ScheduleState, now time.Time) (delay time.Duration, due bool) {
	const soon = 250 * time.Millisecond
	var delays []time.Duration
	for _, schedule := range list {
		if schedule.Running {
			delays = append(delays, soon)
		} else if !schedule.Next.IsZero() {
			delays = append(delays, max(schedule.Next.Sub(now), min(now.Sub(schedule.Next), time.Minute), soon))
		}
	}
	if len(delays) == 0 {
		return 0, false
	}
	return slices.Min(delays), true
}
