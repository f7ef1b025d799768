package engine

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"slices"

	"corvid/api"
)

// UpdateReplicated is [Operation.Update] for what comes from other nodes, or from a policy. Its writes
// belong to no operation, since they are not for this node to undo, but they keep history.
func (db *DB) UpdateReplicated(ctx context.Context, write func(*Tx) error) error {
	return db.updateAs(ctx, replicatedWrites, write)
}

// Settle makes a document stand as given, with the vectors given. What it replaces goes into history.
// The contents of all attachments must be stored. origin is the node that has just this, if one does.
func (tx *Tx) Settle(standing Standing, origin Writer) {
	// The newest side that is not a delete is the one that queries see.
	shown := slices.MaxFunc(standing.Sides, func(a, b Version) int {
		return cmp.Or(cmp.Compare(flagIf(!a.Deleted, 1), flagIf(!b.Deleted, 1)), CompareAge(a, b))
	})
	e := tx.changeEntry(shown.ID)
	was, open := e.conflictState(), len(standing.Sides) > 1
	// Held until the end, since a version may leave one place before it has another.
	var held []api.Attachment
	if open || len(standing.Contenders) > 0 || was != noConflict {
		for _, version := range standing.Versions() {
			held = append(held, version.Attachments...)
		}
		tx.referToBlobs(held, +1)
		defer tx.referToBlobs(held, -1)
	}
	// A review outlasts ordinary edits.
	if was == openConflict || open || len(standing.Contenders) > 0 || shown.Settled == ByHand {
		e.clearRoles()
	}

	next := tx.recordOf(shown)
	next.conflicted = open
	if origin.ID != "" {
		next.origin = tx.placeOf(origin) + 1
	}
	if open && tx.log == nil {
		tx.eraseHistory(e, func(ref historyRef) bool { return !ref.revision && tx.holds(ref, shown) })
	}
	now := current(tx, e)
	tx.place(e, next, now != nil && CompareAge(tx.catalog.version(now), shown) == 0)

	if standing.Ancestor != nil {
		tx.file(e, *standing.Ancestor, ancestor)
	}
	for _, side := range standing.Sides {
		if CompareAge(side, shown) != 0 {
			tx.file(e, side, rival)
		}
	}
	for _, side := range standing.Contenders {
		tx.file(e, side, contender+role(shown.Settled))
	}
	tx.trimHistory(e)
	tx.relist(shown.ID, e, was)
}

// Versions lists the sides, the contenders and the ancestor.
func (s Standing) Versions() []Version {
	if s.Ancestor == nil && len(s.Contenders) == 0 {
		return s.Sides
	} else if s.Ancestor == nil {
		return slices.Concat(s.Sides, s.Contenders)
	}
	return slices.Concat(s.Sides, s.Contenders, []Version{*s.Ancestor})
}

func (tx *Tx) recordOf(v Version) record {
	return record{
		id: v.ID, collection: tx.collectionNamed(v.Collection), vector: tx.compact(v.Vector), modified: ticksOf(v.Modified),
		deleted: v.Deleted, body: v.Body, metadata: v.Metadata, attachments: v.Attachments, settled: v.Settled,
	}
}

func (tx *Tx) holds(ref historyRef, v Version) bool {
	return !ref.imported() && CompareAge(tx.catalog.version(earlier(tx, ref.sequence)), v) == 0
}

// file gives a version a role in history, and adds it there if need be.
func (tx *Tx) file(e *entry, v Version, as role) {
	for i, ref := range slices.Backward(e.history) {
		if tx.holds(ref, v) {
			e.history[i].role = as
			return
		}
	}
	r := tx.recordOf(v)
	r.etag, r.operation = tx.nextEtag(), tx.log.operation(tx)
	tx.referToBlobs(r.attachments, +1)
	tx.addHistory(e, r.encode(), 0)
	e.history[len(e.history)-1].role = as
}

// Resolve writes a person's choice for a document in conflict or under review. Only its content counts.
func (tx *Tx) Resolve(choice Version) api.WriteResult {
	choice.Vector = nil
	next := tx.recordOf(choice)
	next.modified = 0
	return tx.result(tx.write(next, true), true)
}

// Resolving is the operation of one transaction in which [Tx.Resolve] is called.
func (db *DB) Resolving(description string) *Operation {
	return &Operation{db: db, kind: api.OperationResolve, description: description, single: true}
}

// reopen takes back the resolution that moved a conflict's shown side to a place in history. Peers may
// have the resolution, which covers the old vectors, so each side comes back with a new one: after the
// resolution, and by a stand-in for its author, which makes the sides concurrent again.
func (tx *Tx) reopen(id string, at sequence) {
	e := tx.entry(id)
	known := tx.catalog.versions(tx.recordsUpTo(e, at))
	var standing Standing
	for _, version := range known {
		if !slices.ContainsFunc(known, func(other Version) bool {
			return other.Vector.Covers(version.Vector) && (!version.Vector.Covers(other.Vector) || CompareAge(other, version) > 0)
		}) && !slices.ContainsFunc(standing.Sides, func(side Version) bool { return CompareAge(side, version) == 0 }) {
			standing.Sides = append(standing.Sides, version)
		}
	}
	standing.Ancestor = tx.Ancestor(standing.Sides)
	etag, self := tx.nextEtag(), tx.catalog.self().DatabaseID
	base := tx.catalog.expand(tx.succeed(tx.catalog.joined(sides(tx, e))))
	if standing.Ancestor != nil {
		standing.Ancestor.Vector = base
	}
	for i := range standing.Sides {
		side := &standing.Sides[i]
		tag := side.Vector.Author().Tag
		standIn := sha256.Sum256(fmt.Appendf(nil, "%s %s %d", self, tag, i))
		side.Vector, side.Settled = base.Join(Vector{{Writer{tag, base64.RawStdEncoding.EncodeToString(standIn[:16])}, etag}}), 0
	}
	tx.Settle(standing, Writer{})
}
