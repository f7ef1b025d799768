package engine

import (
	"iter"

	"corvid/api"
	"corvid/internal/boltfile"
)

// shelves are buckets from etag to record that are read as one, in etag order.
type shelves []*boltfile.Bucket

func (s *Snapshot) shelves(collection string, kinds ...shelf) shelves {
	var list shelves
	for _, id := range s.catalog.resolve(collection) {
		for _, kind := range kinds {
			list = append(list, s.bucket(id.bucket(kind)))
		}
	}
	return list
}

// head is a cursor with the record that it stands on.
type head struct {
	cursor *boltfile.Cursor
	etag   api.Etag
	stored []byte
}

func (h *head) set(key, value []byte) bool {
	if key == nil {
		return false
	}
	h.etag, h.stored = keyEtag(key), value
	return true
}

func (h *head) next() bool { return h.set(h.cursor.Next()) }
func (h *head) prev() bool { return h.set(h.cursor.Prev()) }

// from walks forward through the records with this etag or a later one.
func (list shelves) from(etag api.Etag) iter.Seq2[api.Etag, []byte] {
	seek := func(h *head) bool { return h.set(h.cursor.Seek(boltfile.NumberKey(etag))) }
	return list.merge(seek, (*head).next, false)
}

// before walks backward through the records with an earlier etag than this.
func (list shelves) before(etag api.Etag) iter.Seq2[api.Etag, []byte] {
	seek := func(h *head) bool {
		if key, _ := h.cursor.Seek(boltfile.NumberKey(etag)); key == nil {
			return h.set(h.cursor.Last())
		}
		return h.prev()
	}
	return list.merge(seek, (*head).prev, true)
}

func (list shelves) merge(seek, step func(*head) bool, backward bool) iter.Seq2[api.Etag, []byte] {
	return func(yield func(api.Etag, []byte) bool) {
		var heads []*head
		for _, bucket := range list {
			if h := (&head{cursor: bucket.Cursor()}); seek(h) {
				heads = append(heads, h)
			}
		}
		for len(heads) > 0 {
			best := 0
			for i := 1; i < len(heads); i++ {
				if heads[i].etag < heads[best].etag != backward {
					best = i
				}
			}
			if !yield(heads[best].etag, heads[best].stored) {
				return
			}
			if !step(heads[best]) {
				heads = append(heads[:best], heads[best+1:]...)
			}
		}
	}
}

// rank counts the records before an etag, in a bucket of size records. It counts inward from
// both ends at once, so that either end of a large collection is cheap.
func rank(bucket *boltfile.Bucket, size int, etag api.Etag) int {
	front, back := head{cursor: bucket.Cursor()}, head{cursor: bucket.Cursor()}
	hasFront, hasBack := front.set(front.cursor.First()), back.set(back.cursor.Last())
	for steps := 0; ; steps++ {
		if !hasFront || front.etag >= etag {
			return steps
		}
		if !hasBack || back.etag < etag {
			return size - steps
		}
		hasFront, hasBack = front.next(), back.prev()
	}
}
