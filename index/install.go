package index

import (
	"context"
	"encoding/json"
	"slices"
	"sync/atomic"

	"corvid/api"
	"corvid/engine"
)

// administer runs a change to the catalog, alone, with a context that closing cancels.
func (m *Manager) administer(ctx context.Context, change func(context.Context, *catalog) error) error {
	if m.readOnly {
		return errReadOnly
	}
	return m.admin.do(ctx, func() error {
		c, err := m.current()
		if err != nil {
			return err
		}
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(m.lifetime, cancel)()
		return change(ctx, c)
	})
}

// assemble gives a record its versions, taking them from reusable where the definition is the same.
func (m *Manager) assemble(r record, reusable []*version) *index {
	versionOf := func(definition api.IndexDefinition, refusal string) *version {
		hash := hashOf(definition)
		if i := slices.IndexFunc(reusable, func(v *version) bool { return v.hash == hash }); i >= 0 {
			return reusable[i]
		}
		return m.newVersion(definition, refusal)
	}
	ix := &index{record: r, latest: versionOf(r.IndexDefinition, r.Refusal), used: new(atomic.Int64)}
	if ix.serving = ix.latest; r.Previous != nil {
		ix.serving = versionOf(*r.Previous, "")
	}
	if r.LastUsed.IsZero() {
		ix.used.Store(m.now().Unix())
	} else {
		ix.used.Store(r.LastUsed.Unix())
	}
	return ix
}

// install puts a record in place of the index of its name. Without keep, that one's files go even
// if its definition stays.
func (m *Manager) install(ctx context.Context, r record, keep bool) error {
	old := m.catalog.Load().byName[fold(r.Name)]
	var reusable []*version
	if keep {
		reusable = old.versions()
	}
	ix := m.assemble(r, reusable)
	if old != nil {
		ix.used = old.used
	}
	return m.exchange(ctx, old, ix)
}

// exchange is the one place where the catalog changes. Either index may be nil.
//
// The versions that are not kept stop and lose their file names first, then output that has no
// successor is removed, and then the record is saved. So a crash at any point leaves a definition,
// old or new, whose missing file is built again with its output. Queries meanwhile read the old
// file, which is still open.
func (m *Manager) exchange(ctx context.Context, old, next *index) error {
	dropped := slices.DeleteFunc(old.versions(), func(v *version) bool { return slices.Contains(next.versions(), v) })
	for _, v := range dropped {
		v.stop()
		v.unlink()
	}
	err := m.abandonOutput(ctx, old, next)
	if err == nil {
		err = m.save(ctx, old, next)
	}
	for _, v := range dropped {
		v.setFile(nil)
		v.unlink()
	}
	if err != nil {
		next = old
	}
	m.activate(next)
	m.progress.announce()
	return err
}

func (m *Manager) abandonOutput(ctx context.Context, old, next *index) error {
	if old == nil || old.serving.output() == "" || next != nil && fold(next.serving.output()) == fold(old.serving.output()) {
		return nil
	}
	return m.sweepOutput(ctx, old.serving.output(), func(ids []string) ([]string, error) { return ids, nil })
}

func (m *Manager) save(ctx context.Context, old, next *index) error {
	if next == nil {
		if err := m.db.DeleteDefinition(ctx, engine.IndexDefinitions, old.Name); err != nil {
			return err
		}
		m.catalog.Store(m.catalog.Load().with(old.Name, nil))
		return nil
	}
	encoded, err := json.Marshal(next.record)
	if err != nil {
		return err
	}
	if err := m.db.PutDefinition(ctx, engine.IndexDefinitions, next.Name, encoded); err != nil {
		return err
	}
	next.serving.serving.Store(true)
	m.catalog.Store(m.catalog.Load().with(next.Name, next))
	return nil
}

// activate starts or stops an index's goroutines, as its record says.
func (m *Manager) activate(ix *index) {
	for _, v := range ix.versions() {
		v.gatherTime.Store(int64(gatherTimes[ix.Priority]))
		if ix.Paused {
			v.stop()
		} else {
			v.start(m)
			v.nudge()
		}
	}
}
