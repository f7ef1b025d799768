package jsonview

import (
	"slices"

	"corvid/internal/jsondoc"
)

// node is a value in the document. Nodes, their ends and their children are found only when
// asked for, so that opening a document costs what is on screen.
type node struct {
	raw          []byte // the whole document
	parent       *node
	index, depth int
	// start is where the key starts, or the value if it has no key.
	start, valueStart int
	knownEnd          int

	childStarts []int
	allChildren bool
	children    map[int]*node
}

func (n *node) kind() jsondoc.Kind { return jsondoc.KindOf(n.raw[n.valueStart:]) }

func (n *node) end() int {
	if n.knownEnd == 0 {
		n.knownEnd = jsondoc.ValueEnd(n.raw, n.valueStart)
	}
	return n.knownEnd
}

func (n *node) value() []byte { return n.raw[n.valueStart:n.end()] }

func (n *node) hasKey() bool { return n.start < n.valueStart }

func (n *node) key() string {
	if !n.hasKey() {
		return ""
	}
	return jsondoc.Text(n.raw[n.start : n.valueStart-1])
}

// isBranch reports whether n is an object or array with something in it.
func (n *node) isBranch() bool {
	if kind := n.kind(); kind != jsondoc.Object && kind != jsondoc.Array || n.valueStart+1 >= len(n.raw) {
		return false
	}
	first := n.raw[n.valueStart+1]
	return first != '}' && first != ']'
}

func (n *node) hasNext() bool { return n.end() < len(n.raw) && n.raw[n.end()] == ',' }

// valueStartOf skips the key of the child that starts at an offset.
func (n *node) valueStartOf(childStart int) int {
	if n.kind() == jsondoc.Object {
		return min(jsondoc.ValueEnd(n.raw, childStart)+1, len(n.raw))
	}
	return childStart
}

// findChild finds one more child, and reports whether there was one.
func (n *node) findChild() bool {
	if n.allChildren || !n.isBranch() {
		return false
	}
	next := n.valueStart + 1
	if found := len(n.childStarts); found > 0 {
		next = jsondoc.ValueEnd(n.raw, n.valueStartOf(n.childStarts[found-1])) + 1
		if next >= len(n.raw) || n.raw[next-1] != ',' {
			n.allChildren, n.knownEnd = true, min(next, len(n.raw))
			return false
		}
	}
	n.childStarts = append(n.childStarts, next)
	return true
}

func (n *node) childCount() int {
	for n.findChild() {
	}
	return len(n.childStarts)
}

// child returns the child at an index, or nil.
func (n *node) child(index int) *node {
	for index >= len(n.childStarts) {
		if !n.findChild() {
			return nil
		}
	}
	if n.children == nil {
		n.children = map[int]*node{}
	}
	if n.children[index] == nil {
		start := n.childStarts[index]
		n.children[index] = &node{
			raw: n.raw, parent: n, index: index, depth: n.depth + 1,
			start: start, valueStart: n.valueStartOf(start),
		}
	}
	return n.children[index]
}

// field returns an object's first field of a name, or nil.
func (n *node) field(name string) *node {
	index := 0
	for member := range jsondoc.Members(n.value()) {
		if member.Is(name) {
			return n.child(index)
		}
		index++
	}
	return nil
}

// holding returns the innermost node whose key or value holds an offset.
func (n *node) holding(offset int) *node {
	if !n.isBranch() || offset <= n.valueStart {
		return n
	}
	for (len(n.childStarts) == 0 || n.childStarts[len(n.childStarts)-1] <= offset) && n.findChild() {
	}
	after, _ := slices.BinarySearch(n.childStarts, offset+1)
	return n.child(after - 1).holding(offset)
}

// counterpart finds the node with n's path under another root. Failing that, it returns the
// nearest thing to it and false.
func (n *node) counterpart(root *node) (*node, bool) {
	if n.parent == nil {
		return root, true
	}
	parent, exact := n.parent.counterpart(root)
	if !exact || parent.kind() != n.parent.kind() || !parent.isBranch() {
		return parent, false
	}
	inPlace := parent.child(n.index)
	if inPlace != nil && inPlace.key() == n.key() {
		return inPlace, true
	}
	if moved := parent.field(n.key()); moved != nil {
		return moved, true
	}
	return parent.child(min(n.index, parent.childCount()-1)), false
}
