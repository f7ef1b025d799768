package engine

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"unsafe"

	"corvid/api"
	"corvid/internal/boltfile"
)

// record is one version of a document, or its tombstone. A decoded record's byte slices point
// into the file's memory map and are valid only within their transaction.
type record struct {
	id         string
	collection collectionID
	etag       api.Etag
	deleted    bool
	modified   ticks
	operation  api.OperationID
	vector     vector
	// importedVector is the change vector that an imported revision had in its own database.
	importedVector api.ChangeVector
	metadata       []byte
	attachments    []api.Attachment
	body           []byte

	// origin is one more than the place among the writers of the peer that it came from, or zero.
	origin  int
	settled Settlement
	// conflicted marks the side that is shown while a conflict is open, derived what an index
	// wrote, and passing the tombstone of a document that goes on in another collection.
	conflicted, derived, passing bool
	// known is what a write that has no vector yet comes after. It is not stored.
	known vector
}

const (
	flagDeleted = 1 << iota
	flagImportedVector
	flagMetadata
	flagAttachments
	flagOrigin
	flagSettled
	flagConflicted
	flagDerived
	flagPassing
)

const checksumSize = 4

// encode lays a record out as checksum, id, details, body, so that a scan reaches the id and the
// body without decoding the rest.
func (r *record) encode() []byte {
	return r.encodeInto(func(size int) []byte { return make([]byte, 0, size) })
}

func (r *record) encodeInto(room func(size int) []byte) []byte {
	var scratch [96]byte
	details := r.appendDetails(scratch[:0])
	out := room(checksumSize + len(r.id) + len(details) + len(r.body) + 8)[:checksumSize]
	out = append(boltfile.AppendBytes(boltfile.AppendBytes(out, r.id), details), r.body...)
	binary.BigEndian.PutUint32(out, boltfile.Checksum(out[checksumSize:]))
	return out
}

func (r *record) appendDetails(dst []byte) []byte {
	flags := flagIf(r.deleted, flagDeleted) | flagIf(r.importedVector != "", flagImportedVector) |
		flagIf(len(r.metadata) > 0, flagMetadata) | flagIf(len(r.attachments) > 0, flagAttachments) |
		flagIf(r.origin > 0, flagOrigin) | flagIf(r.settled > 0, flagSettled) |
		flagIf(r.conflicted, flagConflicted) | flagIf(r.derived, flagDerived) | flagIf(r.passing, flagPassing)
	dst = boltfile.AppendUint(dst, flags)
	dst = boltfile.AppendUint(dst, r.collection)
	dst = boltfile.AppendUint(dst, r.etag)
	dst = boltfile.AppendUint(dst, r.modified)
	dst = boltfile.AppendUint(dst, r.operation)
	dst = r.vector.encode(dst)
	if r.importedVector != "" {
		dst = boltfile.AppendBytes(dst, r.importedVector)
	}
	if len(r.metadata) > 0 {
		dst = boltfile.AppendBytes(dst, r.metadata)
	}
	if len(r.attachments) > 0 {
		dst = boltfile.AppendUint(dst, len(r.attachments))
		for _, a := range r.attachments {
			dst = boltfile.AppendUint(boltfile.AppendBytes(boltfile.AppendBytes(boltfile.AppendBytes(dst, a.Name), a.Hash), a.ContentType), a.Size)
		}
	}
	if r.origin > 0 {
		dst = boltfile.AppendUint(dst, r.origin)
	}
	if r.settled > 0 {
		dst = boltfile.AppendUint(dst, r.settled)
	}
	return dst
}

func flagIf(set bool, flag uint64) uint64 {
	if set {
		return flag
	}
	return 0
}

// splitRecord finds a stored record's parts without checking its checksum.
func splitRecord(stored []byte) (id, details, body []byte) {
	if len(stored) < checksumSize {
		panic(damage("a document is missing or cut off"))
	}
	d := boltfile.Decode(stored[checksumSize:])
	id, details = d.Bytes(), d.Bytes()
	return id, details, d.Rest()
}

func decodeRecord(stored []byte) record {
	r := borrowRecord(stored, nil)
	r.id = strings.Clone(r.id)
	return r
}

// borrowRecord allocates nothing for most documents: the id too points into stored, and the vector goes in room.
func borrowRecord(stored []byte, room vector) record {
	id, details, body := splitRecord(stored)
	if binary.BigEndian.Uint32(stored) != boltfile.Checksum(stored[checksumSize:]) {
		panic(damage("wrong checksum on document " + string(id)))
	}
	d := boltfile.Decode(details)
	flags := d.Uint()
	r := record{
		id:         borrowed(id),
		deleted:    flags&flagDeleted != 0,
		collection: collectionID(d.Uint()),
		etag:       api.Etag(d.Uint()),
		modified:   ticks(d.Uint()),
		operation:  api.OperationID(d.Uint()),
		vector:     decodeVector(&d, room),
		body:       body,
	}
	if flags&flagImportedVector != 0 {
		r.importedVector = api.ChangeVector(d.Text())
	}
	if flags&flagMetadata != 0 {
		r.metadata = d.Bytes()
	}
	if flags&flagAttachments != 0 {
		for range d.Uint() {
			r.attachments = append(r.attachments,
				api.Attachment{Name: d.Text(), Hash: d.Text(), ContentType: d.Text(), Size: int64(d.Uint())})
		}
	}
	if flags&flagOrigin != 0 {
		r.origin = int(d.Uint())
	}
	if flags&flagSettled != 0 {
		r.settled = Settlement(d.Uint())
	}
	r.conflicted, r.derived, r.passing = flags&flagConflicted != 0, flags&flagDerived != 0, flags&flagPassing != 0
	return r
}

// borrowed lasts only while the bytes stay as they are.
func borrowed(text []byte) string { return unsafe.String(unsafe.SliceData(text), len(text)) }

// sameContent reports whether two versions look alike to a reader. Nil is no document.
func sameContent(a, b *record) bool {
	if !a.live() || !b.live() {
		return a.live() == b.live()
	}
	return a.collection == b.collection && bytes.Equal(a.body, b.body) &&
		bytes.Equal(a.metadata, b.metadata) && slices.Equal(a.attachments, b.attachments)
}

// live is false for a tombstone and for nil.
func (r *record) live() bool { return r != nil && !r.deleted }
