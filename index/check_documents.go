package index

import (
	"bytes"
	"slices"

	"corvid/api"
	"corvid/engine"
	"corvid/index/internal/table"
	"corvid/internal/boltfile"
)

// filed is the table from a document's ref to its entries.
func (a *audit) filed() *table.Table {
	if a.maps.reduces {
		return a.table(mappedTable)
	}
	return a.table(rowsTable)
}

// documents maps each one that the index has taken in, and expects to find just that.
func (a *audit) documents() error {
	traces, filed := a.table(documentsTable), a.filed()
	changes := make([]engine.Change, 0, smallBatch)
	for after := api.Etag(0); ; after = changes[len(changes)-1].Etag {
		// Listed first, so that damage to the index is not met within the engine's guard.
		changes = changes[:0]
		err := a.snapshot.Changes(a.version.program.Collections(), after, func(c engine.Change) bool {
			if c.Etag <= a.state.Etag && !c.Deleted {
				changes = append(changes, c)
			}
			return c.Etag < a.state.Etag && len(changes) < smallBatch
		})
		if err != nil || len(changes) == 0 {
			return err
		}
		for _, change := range changes {
			var want mapped
			if err := a.maps.mapOne(change, &want); err != nil {
				return err
			}
			a.compare(want, traces, filed)
			a.mapped()
		}
		if a.maps.keys.Reset(); a.ctx.Err() != nil {
			return a.ctx.Err()
		}
	}
}

func (a *audit) compare(want mapped, traces, filed *table.Table) {
	got := trace{ref: want.ref}
	if stored, found := traces.Get([]byte(fold(want.id))); found {
		got = decodeTrace(stored)
	}
	if a.behindLoads && len(got.loaded) > 0 {
		return
	}
	entries, _ := filed.Get(boltfile.NumberKey(want.ref))
	if a.maps.reduces && entries != nil {
		members := newRow(nil, want.id)
		eachMember(entries, func(_ uint64, hash groupHash, entry []byte) { members = members.with(append(hash[:], entry...)) })
		entries = members
	}
	if got.ref != want.ref || got.failed != (want.failure != "") || !slices.Equal(got.loaded, want.loaded) || !bytes.Equal(entries, want.row) {
		panic(differs("its entries for %s are not what the document gives", want.id))
	}
	a.found.Documents++
}

// traces looks the other way: all that the index holds must come from a document.
func (a *audit) traces() error {
	var loaders, failures, refs tally
	filed := a.filed()
	for id, stored := range a.table(documentsTable).Range(nil, nil) {
		t := decodeTrace(stored)
		doc, found, err := a.snapshot.Load(string(id))
		if err != nil || a.ctx.Err() != nil {
			return err
		}
		if t.ref > a.state.Etag || !a.behind && (!found || doc.Etag != t.ref) {
			panic(differs("it holds a version of %s that the database does not", id))
		}
		for _, loaded := range t.loaded {
			loaders.add(loaderKey(loaded, t.ref))
		}
		if t.failed {
			failures.add(documentCulprit.errorKey(t.ref))
		} else if _, has := filed.Get(boltfile.NumberKey(t.ref)); has {
			refs.add(boltfile.NumberKey(t.ref))
		}
	}
	loaders.expect(a.table(loadersTable).Range(nil, nil), "its list of loaded documents")
	failures.expect(a.table(errorsTable).Range(nil, []byte{byte(groupCulprit)}), "its list of errors")
	refs.expect(a.filed().Range(nil, nil), "its list of documents")
	return nil
}
