package jsonview

import "corvid/internal/termtext"

// row is one line of the view.
type row struct {
	node *node
	// closing marks the bracket that ends an open branch.
	closing bool
	// from is how many bytes of a wrapped key and value come before this row.
	from int
}

// offset grows from row to row.
func (r row) offset() int {
	if r.closing {
		return r.node.end() - 1
	}
	return r.node.start + r.from
}

// indent counts the cells before a node's first character. The last two hold its fold mark.
func (m *Model) indent(n *node) int { return min(2*n.depth, max(m.width/2, 2)) }

func (m *Model) wraps(n *node) bool { return !m.preview && !n.isBranch() && !m.folded(n) }

// span returns the part of a wrapping node's key and value that shares a row with byte at.
// All three count from the node's start.
func (m *Model) span(n *node, at int) (from, to int) {
	// Room is kept for the hanging indent, the comma and the arrow of a reference.
	width := m.width - m.indent(n) - len(hangingIndent+",")
	if m.isReference(n) {
		width -= termtext.Width(referenceMark)
	}
	text := func(from, to int) string { return m.text[from:to] }
	from, to = m.wrapper.Row(text, n.start, n.end(), n.start+at, width)
	return from - n.start, to - n.start
}

// settle returns the visible row that stands for r after folds, sizes or the document changed.
func (m *Model) settle(r row) row {
	for n := r.node.parent; n != nil; n = n.parent {
		if m.folded(n) {
			r = row{node: n}
		}
	}
	if m.wraps(r.node) {
		from, _ := m.span(r.node, r.from)
		return row{node: r.node, from: from}
	}
	return row{node: r.node, closing: r.closing && m.isOpenBranch(r.node)}
}

func (m *Model) lastRow(n *node) row {
	if m.wraps(n) {
		from, _ := m.span(n, n.end()-n.start)
		return row{node: n, from: from}
	}
	return row{node: n, closing: m.isOpenBranch(n)}
}

// next returns the row below r, or r and false.
func (m *Model) next(r row) (row, bool) {
	n := r.node
	if m.wraps(n) {
		if _, to := m.span(n, r.from); n.start+to < n.end() {
			return row{node: n, from: to}, true
		}
	}
	if !r.closing && m.isOpenBranch(n) {
		return row{node: n.child(0)}, true
	}
	if n.parent == nil {
		return r, false
	}
	if sibling := n.parent.child(n.index + 1); sibling != nil {
		return row{node: sibling}, true
	}
	return row{node: n.parent, closing: true}, true
}

// previous returns the row above r, or r and false.
func (m *Model) previous(r row) (row, bool) {
	switch n := r.node; {
	case r.closing:
		return m.lastRow(n.child(n.childCount() - 1)), true
	case r.from > 0:
		from, _ := m.span(n, r.from-1)
		return row{node: n, from: from}, true
	case n.parent == nil:
		return r, false
	case n.index == 0:
		return row{node: n.parent}, true
	default:
		return m.lastRow(n.parent.child(n.index - 1)), true
	}
}

// step moves down by some rows, or up for a negative number, and says how many it went.
func (m *Model) step(r row, rows int) (row, int) {
	move := m.next
	if rows < 0 {
		move, rows = m.previous, -rows
	}
	for went := range rows {
		var moved bool
		if r, moved = move(r); !moved {
			return r, went
		}
	}
	return r, rows
}

// scrollToCursor scrolls as little as shows the cursor with a margin, and leaves no blank rows
// below while there are rows above.
func (m *Model) scrollToCursor() {
	if m.root == nil {
		return
	}
	m.top, m.cursor = m.settle(m.top), m.settle(m.cursor)
	last := max(m.treeHeight()-1, 0)
	margin := min(2, last/4)
	if latest, _ := m.step(m.cursor, -margin); m.top.offset() > latest.offset() {
		m.top = latest
	} else if earliest, _ := m.step(m.cursor, margin-last); m.top.offset() < earliest.offset() {
		m.top = earliest
	}
	m.scrollBy(0)
}
