package index

import (
	"context"
	"errors"
	"time"

	"corvid/api"
)

const (
	tidyInterval = time.Hour
	tidyRetry    = 5 * time.Second
)

func (m *Manager) keepHouse() {
	for {
		pause := tidyInterval
		// What failed is still to be done, and whoever waits for an index is told the cause.
		if m.tidy(m.lifetime) != nil {
			pause = tidyRetry
		}
		select {
		case <-m.chores:
		case <-time.After(pause):
		case <-m.lifetime.Done():
			return
		}
	}
}

// tidy makes the changes to the catalog that nobody asks for: replacements take over, and auto
// indexes come and go.
func (m *Manager) tidy(ctx context.Context) error {
	if m.readOnly {
		return nil
	}
	return m.administer(ctx, func(ctx context.Context, c *catalog) (err error) {
		for _, ix := range c.sorted {
			switch {
			case ix.readyToTakeOver():
				r := ix.record
				r.Previous = nil
				err = errors.Join(err, m.install(ctx, r, true))
			case api.IsAutoIndex(ix.Name):
				err = errors.Join(err, m.reviewAuto(ctx, ix))
			}
		}
		for _, wish := range m.wishes.take() {
			err = errors.Join(err, m.grant(ctx, wish))
		}
		return err
	})
}

func (ix *index) readyToTakeOver() bool { return ix.replacing() && ix.latest.hasCaughtUp() }
