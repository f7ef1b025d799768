package boltfile

import (
	"bytes"
	"unsafe"

	bolt "go.etcd.io/bbolt"
)

// Tree looks keys up in a bucket as it was last committed, straight in the memory map. bbolt's own
// search allocates a cursor each time, and takes several times as long.
//
// A Tree and its values last as long as their transaction, and are safe for concurrent use. The zero
// value is empty. Damage is a panic for [Guard].
type Tree struct {
	file     []byte
	pageSize uint64
	root     page
}

// deepest ends a search that damage has sent round in circles.
const deepest = 64

// Committed is the tree of a transaction's buckets. It shows nothing that the transaction has written.
func Committed(tx *bolt.Tx) Tree { return treeAt(tx, uint64(tx.Cursor().Bucket().Root())) }

func treeAt(tx *bolt.Tx, root uint64) Tree {
	info := tx.DB().Info()
	// bbolt gives the map's address as a number. It lies outside Go's heap, and stays put until the commit.
	t := Tree{file: unsafe.Slice((*byte)(unsafe.Add(nil, info.Data)), tx.Size()), pageSize: uint64(info.PageSize)}
	t.root = t.page(root)
	return t
}

// Bucket finds one that must be there.
func (t Tree) Bucket(name []byte) Tree {
	bucket, found := t.FindBucket(name)
	if !found {
		panic(missingPart)
	}
	return bucket
}

// FindBucket gives an empty tree for a missing one.
func (t Tree) FindBucket(name []byte) (_ Tree, found bool) {
	e, _ := t.find(name)
	switch inline := page(e.value[min(bucketSize, len(e.value)):]); {
	case !e.isBucket:
		return Tree{}, false
	case len(e.value) >= bucketSize && native.Uint64(e.value) != 0:
		t.root = t.page(native.Uint64(e.value))
	case len(inline) >= headerSize && inline.kind() == leafPage:
		t.root = inline
	default:
		panic(Damage("a bucket is broken"))
	}
	return t, true
}

// Get returns a key's value, or nil.
func (t Tree) Get(key []byte) []byte {
	value, _ := t.Locate(key)
	return value
}

// Locate is [Tree.Get], and also numbers the page where the key is or would go.
func (t Tree) Locate(key []byte) (value []byte, leaf uint64) {
	e, leaf := t.find(key)
	return e.value, leaf
}

func (t Tree) find(key []byte) (_ element, leaf uint64) {
	p := t.root
	if p == nil {
		return element{}, 0
	}
	for depth := 0; p.kind() == branchPage; depth++ {
		p = t.child(p, p.lastUpTo(key), depth)
	}
	if p.count() > 0 {
		if e := p.mustElement(p.lastUpTo(key)); bytes.Equal(e.key, key) {
			return e, p.number()
		}
	}
	return element{}, p.number()
}

func (t Tree) child(branch page, i, depth int) page {
	return t.page(branch.childNumber(i, depth))
}

func (t Tree) page(number uint64) page {
	p := t.pageStart(number)
	size := (1 + p.overflow()) * t.pageSize
	if p.number() != number || size > uint64(len(p)) || p.kind() != leafPage && (p.kind() != branchPage || p.count() == 0) {
		panic(pageDamage(number, "is overwritten"))
	}
	return p[:size]
}

// pageStart reads nothing yet, and so reaches to the end of the file.
func (t Tree) pageStart(number uint64) page {
	// The first test keeps the second from overflowing.
	if size := uint64(len(t.file)); number >= size || number*t.pageSize >= size {
		panic(pageDamage(number, "lies beyond the end"))
	}
	return t.file[number*t.pageSize:]
}

func (p page) childNumber(i, depth int) uint64 {
	if depth == deepest {
		panic(pageDamage(p.number(), "leads to itself"))
	}
	return p.mustElement(i).child
}

// lastUpTo finds the last element whose key is not after this one, or else the first.
func (p page) lastUpTo(key []byte) int {
	low := 0
	for high := p.count(); high-low > 1; {
		if middle := (low + high) / 2; bytes.Compare(p.key(middle), key) <= 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// key is the part of [page.element] that a search needs.
func (p page) key(i int) []byte {
	at := headerSize + i*elementSize
	if at+elementSize <= len(p) {
		fields := p[at : at+elementSize]
		if p.kind() == leafPage {
			fields = fields[4:]
		}
		start := uint64(at) + uint64(native.Uint32(fields))
		if end := start + uint64(native.Uint32(fields[4:])); end <= uint64(len(p)) {
			return p[start:end]
		}
	}
	panic(pageDamage(p.number(), misfit))
}

func (p page) mustElement(i int) element {
	e, sound := p.element(i)
	if !sound {
		panic(pageDamage(p.number(), misfit))
	}
	return e
}
