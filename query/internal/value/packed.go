package value

import (
	"unsafe"

	"corvid/api"
)

// Packed is a [Document] in little more than half the memory, for holding millions.
type Packed struct {
	id, body, stored                   *byte
	idLength, bodyLength, storedLength uint32
	etag                               api.Etag
}

// Pack returns a lasting copy of d.
func (a *Arena) Pack(d *Document) *Packed {
	room := &a.packed.take(1, 64)[0]
	*room = Packed{
		unsafe.SliceData(d.ID), unsafe.SliceData(d.Body), unsafe.SliceData(d.Stored),
		uint32(len(d.ID)), uint32(len(d.Body)), uint32(len(d.Stored)), d.Etag,
	}
	return room
}

// Unpack returns the document that was packed.
func (a *Arena) Unpack(p *Packed) *Document {
	return a.Document(&Document{
		ID: unsafe.Slice(p.id, p.idLength), Body: unsafe.Slice(p.body, p.bodyLength),
		Etag: p.etag, Stored: unsafe.Slice(p.stored, p.storedLength),
	})
}

// KeepAllButDocuments is [Arena.Keep] for a holder whose values point to no document.
func (a *Arena) KeepAllButDocuments() int {
	kept := a.documents.kept
	added := a.Keep()
	a.documents.kept = kept
	return added
}
