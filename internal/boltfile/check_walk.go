package boltfile

import (
	"bytes"
	"context"
	"slices"
)

// walker reads the pages of one commit from the file, trusting none of them.
type walker struct {
	*File
	meta
	ctx      context.Context
	thorough bool
	claimed  []bool
	// spare holds the buffers of the pages that are done with.
	spare []page
}

func (w *walker) claim(first, count uint64) {
	if first >= w.pages || count > w.pages-first {
		panic(pageDamage(first, "lies beyond the end"))
	}
	for number := first; number < first+count; number++ {
		if w.claimed[number] {
			panic(pageDamage(number, "is used twice"))
		}
		w.claimed[number] = true
	}
}

// read claims a page, and gives nil if it is not of one of the kinds. Of a leaf that is not wanted it reads only the start.
func (w *walker) read(number uint64, leafWanted bool, kinds ...uint16) (p page) {
	w.claim(number, 1)
	if last := len(w.spare) - 1; last >= 0 {
		p, w.spare = w.spare[last], w.spare[:last]
	}
	if p = w.extend(p[:0], number, 1); p.number() != number || !slices.Contains(kinds, p.kind()) {
		return nil
	}
	if more := p.overflow(); more > 0 {
		if w.claim(number+1, more); leafWanted || p.kind() != leafPage {
			p = w.extend(p, number+1, more)
		}
	}
	return p
}

func (w *walker) extend(p page, first, count uint64) page {
	start, size := len(p), int(count)*w.pageSize
	p = slices.Grow(p, size)[:start+size]
	if _, err := w.handle.ReadAt(p[start:], int64(first)*int64(w.pageSize)); err != nil {
		panic(pageDamage(first, "cannot be read: "+err.Error()))
	}
	return p
}

func (w *walker) freePages() (count uint64) {
	if w.freelist == noFreelist {
		return 0
	}
	p := w.read(w.freelist, true, freelistPage)
	if p == nil {
		panic(pageDamage(w.freelist, "is not the list of free pages"))
	}
	list, count := p[headerSize:], uint64(p.count())
	if count == longFreelist {
		list, count = list[8:], native.Uint64(list)
	}
	if count > uint64(len(list)/8) {
		panic(pageDamage(w.freelist, "lists more free pages than it holds"))
	}
	for i := range count {
		w.claim(native.Uint64(list[8*i:]), 1)
	}
	return count
}

// tree walks from a page down, and tells whether that is a leaf. A survey reads all leaves only
// where it expects buckets in them.
func (w *walker) tree(number uint64, within bounds, ofBuckets bool) (isLeaf bool) {
	if w.ctx.Err() != nil {
		return false
	}
	whole := w.thorough || ofBuckets
	p := w.read(number, whole, branchPage, leafPage)
	if p == nil {
		if whole {
			panic(pageDamage(number, "is overwritten"))
		}
		return false
	}
	isLeaf = p.kind() == leafPage
	if !isLeaf {
		w.branch(p, within, ofBuckets)
	} else if first, _ := p.element(0); whole || first.isBucket && p.overflow() == 0 {
		w.leaf(p, number, within)
	}
	w.spare = append(w.spare, p)
	return isLeaf
}

func (w *walker) branch(p page, within bounds, ofBuckets bool) {
	if p.count() == 0 {
		panic(pageDamage(p.number(), "is an empty branch"))
	}
	// This loop is most of opening a large file, so only the outer keys are held to the bounds.
	last, key := p.count()-1, p.key(0)
	elementOf(p, p.number(), 0, within, nil)
	elementOf(p, p.number(), last, within, nil)
	// All children are of one depth, so the first tells of the others.
	skipping := false
	for i := range p.count() {
		next := within.to
		if i < last {
			if next = p.key(i + 1); bytes.Compare(next, key) <= 0 {
				panic(pageDamage(p.number(), disordered))
			}
		}
		if child := p.child(i); skipping {
			w.claim(child, 1)
		} else {
			skipping = w.tree(child, bounds{key, next}, ofBuckets) && !w.thorough && !ofBuckets
		}
		key = next
	}
}

func (w *walker) leaf(p page, number uint64, within bounds) {
	var e element
	for i := range p.count() {
		if e = elementOf(p, number, i, within, e.key); !e.isBucket {
			continue
		}
		switch inline := page(e.value[min(bucketSize, len(e.value)):]); {
		case len(e.value) >= bucketSize && native.Uint64(e.value) != 0:
			w.tree(native.Uint64(e.value), bounds{}, false)
		case len(inline) < headerSize || inline.kind() != leafPage:
			panic(pageDamage(number, "holds a broken bucket"))
		default:
			w.leaf(inline, number, bounds{})
		}
	}
}

func elementOf(p page, number uint64, i int, within bounds, previous []byte) element {
	e, sound := p.element(i)
	if !sound {
		panic(pageDamage(number, misfit))
	}
	if !within.hold(e.key) || bytes.Compare(e.key, previous) <= 0 {
		panic(pageDamage(number, disordered))
	}
	return e
}
