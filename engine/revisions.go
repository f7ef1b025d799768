package engine

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"slices"

	"corvid/api"
)

// revisionPrefix starts a key of the revisions bucket. An imported change vector may be of any length.
func revisionPrefix(vector api.ChangeVector) []byte {
	return append([]byte(vector[:min(len(vector), api.MaxIDBytes)]), 0)
}

// earlierRevisions points into an entry's history, oldest first. Imported revisions tell of the time
// before the document came here.
func earlierRevisions(s store, e *entry) []*historyRef {
	var imported, own []*historyRef
	written := map[sequence]ticks{}
	for i := range e.history {
		if ref := &e.history[i]; ref.revision && ref.imported() {
			imported, written[ref.sequence] = append(imported, ref), earlier(s, ref.sequence).modified
		} else if ref.revision {
			own = append(own, ref)
		}
	}
	slices.SortStableFunc(imported, func(a, b *historyRef) int { return cmp.Compare(written[a.sequence], written[b.sequence]) })
	return append(imported, own...)
}

func (db *DB) Revisions(ctx context.Context, req api.RevisionsRequest) (api.RevisionPage, error) {
	return view(ctx, db, func(s *Snapshot) (api.RevisionPage, error) {
		e := s.entry(req.ID)
		page := api.RevisionPage{Total: e.revisions()}
		take := func(r *record) (more bool) {
			if !req.Until.IsZero() && r.modified.time().After(req.Until) {
				return true
			} else if req.Skip--; req.Skip < 0 {
				page.Revisions = append(page.Revisions, s.catalog.document(r))
			}
			return req.Limit <= 0 || len(page.Revisions) < req.Limit
		}
		if e.revision && !take(current(s, e)) {
			return page, nil
		}
		for _, ref := range slices.Backward(earlierRevisions(s, e)) {
			if !take(earlier(s, ref.sequence)) {
				break
			}
		}
		return page, nil
	})
}

func (db *DB) GetRevisions(ctx context.Context, vectors []api.ChangeVector) ([]*api.Document, error) {
	return view(ctx, db, func(s *Snapshot) ([]*api.Document, error) {
		docs := make([]*api.Document, len(vectors))
		for i, vector := range vectors {
			docs[i] = s.findRevision(vector)
		}
		return docs, nil
	})
}

func (s *Snapshot) findRevision(vector api.ChangeVector) *api.Document {
	if s.catalog.KeptRevisions == 0 || vector == "" {
		return nil
	}
	prefix, cursor := revisionPrefix(vector), s.bucket(revisionsBucket).Cursor()
	for key, id := cursor.Seek(prefix); bytes.HasPrefix(key, prefix); key, id = cursor.Next() {
		version, err := findVersion(s, string(id), keyEtag(key[len(key)-8:]))
		if err != nil {
			panic(damage("a revision cannot be found by its id"))
		} else if s.catalog.changeVector(version) == vector {
			return new(s.catalog.document(version))
		}
	}
	return nil
}

func (db *DB) ListDeleted(ctx context.Context, req api.DeletedRequest) ([]api.Document, error) {
	return view(ctx, db, func(s *Snapshot) (list []api.Document, err error) {
		for etag, stored := range s.shelves(req.Collection, tombstoneShelf).before(cmp.Or(req.Before, math.MaxUint64)) {
			if err := db.usable(ctx); err != nil {
				return nil, err
			}
			tombstone := decodeRecord(stored)
			// A tombstone stays behind when its id goes on in another collection.
			if e := s.entry(tombstone.id); e.etag != etag || len(e.history) == 0 || req.WithRevisions && e.revisions() == 0 {
				continue
			} else if req.Skip--; req.Skip >= 0 {
				continue
			}
			if list = append(list, s.catalog.document(&tombstone)); len(list) == req.Limit {
				break
			}
		}
		return list, nil
	})
}
