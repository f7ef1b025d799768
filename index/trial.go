package index

import (
	"cmp"
	"context"

	"corvid/api"
	"corvid/engine"
	"corvid/query"
)

const (
	defaultTrialDocuments = 100
	// trialBytes ends a sample early, since all of its entries are held in memory.
	trialBytes = 64 << 20
)

// trial is a definition's run over a sample.
type trial struct {
	*mapper
	result api.IndexTest
	// groups are in the order in which they first came up.
	groups  [][][]byte
	numbers map[groupHash]int
}

func (m *Manager) TestIndex(ctx context.Context, req api.IndexTestRequest) (api.IndexTest, error) {
	if req.Documents < 0 {
		return api.IndexTest{}, api.Errorf(api.ErrInvalid, "a sample of %d documents is negative", req.Documents)
	}
	program, err := query.CompileIndex(req.Definition)
	if err == nil {
		err = checkOutputName(req.Definition.OutputCollection, program)
	}
	if err != nil {
		return api.IndexTest{}, err
	}
	t := &trial{numbers: map[groupHash]int{}}
	err = m.db.View(ctx, func(snapshot *engine.Snapshot) error {
		return withMapper(ctx, program, req.Definition.OutputCollection, snapshot, func(mapper *mapper) error {
			t.mapper = mapper
			for _, collection := range snapshot.Collections() {
				if !reads(program, collection.Name) {
					continue
				}
				if err := t.mapSample(ctx, snapshot, collection.Name, cmp.Or(req.Documents, defaultTrialDocuments)); err != nil {
					return err
				}
			}
			return t.reduce()
		})
	})
	if err != nil {
		return api.IndexTest{}, err
	}
	for i := range t.result.Errors {
		t.result.Errors[i].Time = m.now().UTC()
	}
	return t.result, nil
}

func (t *trial) mapSample(ctx context.Context, snapshot *engine.Snapshot, collection string, size int) error {
	var failure error
	err := snapshot.Changes([]string{collection}, 0, func(c engine.Change) bool {
		if c.Deleted {
			return true
		}
		var d mapped
		if failure = cmp.Or(ctx.Err(), t.mapOne(c, &d)); failure == nil {
			t.add(d)
		}
		t.keys.Reset()
		size--
		return failure == nil && size > 0 && t.size < trialBytes
	})
	return cmp.Or(err, failure)
}

func (t *trial) add(d mapped) {
	t.result.Documents++
	if d.failure != "" {
		t.result.Errors = append(t.result.Errors, api.IndexError{ID: d.id, Message: d.failure})
	}
	if d.row == nil {
		return
	}
	for entry := range d.row.entries() {
		if t.reduces {
			var hash groupHash
			hash, entry = splitMember(entry)
			if _, known := t.numbers[hash]; !known {
				t.numbers[hash], t.groups = len(t.groups), append(t.groups, nil)
			}
			t.groups[t.numbers[hash]] = append(t.groups[t.numbers[hash]], entry)
		}
		t.result.Entries = append(t.result.Entries, api.Row{ID: d.id, JSON: entry})
	}
}

func (t *trial) reduce() error {
	for _, entries := range t.groups {
		var n node
		if err := n.reduce(t.worker, entries); err != nil {
			return err
		}
		if n.failure != "" {
			t.result.Errors = append(t.result.Errors, api.IndexError{Message: n.failure})
		}
		for _, result := range n.results {
			t.result.Reduced = append(t.result.Reduced, api.Row{JSON: result})
		}
	}
	return nil
}
