package diff

import (
	"sort"

	"github.com/aymanbagabas/go-udiff/lcs"
)

const (
	// contextLines are shown on either side of a change.
	contextLines = 3
	// sideBySideWidth is the least width at which two columns are worth reading.
	sideBySideWidth = 96
)

type blockKind int

const (
	unchanged blockKind = iota
	collapsed
	changed
)

// block is a run of rows of one kind. Laying out blocks, not rows, keeps a huge diff cheap.
type block struct {
	change
	kind           blockKind
	firstRow, rows int
}

func (m *Model) sideBySide() bool {
	return m.width >= sideBySideWidth && m.diff.before != nil && m.diff.after != nil
}

func (m *Model) layOut() {
	m.blocks, m.rows = nil, 0
	before, after := 0, 0
	for i, c := range m.diff.changes {
		m.addUnchanged(before, after, c.Start-before, i > 0, true)
		removed, added := c.End-c.Start, c.ReplEnd-c.ReplStart
		if m.sideBySide() {
			m.add(changed, c, max(removed, added))
		} else {
			m.add(changed, c, removed+added)
		}
		before, after = c.End, c.ReplEnd
	}
	m.addUnchanged(before, after, len(m.diff.before)-before, len(m.diff.changes) > 0, false)
}

func (m *Model) addUnchanged(before, after, lines int, followsChange, precedesChange bool) {
	run := func(from, to int) change {
		return change{Diff: lcs.Diff{Start: before + from, End: before + to, ReplStart: after + from, ReplEnd: after + to}}
	}
	hideFrom, hideTo := 0, lines
	if followsChange {
		hideFrom += contextLines
	}
	if precedesChange {
		hideTo -= contextLines
	}
	if m.expanded || hideTo-hideFrom < contextLines || len(m.diff.changes) == 0 {
		m.add(unchanged, run(0, lines), lines)
		return
	}
	m.add(unchanged, run(0, hideFrom), hideFrom)
	m.add(collapsed, run(hideFrom, hideTo), 1)
	m.add(unchanged, run(hideTo, lines), lines-hideTo)
}

func (m *Model) add(kind blockKind, lines change, rows int) {
	if rows > 0 {
		m.blocks = append(m.blocks, block{lines, kind, m.rows, rows})
		m.rows += rows
	}
}

func (m *Model) blockAt(row int) block {
	return m.blocks[sort.Search(len(m.blocks), func(i int) bool { return m.blocks[i].firstRow > row })-1]
}

// changeRows lists the row at which each change starts.
func (m *Model) changeRows() []int {
	var rows []int
	for _, b := range m.blocks {
		if b.kind == changed {
			rows = append(rows, b.firstRow)
		}
	}
	return rows
}
