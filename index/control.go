package index

import (
	"cmp"
	"context"
	"slices"
	"time"

	"corvid/api"
)

var (
	locks      = map[api.IndexAction]api.IndexLock{api.UnlockIndex: "", api.LockIndexIgnoring: api.LockedIgnore, api.LockIndexRefusing: api.LockedError}
	priorities = map[api.IndexAction]api.IndexPriority{api.SetPriorityNormal: "", api.SetPriorityLow: api.PriorityLow, api.SetPriorityHigh: api.PriorityHigh}
	// gatherTimes let a stream of single writes share a commit. Waiting for the index cuts them short.
	gatherTimes = map[api.IndexPriority]time.Duration{api.PriorityHigh: 0, "": 20 * time.Millisecond, api.PriorityLow: 500 * time.Millisecond}
)

func (m *Manager) ControlIndex(ctx context.Context, name string, action api.IndexAction) error {
	return m.administer(ctx, func(ctx context.Context, c *catalog) error {
		if name == "" && (action == api.PauseIndex || action == api.ResumeIndex) {
			return m.pauseAll(ctx, c, action == api.PauseIndex)
		}
		ix, err := c.find(name)
		if err != nil {
			return err
		}
		r := ix.record
		switch action {
		case api.PauseIndex:
			r.Paused = true
		case api.ResumeIndex, api.DisableIndex:
			r.Paused, r.Disabled = action == api.DisableIndex, action == api.DisableIndex
		case api.ClearIndexErrors:
			r.ErrorsCleared = m.now()
		case api.UnlockIndex, api.LockIndexIgnoring, api.LockIndexRefusing:
			if r.Lock = locks[action]; api.IsAutoIndex(r.Name) && r.Lock != "" {
				return api.Errorf(api.ErrInvalid, "%q is made and dropped by the database, and cannot be locked", r.Name)
			}
		case api.SetPriorityLow, api.SetPriorityNormal, api.SetPriorityHigh:
			r.Priority = priorities[action]
		case api.ResetIndex:
			if ix.latest.program == nil {
				return ix.faultError(api.ErrInvalid)
			}
			r.Previous, r.ErrorsCleared = nil, time.Time{}
			return m.install(ctx, r, false)
		case api.DeleteIndex:
			return m.exchange(ctx, ix, nil)
		default:
			return api.Errorf(api.ErrInvalid, "%q is not something that can be done to an index", action)
		}
		return m.install(ctx, r, true)
	})
}

// AllPaused reports that all indexes were paused at once, since the database was opened.
func (m *Manager) AllPaused() bool { return m.allPaused.Load() }

func (m *Manager) pauseAll(ctx context.Context, c *catalog, paused bool) error {
	for _, ix := range c.sorted {
		if r := ix.record; r.Paused != paused && !r.Disabled {
			r.Paused = paused
			if err := m.install(ctx, r, true); err != nil {
				return err
			}
		}
	}
	m.allPaused.Store(paused)
	return nil
}

func checkControls(definition api.IndexDefinition) error {
	if !slices.Contains([]api.IndexLock{"", api.LockedIgnore, api.LockedError}, definition.Lock) {
		return api.Errorf(api.ErrInvalid, "a lock is LockedIgnore, LockedError or empty, not %q", definition.Lock)
	}
	if _, known := gatherTimes[definition.Priority]; !known {
		return api.Errorf(api.ErrInvalid, "a priority is Low, High or empty, not %q", definition.Priority)
	}
	return nil
}

// inherit takes over what a new definition does not say.
func (r *record) inherit(old *index) {
	r.controls, r.Lock, r.Priority = old.controls, cmp.Or(r.Lock, old.Lock), cmp.Or(r.Priority, old.Priority)
}

// locksOut reports whether a definition would change an index that is locked. The index may be nil.
func (ix *index) locksOut(definition api.IndexDefinition) bool {
	return ix != nil && ix.Lock != "" && ix.latest.hash != hashOf(definition)
}
