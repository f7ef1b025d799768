package table

import (
	"bytes"
	"slices"

	"corvid/internal/boltfile"
)

// stream gives items in order of their keys, each valid until the next, and then nil.
type stream interface{ next() *item }

type forward struct {
	cursor *boltfile.Cursor
	block  blockReader
	// found is the item that seek stopped at.
	found *item
}

func (f *forward) seek(from []byte) {
	f.block.open(f.cursor.Seek(from))
	f.found = f.block.seek(from)
}

func (f *forward) next() (it *item) {
	if it, f.found = f.found, nil; it != nil {
		return it
	}
	if it = f.block.next(); it != nil {
		return it
	}
	f.block.open(f.cursor.Next())
	return f.block.next()
}

func readLayers(layers []*boltfile.Bucket, from []byte) stream {
	streams := make([]stream, len(layers))
	for i, layer := range layers {
		f := &forward{cursor: layer.Cursor()}
		f.seek(from)
		streams[i] = f
	}
	return mergeStreams(streams, ascending)
}

// backward unpacks a block at a time, because keys can be decoded only from its start.
type backward struct {
	cursor *boltfile.Cursor
	block  blockReader
	items  []item
	keys   []byte
}

func readBackward(layer *boltfile.Bucket, before []byte) stream {
	b := &backward{cursor: layer.Cursor()}
	key, sealed := b.cursor.Seek(before)
	if before == nil || key == nil {
		key, sealed = b.cursor.Last()
	}
	b.unpack(key, sealed)
	if before != nil {
		b.items = slices.DeleteFunc(b.items, func(it item) bool { return bytes.Compare(it.key, before) >= 0 })
	}
	return b
}

func (b *backward) unpack(key, sealed []byte) {
	b.block.open(key, sealed)
	// Counting first is quicker than growing.
	count, size, start := 0, 0, b.block.rest
	for it := b.block.next(); it != nil; it = b.block.next() {
		count, size = count+1, size+len(it.key)
	}
	b.block.rest, b.items, b.keys = start, slices.Grow(b.items[:0], count), slices.Grow(b.keys[:0], size)
	for it := b.block.next(); it != nil; it = b.block.next() {
		b.keys = append(b.keys, it.key...)
		b.items = append(b.items, item{key: b.keys[len(b.keys)-len(it.key):], value: it.value, deleted: it.deleted})
	}
}

func (b *backward) next() *item {
	if len(b.items) == 0 {
		if b.unpack(b.cursor.Prev()); len(b.items) == 0 {
			return nil
		}
	}
	it := &b.items[len(b.items)-1]
	b.items = b.items[:len(b.items)-1]
	return it
}

type direction int

const (
	ascending  direction = 1
	descending direction = -1
)

// merged reads several streams as one. Where they share a key, the last stream's item counts.
type merged struct {
	heap      []head
	direction direction
	current   item
}

type head struct {
	*item
	source stream
	rank   int
}

func mergeStreams(streams []stream, d direction) stream {
	if len(streams) == 1 {
		return streams[0]
	}
	m := &merged{direction: d}
	for rank, source := range streams {
		if it := source.next(); it != nil {
			m.heap = append(m.heap, head{it, source, rank})
		}
	}
	for i := len(m.heap)/2 - 1; i >= 0; i-- {
		m.sink(i)
	}
	return m
}

func (m *merged) next() *item {
	if len(m.heap) == 0 {
		return nil
	}
	top := m.heap[0].item
	m.current = item{key: append(m.current.key[:0], top.key...), value: top.value, deleted: top.deleted}
	for len(m.heap) > 0 && bytes.Equal(m.heap[0].key, m.current.key) {
		if m.heap[0].item = m.heap[0].source.next(); m.heap[0].item == nil {
			m.heap[0] = m.heap[len(m.heap)-1]
			m.heap = m.heap[:len(m.heap)-1]
		}
		m.sink(0)
	}
	return &m.current
}

func (m *merged) precedes(i, j int) bool {
	order := bytes.Compare(m.heap[i].key, m.heap[j].key) * int(m.direction)
	return order < 0 || order == 0 && m.heap[i].rank > m.heap[j].rank
}

func (m *merged) sink(i int) {
	for child := 2*i + 1; child < len(m.heap); i, child = child, 2*child+1 {
		if child+1 < len(m.heap) && m.precedes(child+1, child) {
			child++
		}
		if !m.precedes(child, i) {
			return
		}
		m.heap[i], m.heap[child] = m.heap[child], m.heap[i]
	}
}
