package engine

import (
	"math"
	"slices"

	"corvid/api"
	"corvid/internal/boltfile"
)

// Change is the latest write to an id in a collection: the document, or its tombstone.
// An id that moved between collections has a change in each.
type Change struct {
	Raw
	Collection string
	Deleted    bool
}

func (s *Snapshot) changeOf(etag api.Etag, stored []byte) Change {
	id, details, body := splitRecord(stored)
	d := boltfile.Decode(details)
	return Change{
		Raw:        Raw{ID: id, Body: body, Etag: etag, Stored: stored},
		Deleted:    d.Uint()&flagDeleted != 0,
		Collection: s.catalog.collection(collectionID(d.Uint())).Name,
	}
}

// resolveAll gives each collection once.
func (c *catalog) resolveAll(names []string) (ids []collectionID) {
	for _, name := range names {
		ids = append(ids, c.resolve(name)...)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// followed returns both shelves of each collection.
func (s *Snapshot) followed(collections []string) (list shelves) {
	for _, id := range s.catalog.resolveAll(collections) {
		list = append(list, s.bucket(id.bucket(documentShelf)), s.bucket(id.bucket(tombstoneShelf)))
	}
	return list
}

// Changes visits the changes to some collections after an etag, in order, until yield returns false.
func (s *Snapshot) Changes(collections []string, after api.Etag, yield func(Change) bool) error {
	return guard(s.db.path, func() error {
		for etag, stored := range s.followed(collections).from(after + 1) {
			if !yield(s.changeOf(etag, stored)) {
				break
			}
		}
		return nil
	})
}

// CountChanges counts what [Snapshot.Changes] would visit. Past exactUpTo it estimates the rest.
func (s *Snapshot) CountChanges(collections []string, after api.Etag, exactUpTo int) (count int, err error) {
	if after == 0 && s.catalog.Tombstones == 0 {
		for _, id := range s.catalog.resolveAll(collections) {
			count += s.catalog.collection(id).Count
		}
		return count, nil
	}
	err = guard(s.db.path, func() error {
		list := s.followed(collections)
		var first api.Etag
		for etag := range list.from(after + 1) {
			if count++; count == 1 {
				first = etag
			}
			if count > exactUpTo {
				count = int(float64(count) * float64(list.last()-first+1) / float64(etag-first+1))
				break
			}
		}
		return nil
	})
	return count, err
}

// LastChange is the etag of the latest change to some collections, or zero.
func (s *Snapshot) LastChange(collections []string) (last api.Etag, err error) {
	err = guard(s.db.path, func() error {
		last = s.followed(collections).last()
		return nil
	})
	return last, err
}

func (list shelves) last() api.Etag {
	for etag := range list.before(math.MaxUint64) {
		return etag
	}
	return 0
}
