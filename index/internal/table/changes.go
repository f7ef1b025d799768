package table

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
)

// Changes collects puts and deletes in any order. The zero value is empty. Keys are not empty.
type Changes struct {
	data   []byte
	slots  []slot
	sorted bool
}

// slot holds no pointers, so that the collector passes over a batch.
type slot struct {
	// word is the eight bytes of the key that sorting has come to.
	word           uint64
	start, keySize uint32
	// valueSize is negative for a delete.
	valueSize int32
}

// Put copies a key and its value.
func (c *Changes) Put(key, value []byte) {
	c.add(key, int32(len(value)))
	c.data = append(c.data, value...)
}

// Delete removes a key, if it is there.
func (c *Changes) Delete(key []byte) { c.add(key, -1) }

func (c *Changes) add(key []byte, valueSize int32) {
	// Doubling copies a third as much as append does for large slices.
	if size := len(key) + int(max(valueSize, 0)); cap(c.data)-len(c.data) < size {
		c.data = slices.Grow(c.data, len(c.data)+size)
	}
	if len(c.slots) == cap(c.slots) {
		c.slots = slices.Grow(c.slots, len(c.slots))
	}
	c.slots = append(c.slots, slot{start: uint32(len(c.data)), keySize: uint32(len(key)), valueSize: valueSize})
	c.data = append(c.data, key...)
	c.sorted = false
}

// Grow makes room for a number of changes whose keys and values have size bytes in all.
func (c *Changes) Grow(count, size int) {
	c.slots, c.data = slices.Grow(c.slots, count), slices.Grow(c.data, size)
}

// Size is about the memory held, in bytes.
func (c *Changes) Size() int { return len(c.data) + 24*len(c.slots) }

// Reset empties c and keeps its memory.
func (c *Changes) Reset() { c.data, c.slots = c.data[:0], c.slots[:0] }

func (c *Changes) key(s slot) []byte { return c.data[s.start : s.start+s.keySize] }

// Sort does ahead of time, perhaps on another core, what applying the changes would have to.
func (c *Changes) Sort() {
	if !c.sorted && !slices.IsSortedFunc(c.slots, c.compare) {
		c.sortFrom(c.slots, 0)
	}
	c.sorted = true
}

func (c *Changes) compare(a, b slot) int {
	return cmp.Or(bytes.Compare(c.key(a), c.key(b)), cmp.Compare(a.start, b.start))
}

// sortFrom orders keys that agree up to depth, eight bytes at a time, since most share long starts.
func (c *Changes) sortFrom(slots []slot, depth int) {
	const few = 8
	exhausted := true
	for i, s := range slots {
		var word [8]byte
		if key := c.key(s); len(key) > depth {
			copy(word[:], key[depth:])
			exhausted = false
		}
		slots[i].word = binary.BigEndian.Uint64(word[:])
	}
	if exhausted || len(slots) <= few {
		slices.SortFunc(slots, c.compare)
		return
	}
	sortByWord(slots)
	for len(slots) > 0 {
		same := 1
		for same < len(slots) && slots[same].word == slots[0].word {
			same++
		}
		if same > 1 {
			c.sortFrom(slots[:same], depth+8)
		}
		slots = slots[same:]
	}
}

type changeStream struct {
	*Changes
	position int
	current  item
}

func readChanges(changes []*Changes) stream {
	var streams []stream
	for _, c := range changes {
		if len(c.slots) > 0 {
			c.Sort()
			streams = append(streams, &changeStream{Changes: c})
		}
	}
	return mergeStreams(streams, ascending)
}

func (c *changeStream) next() *item {
	for c.position < len(c.slots) {
		s := c.slots[c.position]
		c.position++
		if c.position < len(c.slots) && bytes.Equal(c.key(s), c.key(c.slots[c.position])) {
			continue
		}
		c.current = item{key: c.key(s), value: c.data[s.start+s.keySize:][:max(s.valueSize, 0)], deleted: s.valueSize < 0}
		return &c.current
	}
	return nil
}
