package engine

import (
	"corvid/api"
	"corvid/internal/boltfile"
)

// writer is a database whose writes this one has seen, or this one itself.
type writer struct {
	Tag        string
	DatabaseID string
	// Etag is the latest seen from it.
	Etag api.Etag
}

// vector is a change vector that names each writer by its place in [header.Writers], which
// saves some thirty bytes a document.
type vector []vectorEntry

type vectorEntry struct {
	writer int
	etag   api.Etag
}

func (v vector) encode(dst []byte) []byte {
	dst = boltfile.AppendUint(dst, len(v))
	for _, entry := range v {
		dst = boltfile.AppendUint(boltfile.AppendUint(dst, entry.writer), entry.etag)
	}
	return dst
}

func decodeVector(d *boltfile.Decoder, v vector) vector {
	for range d.Uint() {
		v = append(v, vectorEntry{writer: int(d.Uint()), etag: api.Etag(d.Uint())})
	}
	return v
}

// vector is the database's own: the latest that it has seen of each writer.
func (h *header) vector() vector {
	v := make(vector, 0, len(h.Writers))
	for i, w := range h.Writers {
		if w.Etag > 0 {
			v = append(v, vectorEntry{writer: i, etag: w.Etag})
		}
	}
	return v
}

func (h *header) writerAt(place int) *writer {
	if place >= len(h.Writers) {
		panic(damage("a change vector names an unknown database"))
	}
	return &h.Writers[place]
}

func (h *header) spell(v vector) api.ChangeVector {
	return api.ChangeVector(h.appendSpelling(make([]byte, 0, 64), v))
}

func (h *header) appendSpelling(dst []byte, v vector) []byte {
	if len(v) != 1 {
		return h.expand(v).appendTo(dst)
	}
	w := h.writerAt(v[0].writer) // by far the commonest, and so without allocations
	return Vector{{Writer{w.Tag, w.DatabaseID}, v[0].etag}}.appendTo(dst)
}
