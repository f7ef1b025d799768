package patch

import (
	"encoding/binary"

	"corvid/api"
)

// matchList packs ids, each with the etag at which it met the query, into some four bytes apiece: the
// difference from the etag before, how many bytes at its start and end the id shares with the one before,
// and its middle. The count at the end is in the low bits of the middle's length.
type matchList struct {
	packed []byte
	// wholeEnds marks format 1, which shares no ends and has no bits for them.
	wholeEnds bool
}

const (
	endBits    = 3
	longestEnd = 1<<endBits - 1
)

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
	end := 0
	for end < min(len(id)-shared, len(w.id), longestEnd) && id[len(id)-1-end] == w.id[len(w.id)-1-end] {
		end++
	}
	middle := id[shared : len(id)-end]
	w.list.packed = binary.AppendUvarint(binary.AppendVarint(w.list.packed, int64(etag-w.etag)), uint64(shared))
	w.list.packed = append(binary.AppendUvarint(w.list.packed, uint64(len(middle)<<endBits|end)), middle...)
	w.id, w.etag = append(w.id[:0], id...), etag
}

// next moves past one match.
func (l matchList) next(c matchCursor) matchCursor {
	next, _ := l.read(c)
	return next
}

func (l matchList) read(c matchCursor) (_ matchCursor, sound bool) {
	step, size := binary.Varint(l.packed[c.offset:])
	c.offset += max(size, 0)
	shared, sharedSize := binary.Uvarint(l.packed[c.offset:])
	c.offset += max(sharedSize, 0)
	length, lengthSize := binary.Uvarint(l.packed[c.offset:])
	rest, before, end := l.packed[c.offset+max(lengthSize, 0):], c.last.id, uint64(0)
	if !l.wholeEnds {
		length, end = length>>endBits, length&longestEnd
	}
	if min(size, sharedSize, lengthSize) <= 0 || length > uint64(len(rest)) || max(shared, end) > uint64(len(before)) {
		return c, false
	}
	id := before[:shared] + string(rest[:length]) + before[len(before)-int(end):]
	return matchCursor{c.offset + lengthSize + int(length), match{id, c.last.etag + api.Etag(step)}}, true
}

// soundAt tests a stored list, and that one of its matches starts at offset or it ends there.
func (l matchList) soundAt(offset int) bool {
	found, sound := offset == 0, true
	for c := (matchCursor{}); sound && c.offset < len(l.packed); found = found || c.offset == offset {
		c, sound = l.read(c)
	}
	return found && sound
}

func (l matchList) seek(offset int) (c matchCursor) {
	for c.offset < offset {
		c = l.next(c)
	}
	return c
}
