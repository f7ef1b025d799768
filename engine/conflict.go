package engine

import (
	"cmp"
	"context"
	"slices"

	"corvid/api"
	"corvid/internal/boltfile"
)

// A conflict needs no store of its own. One side stays on its collection's shelf, so that the
// document does not vanish from queries, and the rest is history that has a role.

// role is why an earlier version is kept whatever retention says.
type role uint8

const (
	noRole role = iota
	// rival is a side of an open conflict.
	rival
	ancestor
	// contender, plus a [Settlement], is a side of a conflict that waits for review.
	contender
)

// Settlement says how a version came out of a conflict. The zero value is an ordinary write.
type Settlement uint8

// The settlements. Those from [ByMerge] on wait for review.
const (
	ByHand Settlement = iota + 1
	// ByAgreement is versions that needed no choice, such as identical ones.
	ByAgreement
	ByMerge
	ByLatest
	ByScript
)

// Policy is empty for a settlement that needs no review.
func (s Settlement) Policy() api.PolicyKind {
	return map[Settlement]api.PolicyKind{ByMerge: api.PolicyMerge, ByLatest: api.PolicyLatest, ByScript: api.PolicyScript}[s]
}

type conflictState byte

const (
	noConflict   conflictState = 0
	openConflict conflictState = 'O'
	underReview  conflictState = 'R'
)

func (e *entry) conflictState() conflictState {
	for _, ref := range e.history {
		if ref.role == rival {
			return openConflict
		} else if ref.role >= contender {
			return underReview
		}
	}
	return noConflict
}

func (e *entry) clearRoles() {
	for i := range e.history {
		e.history[i].role = noRole
	}
}

func (state conflictState) key(id string) []byte { return append([]byte{byte(state)}, fold(id)...) }

// relist keeps the list and counts of conflicts in step with an entry, which was in the given state.
func (tx *Tx) relist(id string, e *entry, was conflictState) {
	now := e.conflictState()
	if now == was {
		return
	}
	_, err := tx.bolt.CreateBucketIfNotExists(conflictsBucket)
	boltfile.Must(err)
	if was != noConflict {
		tx.remove(conflictsBucket, was.key(id))
		*tx.changeHeader().countOf(was)--
	}
	if now != noConflict {
		tx.put(conflictsBucket, now.key(id), nil)
		*tx.changeHeader().countOf(now)++
	}
}

func (h *header) countOf(state conflictState) *int {
	if state == openConflict {
		return &h.Conflicts
	}
	return &h.Reviews
}

// withRole reads an entry's earlier versions of some roles.
func withRole(s store, e *entry, least, most role) (found []*record) {
	for _, ref := range e.history {
		if ref.role >= least && ref.role <= most {
			found = append(found, earlier(s, ref.sequence))
		}
	}
	return found
}

// sides are the current version and its rivals.
func sides(s store, e *entry) []*record {
	if now := current(s, e); now != nil {
		return append(withRole(s, e, rival, rival), now)
	}
	return nil
}

// joined is a vector that covers all of some versions. It is made of dots that are stored already.
func (h *header) joined(versions []*record) vector {
	var all vector
	for _, version := range versions {
		for _, dot := range version.vector {
			if at := slices.IndexFunc(all, func(known vectorEntry) bool { return known.writer == dot.writer }); at < 0 {
				all = append(all, dot)
			} else {
				all[at].etag = max(all[at].etag, dot.etag)
			}
		}
	}
	slices.SortFunc(all, func(a, b vectorEntry) int {
		return cmp.Compare(h.writerAt(a.writer).DatabaseID, h.writerAt(b.writer).DatabaseID)
	})
	return all
}

// conflictOf describes an entry's, if it has one.
func conflictOf(s store, e *entry) (conflict api.Conflict, found bool) {
	c, now, versions := s.schema(), current(s, e), sides(s, e)
	switch e.conflictState() {
	case noConflict:
		return conflict, false
	case openConflict:
		conflict.Vector = c.spell(c.joined(versions))
	case underReview:
		at := slices.IndexFunc(e.history, func(ref historyRef) bool { return ref.role >= contender })
		conflict.SettledBy, conflict.Current = Settlement(e.history[at].role-contender).Policy(), new(c.document(now))
		conflict.Vector, versions = conflict.Current.ChangeVector, withRole(s, e, contender, contender+role(ByScript))
	}
	conflict.ID = now.id
	slices.SortFunc(versions, func(a, b *record) int { return CompareSides(c.version(a), c.version(b)) })
	for _, version := range versions {
		side := api.ConflictVersion{Document: c.document(version), Node: c.expand(version.vector).Author().Tag}
		side.Conflicted = false
		conflict.Versions = append(conflict.Versions, side)
	}
	for _, before := range withRole(s, e, ancestor, ancestor) {
		conflict.Ancestor = new(c.document(before))
		conflict.Ancestor.Conflicted = false
	}
	return conflict, true
}

// unconflicted fails with a [*api.ConflictError] for a document whose conflict is open.
func unconflicted(s store, e *entry) error {
	if e.conflictState() != openConflict {
		return nil
	}
	conflict, _ := conflictOf(s, e)
	return &api.ConflictError{Conflict: conflict}
}

// Unconflicted is for a write that was computed from the document, and so must not settle a conflict in passing.
func (tx *Tx) Unconflicted(id string) error { return unconflicted(tx, tx.entry(id)) }

// Conflict returns a document's, or fails with [api.ErrNotFound].
func (s *Snapshot) Conflict(id string) (api.Conflict, error) {
	conflict, found := conflictOf(s, s.entry(id))
	if !found {
		return conflict, api.Errorf(api.ErrNotFound, "document %q is not in conflict", id)
	}
	return conflict, nil
}

func (db *DB) Conflict(ctx context.Context, id string) (api.Conflict, error) {
	return view(ctx, db, func(s *Snapshot) (api.Conflict, error) { return s.Conflict(id) })
}

func (db *DB) Conflicts(ctx context.Context, req api.ConflictsRequest) ([]api.ConflictSummary, error) {
	return view(ctx, db, func(s *Snapshot) (list []api.ConflictSummary, _ error) {
		bucket, state := boltfile.Find(s.tx, conflictsBucket), openConflict
		if bucket == nil {
			return nil, nil
		} else if req.Review {
			state = underReview
		}
		cursor := bucket.Cursor()
		for key, _ := cursor.Seek(append(state.key(req.StartAfter), 0)); key != nil && key[0] == byte(state); key, _ = cursor.Next() {
			conflict, found := conflictOf(s, s.entry(string(key[1:])))
			if !found {
				panic(damage("it lists a conflict that is not there"))
			}
			if list = append(list, summarize(conflict)); len(list) == req.Limit {
				break
			}
		}
		return list, ctx.Err()
	})
}

func summarize(conflict api.Conflict) api.ConflictSummary {
	summary := api.ConflictSummary{ID: conflict.ID, Vector: conflict.Vector, SettledBy: conflict.SettledBy}
	for _, version := range conflict.Versions {
		summary.Nodes, summary.HasDelete = append(summary.Nodes, version.Node), summary.HasDelete || version.Deleted
		if summary.Collection = cmp.Or(summary.Collection, version.Collection); version.LastModified.After(summary.Time) {
			summary.Time = version.LastModified
		}
	}
	return summary
}
