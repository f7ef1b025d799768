package patch

import (
	"encoding/binary"

	"corvid/api"
)

// matchList packs ids, each with the etag at which it met the query, into some six bytes apiece: the
// difference from the etag before, how many bytes the id shares with the one before, and the rest of it.
type matchList []byte

type match struct {
	id   string
	etag api.Etag
}

// matchCursor is a place in a list, and the match before it.
type matchCursor struct {
	offset int
	last   match
}

// matchWriter makes a list.
type matchWriter struct {
	list matchList
	id   []byte
	etag api.Etag
}

func (w *matchWriter) add(id []byte, etag api.Etag) {
	shared := 0
	for shared < min(len(id), len(w.id)) && id[shared] == w.id[shared] {
		shared++
	}
	w.list = binary.AppendUvarint(binary.AppendVarint(w.list, int64(etag-w.etag)), uint64(shared))
	w.list = append(binary.AppendUvarint(w.list, uint64(len(id)-shared)), id[shared:]...)
	w.id, w.etag = append(w.id[:0], id...), etag
}

// next moves past one match.
func (l matchList) next(c matchCursor) matchCursor {
	step, size := binary.Varint(l[c.offset:])
	c.offset += size
	shared, size := binary.Uvarint(l[c.offset:])
	c.offset += size
	length, size := binary.Uvarint(l[c.offset:])
	start := c.offset + size
	end := start + int(length)
	return matchCursor{end, match{c.last.id[:shared] + string(l[start:end]), c.last.etag + api.Etag(step)}}
}

func (l matchList) seek(offset int) (c matchCursor) {
	for c.offset < offset {
		c = l.next(c)
	}
	return c
}
