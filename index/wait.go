package index

import (
	"context"
	"errors"

	"corvid/api"
	"corvid/engine"
)

// waiter waits for one index.
type waiter struct {
	m    *Manager
	name string
	// latest waits for a replacement to take over.
	latest bool
	// lenient takes an index that is paused, faulty or gone as done.
	lenient bool

	cutoff api.Etag
	// troubles is the count of watched when the wait began: only later ones end it.
	watched  *version
	troubles int
}

func (m *Manager) WaitForIndex(ctx context.Context, name string) error {
	if name != "" {
		return (&waiter{m: m, name: name, latest: true}).waitWithFeeders(ctx)
	}
	// Auto indexes that have been earned are waited for, and those that they outgrow are gone after.
	if err := m.tidy(ctx); err != nil {
		return timedOut(err, "the indexes")
	}
	c, err := m.current()
	if err != nil {
		return err
	}
	for _, ix := range c.sorted {
		if ix.latest.output() == "" {
			continue
		}
		// These go first, since any other may read or load what they write.
		if err := (&waiter{m: m, name: ix.Name, latest: true, lenient: true}).waitWithFeeders(ctx); err != nil {
			return err
		}
	}
	for _, ix := range c.sorted {
		if err := (&waiter{m: m, name: ix.Name, latest: true, lenient: true}).wait(ctx); err != nil {
			return err
		}
	}
	return timedOut(m.tidy(ctx), "the indexes")
}

// WaitForQuery is WaitForIndex for the definition that answers queries, which a replacement may not yet.
func (m *Manager) WaitForQuery(ctx context.Context, name string) error {
	return (&waiter{m: m, name: name}).waitWithFeeders(ctx)
}

// timedOut makes a deadline match [api.ErrStale] too.
func timedOut(err error, what string) error {
	if errors.Is(err, context.DeadlineExceeded) && !errors.Is(err, api.ErrStale) {
		return api.Errorf(api.ErrStale, "%s did not catch up in time: %w", what, err)
	}
	return err
}

// waitWithFeeders first waits for the indexes whose output this one reads.
func (w *waiter) waitWithFeeders(ctx context.Context) error {
	c := w.m.catalog.Load()
	if ix := c.byName[fold(w.name)]; ix != nil && !ix.Paused {
		for _, feeder := range c.feeders(w.versionOf(ix).program) {
			if err := (&waiter{m: w.m, name: feeder.Name, latest: w.latest, lenient: true}).wait(ctx); err != nil {
				return err
			}
		}
	}
	return w.wait(ctx)
}

func (w *waiter) versionOf(ix *index) *version {
	if w.latest {
		return ix.latest
	}
	return ix.serving
}

func (w *waiter) wait(ctx context.Context) (err error) {
	defer func() { err = timedOut(err, `index "`+w.name+`"`) }()
	if _, w.cutoff, err = w.m.position(ctx); err != nil {
		return err
	}
	for {
		progressed := w.m.progress.next()
		if done, err := w.check(ctx); done || err != nil {
			return err
		}
		select {
		case <-progressed:
		case <-w.m.lifetime.Done():
			return errClosed
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (w *waiter) check(ctx context.Context) (done bool, err error) {
	ix, err := w.working()
	if err != nil {
		if w.lenient && !errors.Is(err, api.ErrClosed) {
			return true, nil
		}
		return false, err
	}
	v := w.versionOf(ix)
	if v == ix.serving {
		// An auto index outgrows others only once it is marked as caught up, just after its last commit.
		unmarked := w.latest && api.IsAutoIndex(ix.Name) && !w.m.readOnly && !v.hasCaughtUp()
		if done, err := w.reached(ctx, v); done && !unmarked || err != nil {
			return done, err
		}
	} else if ix.readyToTakeOver() {
		return false, w.m.tidy(ctx)
	}
	if w.m.readOnly {
		return false, api.Errorf(api.ErrStale, "index %q is stale, and cannot catch up while the database is open read-only", ix.Name)
	}
	switch now := v.condition(); {
	case w.watched != v:
		w.watched, w.troubles = v, now.troubles
		v.nudge()
	case now.trouble != nil && now.troubles > w.troubles:
		return false, api.Errorf(api.ErrStale, "index %q cannot catch up: %w", ix.Name, now.trouble)
	}
	return false, nil
}

// working finds the index, or says why waiting for it is pointless.
func (w *waiter) working() (*index, error) {
	ix, err := w.m.find(w.name)
	switch {
	case err != nil:
		return nil, err
	case w.versionOf(ix).program == nil:
		return nil, ix.faultError(api.ErrStale)
	case ix.Paused:
		return nil, api.Errorf(api.ErrStale, "index %q is paused: resume it to let it catch up", ix.Name)
	}
	return ix, nil
}

// reached does not compare the cutoff with the index's etag: a write before the cutoff is passed
// over if its document was written again, and is in only when that later write is.
func (w *waiter) reached(ctx context.Context, v *version) (done bool, err error) {
	err = w.m.db.View(ctx, func(snapshot *engine.Snapshot) error {
		view := v.openView()
		defer view.close()
		if done = view.file != nil && view.file.delivered.Load() > uint64(w.cutoff); done {
			return nil
		}
		stale, err := view.staleness(snapshot)
		done = stale == upToDate
		return err
	})
	return done, err
}
