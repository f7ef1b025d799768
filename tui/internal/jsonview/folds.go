package jsonview

import (
	"slices"

	"corvid/internal/jsondoc"
)

// longValue is the size in bytes from which a value starts folded, as it would fill the screen.
const longValue = 1024

// foldable is true of branches, the document itself aside, and of long values.
func foldable(n *node) bool {
	if n.isBranch() {
		return n.parent != nil
	}
	return isLong(n)
}

func isLong(n *node) bool { return !n.isBranch() && n.end()-n.start > longValue }

func (m *Model) folded(n *node) bool {
	if !foldable(n) {
		return false
	}
	if folded, chosen := m.folds[n]; chosen {
		return folded
	}
	return m.foldAll || isLong(n) || m.startsFolded(n)
}

func (m *Model) startsFolded(n *node) bool {
	return n.depth == 1 && n.parent.kind() == jsondoc.Object && slices.Contains(m.foldedKeys, n.key())
}

// isOpenBranch reports whether n's children have rows.
func (m *Model) isOpenBranch(n *node) bool { return n.isBranch() && !m.folded(n) }

func (m *Model) setFolded(n *node, folded bool) {
	if foldable(n) {
		m.folds[n] = folded
		m.cursor = row{node: n}
	}
}

// toggle folds or unfolds the value under the cursor; on a plain value it folds what holds it.
func (m *Model) toggle() {
	n := m.cursor.node
	if !foldable(n) && n.parent != nil {
		n = n.parent
	}
	m.setFolded(n, !m.folded(n))
}

func (m *Model) foldOrLeave() {
	switch n := m.cursor.node; {
	case foldable(n) && !m.folded(n):
		m.setFolded(n, true)
	case n.parent != nil:
		m.cursor = row{node: n.parent}
	}
}

func (m *Model) unfoldOrEnter() {
	switch n := m.cursor.node; {
	case m.folded(n):
		m.setFolded(n, false)
	case n.isBranch():
		m.cursor = row{node: n.child(0)}
	}
}

func (m *Model) setAllFolded(folded bool) {
	m.foldAll = folded
	clear(m.folds)
	for _, key := range m.foldedKeys {
		if n := m.root.field(key); n != nil {
			m.folds[n] = folded
		}
	}
}

// reveal unfolds whatever hides a byte of the document, and puts the cursor on its row.
func (m *Model) reveal(offset int) {
	target := m.root.holding(offset)
	for n := target.parent; n != nil; n = n.parent {
		m.folds[n] = false
	}
	if !target.isBranch() {
		m.folds[target] = false
	}
	m.cursor = row{node: target, from: offset - target.start}
}
