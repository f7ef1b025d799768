package engine

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"time"

	"corvid/api"
)

// Version is a version of a document as every node knows it. The slices of one that was read are
// valid only within their transaction.
type Version struct {
	ID, Collection string
	Vector         Vector
	Modified       time.Time
	Deleted        bool
	Body, Metadata []byte
	Attachments    []api.Attachment
	Settled        Settlement
}

// Document is the version without what only one node knows.
func (v Version) Document() api.Document {
	return api.Document{
		ID: v.ID, Collection: v.Collection, Body: v.Body, Metadata: v.Metadata, Attachments: v.Attachments, LastModified: v.Modified, Deleted: v.Deleted,
	}
}

// CompareAge orders versions by time, and those of one time in a way that all nodes agree on. It is
// zero only for one and the same version.
func CompareAge(a, b Version) int {
	if order := a.Modified.Compare(b.Modified); order != 0 {
		return order
	}
	return cmp.Or(
		slices.CompareFunc(a.Vector, b.Vector, func(a, b Dot) int { return cmp.Or(cmp.Compare(a.ID, b.ID), cmp.Compare(a.Etag, b.Etag)) }),
		cmp.Compare(flagIf(a.Deleted, 1), flagIf(b.Deleted, 1)), cmp.Compare(a.Settled, b.Settled), cmp.Compare(a.ID, b.ID),
		cmp.Compare(fold(a.Collection), fold(b.Collection)), bytes.Compare(a.Body, b.Body), bytes.Compare(a.Metadata, b.Metadata),
		slices.CompareFunc(a.Attachments, b.Attachments, func(a, b api.Attachment) int {
			return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Hash, b.Hash), cmp.Compare(a.ContentType, b.ContentType))
		}),
	)
}

// CompareSides is the order of [api.Conflict.Versions].
func CompareSides(a, b Version) int {
	return cmp.Or(cmp.Compare(a.Vector.Author().Tag, b.Vector.Author().Tag), CompareAge(a, b))
}

// Standing is where a document stands: what one node tells another of it.
type Standing struct {
	// Sides has the current version, or the several of an open conflict.
	Sides []Version
	// Contenders are the sides that a policy made the one current version of.
	Contenders []Version
	// Ancestor is that of either, if it is known.
	Ancestor *Version
}

func (c *catalog) version(r *record) Version {
	return Version{
		ID: r.id, Collection: c.collection(r.collection).Name, Vector: c.expand(r.vector), Modified: r.modified.time(),
		Deleted: r.deleted, Body: r.body, Metadata: r.metadata, Attachments: r.attachments, Settled: r.settled,
	}
}

func (c *catalog) versions(records []*record) (list []Version) {
	for _, r := range records {
		list = append(list, c.version(r))
	}
	return list
}

func standingOf(s store, e *entry, now *record) Standing {
	c := s.schema()
	standing := Standing{Sides: c.versions(append(withRole(s, e, rival, rival), now))}
	if now.settled.Policy() != "" && len(standing.Sides) == 1 {
		standing.Contenders = c.versions(withRole(s, e, contender, contender+role(ByScript)))
	}
	if len(standing.Sides) > 1 || len(standing.Contenders) > 0 {
		for _, before := range withRole(s, e, ancestor, ancestor) {
			standing.Ancestor = new(c.version(before))
		}
	}
	return standing
}

// Standing has no sides for an unknown id, or for a document that an index wrote.
func (tx *Tx) Standing(id string) Standing {
	e := tx.entry(id)
	if now := current(tx, e); now != nil && !now.derived {
		return standingOf(tx, e, now)
	}
	return Standing{}
}

// Outgoing visits the writes after an etag in order, until yield returns false. One that a peer has
// no use for comes without sides: it came from that peer, was computed by an index, or only marks
// that its document left a collection.
func (s *Snapshot) Outgoing(after api.Etag, peerID string, yield func(api.Etag, Standing) bool) error {
	c := s.catalog
	peer := slices.IndexFunc(c.Writers, func(w writer) bool { return w.DatabaseID == peerID })
	return guard(s.db.path, func() error {
		for etag, stored := range s.followed([]string{""}).from(after + 1) {
			var standing Standing
			r := decodeRecord(stored)
			written := !r.conflicted && r.settled <= ByHand
			switch {
			case r.derived, peer >= 0 && (r.origin == peer+1 || written && r.vector[len(r.vector)-1].writer == peer):
			case written && !r.deleted:
				standing.Sides = []Version{c.version(&r)}
			default:
				if e := s.entry(r.id); e.etag == etag {
					standing = standingOf(s, e, &r)
				}
			}
			if !yield(etag, standing) {
				break
			}
		}
		return nil
	})
}

// Ancestor finds the version that some sides all came from: the very one, since a merge against an
// older one would undo changes. It looks at those given, and then at what this node has.
func (tx *Tx) Ancestor(sides []Version, given ...Version) *Version {
	common := sides[0].Vector
	for _, side := range sides[1:] {
		common = common.meet(side.Vector)
	}
	var found *Version
	for _, version := range slices.Concat(given, tx.Known(sides[0].ID)) {
		if len(common) > 0 && version.Vector.Equal(common) && (found == nil || CompareAge(version, *found) > 0) {
			found = &version
		}
	}
	return found
}

// Known lists a document's current and earlier versions, but for imported revisions.
func (tx *Tx) Known(id string) []Version {
	return tx.catalog.versions(tx.recordsUpTo(tx.entry(id), math.MaxUint64))
}

func (tx *Tx) recordsUpTo(e *entry, last sequence) (known []*record) {
	for _, ref := range e.history {
		if !ref.imported() && ref.sequence <= last {
			known = append(known, earlier(tx, ref.sequence))
		}
	}
	if now := current(tx, e); now != nil && last == math.MaxUint64 {
		known = append(known, now)
	}
	return known
}
