package eval

import (
	"strings"
	"sync/atomic"
)

// anyElement is the step from an array to its elements. No field that a query names has it,
// because it is not UTF-8.
const anyElement = "\xff"

// anyLeaf is the step to a value itself or, if it is an array, to its elements.
const anyLeaf = "\xfe"

func (p *path) isStep() bool { return p.name == anyElement || p.name == anyLeaf }

// path is a place in a collection's documents that the query reads. Paths form a tree for
// each collection, which all workers share.
type path struct {
	parent *path
	// name is a field's, anyElement, or at the root the collection's.
	name string
	// at is where the query first names it.
	at       int
	children []*path
	// seen says that some document has it.
	seen atomic.Bool
}

func (p *Program) root(collection string) *path {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	key := strings.ToLower(collection)
	if p.roots[key] == nil {
		p.roots[key] = &path{name: collection}
	}
	return p.roots[key]
}

func (p *Program) child(parent *path, name string, at int) *path {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, child := range parent.children {
		if child.name == name {
			return child
		}
	}
	child := &path{parent: parent, name: name, at: at}
	parent.children = append(parent.children, child)
	return child
}

func (p *path) markSeen() {
	for ; p != nil && !p.seen.Load(); p = p.parent {
		p.seen.Store(true)
	}
}

// settled reports whether every field at or below the path has been seen.
func (p *path) settled() bool {
	for _, child := range p.children {
		if !child.settled() {
			return false
		}
	}
	return p.parent == nil || p.isStep() || p.seen.Load()
}

// String spells the path as Lines[].Product.
func (p *path) String() string {
	switch {
	case p.parent == nil:
		return ""
	case p.isStep():
		return p.parent.String() + "[]"
	case p.parent.parent == nil:
		return p.name
	}
	return p.parent.String() + "." + p.name
}
