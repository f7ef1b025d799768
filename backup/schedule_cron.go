package backup

import (
	"errors"
	"strings"
	"time"

	"github.com/robfig/cron/v3"

	"corvid/api"
)

func parseCron(text string) (cron.Schedule, error) {
	text = strings.TrimSpace(text)
	if strings.Contains(text, "TZ=") && !strings.Contains(text, " ") {
		text += " " // the parser panics on a time zone that nothing follows
	}
	times, err := cron.ParseStandard(text)
	if err == nil && times.Next(time.Now()).IsZero() {
		err = errors.New("that time never comes")
	}
	if err != nil {
		return nil, api.Errorf(api.ErrInvalid, `%q is no schedule (%w): write five cron fields such as "0 3 * * *", or @daily, @hourly, @every 6h`, text, err)
	}
	return times, nil
}

// nextOf is zero for no schedule.
func nextOf(text string, since time.Time) time.Time {
	times, err := parseCron(text)
	if err != nil {
		return time.Time{}
	}
	return times.Next(since.Local())
}

func (s stored) next() time.Time {
	next := nextOf(s.Cron, s.Since)
	if full := nextOf(s.FullCron, s.Since); !full.IsZero() && full.Before(next) {
		return full
	}
	return next
}
