package editor

import "strings"

// grouping says which neighbouring edits are undone together.
type grouping int

const (
	separate grouping = iota
	typing
	erasingLeft
	erasingRight
)

// change is one step to undo.
type change struct {
	at                int
	removed, inserted string
	// cursor and anchor are as they were before it.
	cursor, anchor int
}

type history struct {
	done, undone []change
	// open is the kind of edit that may still join the last change.
	open grouping
}

// maxGroupSize keeps a held key from growing one change, and the cost of joining it, for ever.
const maxGroupSize = 256

func (h *history) record(c change, kind grouping) {
	h.undone = nil
	if kind == separate || kind != h.open || !h.done[len(h.done)-1].absorb(c, kind) {
		h.done = append(h.done, c)
	}
	h.open = kind
}

// absorb joins next to c if it carries on from it. Typing is undone word by word.
func (c *change) absorb(next change, kind grouping) bool {
	startsWord := strings.HasSuffix(c.inserted, " ") && next.inserted != " "
	switch {
	case len(c.inserted) > maxGroupSize, kind != typing && len(c.removed) > maxGroupSize:
		return false
	case kind == typing && next.removed == "" && next.at == c.at+len(c.inserted) && !startsWord:
		c.inserted += next.inserted
	case kind == erasingLeft && next.at+len(next.removed) == c.at:
		c.at, c.removed = next.at, next.removed+c.removed
	case kind == erasingRight && next.at == c.at:
		c.removed += next.removed
	default:
		return false
	}
	return true
}

// edit is the one way in which keys and callers change the text.
func (m *Model) edit(from, to int, text string, kind grouping) {
	removed := m.text.slice(from, to)
	if removed != text {
		// The clone lets go of the chunk that removed points into.
		m.history.record(change{from, strings.Clone(removed), text, m.cursor, m.anchor}, kind)
		m.splice(from, to, text)
	}
	m.place(from + len(text))
}

func (m *Model) splice(from, to int, text string) {
	m.text.replace(from, to, text)
	if m.top > to {
		m.top += len(text) - (to - from)
	}
	m.textChanged()
}

func (m *Model) undo() {
	if c, ok := m.history.transfer(&m.history.done, &m.history.undone); ok {
		m.splice(c.at, c.at+len(c.inserted), c.removed)
		m.cursor, m.anchor, m.goal = c.cursor, c.anchor, noGoal
	}
}

func (m *Model) redo() {
	if c, ok := m.history.transfer(&m.history.undone, &m.history.done); ok {
		m.splice(c.at, c.at+len(c.removed), c.inserted)
		m.place(c.at + len(c.inserted))
	}
}

// transfer moves the last change of one stack to the other.
func (h *history) transfer(from, to *[]change) (change, bool) {
	h.open = separate
	if len(*from) == 0 {
		return change{}, false
	}
	c := (*from)[len(*from)-1]
	*from, *to = (*from)[:len(*from)-1], append(*to, c)
	return c, true
}
