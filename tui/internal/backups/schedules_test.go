package backups

import (
	"testing"
	"time"

	"corvid/api"
)

func TestSchedulesAreLookedAtOnlyWhenTheyMayHaveNews(t *testing.T) {
	now := time.Now()
	in := func(d time.Duration) api.ScheduleState { return api.ScheduleState{Next: now.Add(d)} }
	for name, c := range map[string]struct {
		list []api.ScheduleState
		want time.Duration
	}{
		"none":         {nil, 0},
		"paused":       {[]api.ScheduleState{{Paused: true}}, 0},
		"the earliest": {[]api.ScheduleState{in(5 * time.Hour), in(time.Hour)}, time.Hour},
		"running":      {[]api.ScheduleState{in(time.Hour), {Running: true}}, 250 * time.Millisecond},
		"just due":     {[]api.ScheduleState{in(0)}, 250 * time.Millisecond},
		"long overdue": {[]api.ScheduleState{in(-time.Hour)}, time.Minute},
	} {
		if got, due := nextLook(c.list, now); got != c.want || due != (c.want > 0) {
			t.Errorf("%s: got %v, %v, want %v", name, got, due, c.want)
		}
	}
}
