package boltfile

import (
	"encoding/binary"
	"fmt"
	"hash/fnv"
)

// The layout of bbolt's pages, which it does not export. Numbers are in the machine's order.
const (
	headerSize  = 16 // number, kind, count, overflow
	elementSize = 16
	bucketSize  = 16 // root page, sequence; an inline page may follow
	metaSize    = 64

	branchPage   = 0x01
	leafPage     = 0x02
	freelistPage = 0x10

	bucketElement = 0x01
	longFreelist  = 0xFFFF
	noFreelist    = ^uint64(0)
)

var native = binary.NativeEndian

// page is a page's header and at least its elements.
type page []byte

func (p page) number() uint64   { return native.Uint64(p) }
func (p page) kind() uint16     { return native.Uint16(p[8:]) }
func (p page) count() int       { return int(native.Uint16(p[10:])) }
func (p page) overflow() uint64 { return uint64(native.Uint32(p[12:])) }

// child is for an element of a branch that is known to lie within the page.
func (p page) child(i int) uint64 { return native.Uint64(p[headerSize+i*elementSize+8:]) }

// element is a key with a child page, or with a value.
type element struct {
	key, value []byte
	child      uint64
	isBucket   bool
}

// element is false for one that reaches beyond the page.
func (p page) element(i int) (e element, sound bool) {
	at := headerSize + i*elementSize
	if at+elementSize > len(p) {
		return e, false
	}
	field := func(n int) uint64 { return uint64(native.Uint32(p[at+4*n:])) }
	start, keySize, valueSize := field(1), field(2), field(3)
	if p.kind() == branchPage {
		start, keySize, valueSize, e.child = field(0), field(1), 0, p.child(i)
	} else {
		e.isBucket = field(0)&bucketElement != 0
	}
	if start += uint64(at); keySize == 0 || start+keySize+valueSize > uint64(len(p)) {
		return e, false
	}
	end := start + keySize + valueSize
	e.key, e.value = p[start:start+keySize], p[start+keySize:end:end]
	return e, true
}

// meta is what a commit ends with. The file's first two pages hold the latest two.
type meta struct {
	root, freelist, pages, txID uint64
	sound                       bool
}

func decodeMeta(p page) meta {
	stored, digest := p[headerSize:headerSize+metaSize], fnv.New64a()
	digest.Write(stored[:56])
	field := func(at int) uint64 { return native.Uint64(stored[at:]) }
	return meta{root: field(16), freelist: field(32), pages: field(40), txID: field(48), sound: field(56) == digest.Sum64()}
}

const (
	misfit     = "has an entry that does not fit in it"
	disordered = "has keys out of order"
	misplaced  = "does not belong where it is"
)

func pageDamage(number uint64, fault string) Damage {
	return Damage(fmt.Sprintf("page %d %s", number, fault))
}
