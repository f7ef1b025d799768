package index

import (
	"math"
	"slices"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/engine"
	"corvid/index/internal/table"
	"corvid/query"
)

// referenceCursor is a place in the work of mapping again the documents that loaded a changed one.
// Any collection may be loaded from, so it follows them all.
type referenceCursor struct {
	// Etag is the last change that is done with.
	Etag api.Etag
	// Partial is the change after it, if its loaders are done up to Loader.
	Partial api.Etag  `json:",omitempty"`
	Loader  query.Ref `json:",omitempty"`
}

// loaderList is the next documents to map again. Each is named by the cursor just past it.
type loaderList struct {
	loaders []referenceCursor
	// end is past all of them, and past any further changes that nothing loaded.
	end referenceCursor
}

// changesPerLook bounds how many changes are looked up for each loader that is asked for.
const changesPerLook = 8

func findLoaders(snapshot *engine.Snapshot, tx *bolt.Tx, from referenceCursor, limit int) (*loaderList, error) {
	list := &loaderList{}
	end, err := visitLoaders(snapshot, tx, from, limit*changesPerLook, func(at referenceCursor) bool {
		list.loaders = append(list.loaders, at)
		return len(list.loaders) < limit
	})
	list.end = end
	return list, err
}

// visitLoaders goes through the loaders of a number of changes, and returns where it stopped.
func visitLoaders(snapshot *engine.Snapshot, tx *bolt.Tx, from referenceCursor, maxChanges int, yield func(referenceCursor) bool) (referenceCursor, error) {
	type change struct {
		id   []byte
		etag api.Etag
	}
	// Listed first, so that damage to the index is not met within the engine's guard.
	var changes []change
	err := snapshot.Changes([]string{api.AllDocuments}, from.Etag, func(c engine.Change) bool {
		changes = append(changes, change{c.ID, c.Etag})
		return len(changes) < maxChanges
	})
	if err != nil {
		return from, err
	}
	loaders, at := table.Open(tx, loadersTable), from
	for _, c := range changes {
		if at.Partial != c.etag {
			at.Partial, at.Loader = c.etag, 0
		}
		id := fold(string(c.id))
		for key := range loaders.Range(loaderKey(id, at.Loader+1), loaderKey(id, math.MaxUint64)) {
			if _, at.Loader = splitRef(key); !yield(at) {
				return at, nil
			}
		}
		at = referenceCursor{Etag: c.etag}
	}
	if len(changes) < maxChanges {
		at = referenceCursor{Etag: max(at.Etag, snapshot.LastEtag())}
	}
	return at, nil
}

// documents finds the loaders, and drops from the list those that have been written since:
// their own change is still to come. A nil list has none.
func (l *loaderList) documents(snapshot *engine.Snapshot, collections []string) (found []engine.Change, err error) {
	if l == nil {
		return nil, nil
	}
	l.loaders = slices.DeleteFunc(l.loaders, func(at referenceCursor) bool {
		before := len(found)
		if err == nil {
			err = snapshot.Changes(collections, at.Loader-1, func(c engine.Change) bool {
				if c.Etag == at.Loader {
					found = append(found, c)
				}
				return false
			})
		}
		return len(found) == before
	})
	return found, err
}

// cursorAfter is the cursor when n of the documents have been mapped, which is at least one if there are any.
func (l *loaderList) cursorAfter(n int) referenceCursor {
	if n == len(l.loaders) {
		return l.end
	}
	return l.loaders[n-1]
}
