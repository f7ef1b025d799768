package engine

import (
	"cmp"
	"slices"
	"strconv"

	"corvid/api"
)

// Writer is one name under which a database has written. Tag is only a label.
type Writer struct{ Tag, ID string }

// Dot is a writer's latest write to a document.
type Dot struct {
	Writer
	Etag api.Etag
}

// Vector says which writes to a document a version knows of. Its author's dot is last, and the
// others are in the order of their ids, so that every node spells it alike.
type Vector []Dot

// Author wrote the version. Of one that was merged, it wrote the newest part.
func (v Vector) Author() Writer {
	if len(v) == 0 {
		return Writer{}
	}
	return v[len(v)-1].Writer
}

// Of is zero for a writer that had no part in it.
func (v Vector) Of(writerID string) api.Etag {
	for _, dot := range v {
		if dot.ID == writerID {
			return dot.Etag
		}
	}
	return 0
}

// Covers says whether v knows of every write that other does.
func (v Vector) Covers(other Vector) bool {
	return !slices.ContainsFunc(other, func(dot Dot) bool { return dot.Etag > v.Of(dot.ID) })
}

// Equal ignores who the author is.
func (v Vector) Equal(other Vector) bool { return v.Covers(other) && other.Covers(v) }

// Join knows what either does. Its author is other's.
func (v Vector) Join(other Vector) Vector {
	if len(other) == 0 {
		return v
	}
	joined := slices.DeleteFunc(slices.Clone(v), func(dot Dot) bool { return other.Of(dot.ID) > 0 })
	for _, dot := range other {
		dot.Etag = max(dot.Etag, v.Of(dot.ID))
		joined = append(joined, dot)
	}
	slices.SortFunc(joined[:len(joined)-1], func(a, b Dot) int { return cmp.Compare(a.ID, b.ID) })
	return joined
}

// meet knows what both do.
func (v Vector) meet(other Vector) (common Vector) {
	for _, dot := range v {
		if dot.Etag = min(dot.Etag, other.Of(dot.ID)); dot.Etag > 0 {
			common = append(common, dot)
		}
	}
	return common
}

func (h *header) expand(v vector) Vector {
	expanded := make(Vector, len(v))
	for i, entry := range v {
		w := h.writerAt(entry.writer)
		expanded[i] = Dot{Writer{w.Tag, w.DatabaseID}, entry.etag}
	}
	return expanded
}

// compact also notes the writers and their etags in the database's own vector.
func (tx *Tx) compact(v Vector) vector {
	compacted := make(vector, len(v))
	for i, dot := range v {
		at := tx.placeOf(dot.Writer)
		tx.catalog.Writers[at].Etag = max(tx.catalog.Writers[at].Etag, dot.Etag)
		compacted[i] = vectorEntry{writer: at, etag: dot.Etag}
	}
	return compacted
}

func (tx *Tx) placeOf(w Writer) int {
	h := tx.changeHeader()
	at := slices.IndexFunc(h.Writers, func(known writer) bool { return known.DatabaseID == w.ID })
	if at < 0 {
		at, h.Writers = len(h.Writers), append(h.Writers, writer{Tag: w.Tag, DatabaseID: w.ID})
	}
	return at
}

// succeed is the vector of a write here to a document that had the given one. It must not take in the
// whole database's, as RavenDB's does: that can cover a version that has yet to arrive, and so erase it.
func (tx *Tx) succeed(known vector) vector {
	h := &tx.catalog.header
	own := vector{{writer: h.Self, etag: h.self().Etag}}
	if len(known) == 0 || len(known) == 1 && known[0].writer == h.Self {
		return own
	}
	return tx.compact(h.expand(known).Join(h.expand(own)))
}

// Spell gives the vector as users see it.
func (v Vector) Spell() api.ChangeVector { return api.ChangeVector(v.appendTo(make([]byte, 0, 64))) }

func (v Vector) appendTo(text []byte) []byte {
	for i, dot := range v {
		if i > 0 {
			text = append(text, ", "...)
		}
		text = strconv.AppendUint(append(append(text, dot.Tag...), ':'), uint64(dot.Etag), 10)
		text = append(append(text, '-'), dot.ID...)
	}
	return text
}
