// Package edit applies command patches and JSON Patches to compact JSON. It opens only the objects
// and arrays that a command goes into, so everything else comes out byte for byte.
package edit

import (
	"slices"
	"sync"

	"corvid/internal/jsondoc"
)

// node is a value. A container is either still text, or open.
type node struct {
	raw      []byte
	isOpen   bool
	children []child
}

// roots keeps the room for a document's members, which is twice the size of a usual document.
var roots = sync.Pool{New: func() any { return new(node) }}

func newRoot(document []byte) *node {
	root := roots.Get().(*node)
	root.raw = document
	return root
}

func (n *node) release() {
	clear(n.children)
	*n = node{children: n.children[:0]}
	roots.Put(n)
}

// child is a member or an element.
type child struct {
	// rawKey is nil for an element.
	rawKey []byte
	node
}

func (n *node) kind() jsondoc.Kind {
	if n == nil {
		return jsondoc.Missing
	}
	return jsondoc.KindOf(n.raw)
}

func (n *node) open() {
	if n.isOpen {
		return
	}
	if n.isOpen = true; n.children == nil {
		n.children = make([]child, 0, 12)
	}
	for member := range jsondoc.Members(n.raw) {
		n.children = append(n.children, child{member.RawKey, node{raw: member.Value}})
	}
	for element := range jsondoc.Elements(n.raw) {
		n.children = append(n.children, child{node: node{raw: element}})
	}
}

func (n *node) length() int {
	n.open()
	return len(n.children)
}

func (n *node) indexOf(name string) int {
	n.open()
	return slices.IndexFunc(n.children, func(c child) bool { return jsondoc.Member{RawKey: c.rawKey}.Is(name) })
}

// member is nil if the object has none of that name. It is valid until the object changes.
func (n *node) member(name string) *node {
	if i := n.indexOf(name); i >= 0 {
		return &n.children[i].node
	}
	return nil
}

// set keeps a member's place, and puts a new one last.
func (n *node) set(name string, value []byte) *node {
	i := n.indexOf(name)
	if i < 0 {
		i, n.children = len(n.children), append(n.children, child{rawKey: jsondoc.AppendString(nil, name)})
	}
	n.children[i].node = node{raw: value}
	return &n.children[i].node
}

// unset also removes repeats of the name, which would otherwise come to light.
func (n *node) unset(name string) {
	for i := n.indexOf(name); i >= 0; i = n.indexOf(name) {
		n.removeAt(i)
	}
}

func (n *node) removeAt(i int) { n.children = slices.Delete(n.children, i, i+1) }

func (n *node) insertAt(i int, value []byte) {
	n.open()
	n.children = slices.Insert(n.children, i, child{node: node{raw: value}})
}

// text is the value as it is now. It must not be changed.
func (n *node) text() []byte {
	if !n.isOpen {
		return n.raw
	}
	return n.appendTo(make([]byte, 0, len(n.raw)+64))
}

func (n *node) appendTo(dst []byte) []byte {
	if !n.isOpen {
		return append(dst, n.raw...)
	}
	dst = append(dst, n.raw[0])
	for i := range n.children {
		if i > 0 {
			dst = append(dst, ',')
		}
		if key := n.children[i].rawKey; key != nil {
			dst = append(append(dst, key...), ':')
		}
		dst = n.children[i].appendTo(dst)
	}
	return append(dst, n.raw[len(n.raw)-1])
}
