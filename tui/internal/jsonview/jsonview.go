// Package jsonview shows compact JSON as a highlighted tree that folds and can be searched.
// Tokens are drawn from the document's own bytes, and only those on screen are looked at.
package jsonview

import (
	"bytes"
	"slices"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/themes"
	"corvid/tui/internal/fieldpath"
)

// Model is the widget. Make one with [New].
type Model struct {
	styles        *themes.Styles
	keys          *keymap.Map
	width, height int
	focused       bool
	preview       bool

	root *node
	text string
	// foldedKeys start folded at the top level; folds holds what the user chose since.
	foldedKeys []string
	foldAll    bool
	folds      map[*node]bool

	top, cursor row
	wrapper     termtext.Wrapper
	references  map[string]bool
	search      search
}

// New returns an empty, focused view. In every document, the top-level fields named by
// foldedKeys start folded.
func New(styles *themes.Styles, keys *keymap.Map, foldedKeys ...string) *Model {
	return &Model{styles: styles, keys: keys, foldedKeys: foldedKeys, focused: true}
}

// SetSize sets the size of the view in cells.
func (m *Model) SetSize(width, height int) {
	if width != m.width || height != m.height {
		m.width, m.height = max(width, 0), max(height, 0)
		m.scrollToCursor()
	}
}

// SetFocused chooses between the bright and the idle cursor row.
func (m *Model) SetFocused(focused bool) { m.focused = focused }

// SetPreview hides the cursor and gives every value one row, for a glance beside a list.
func (m *Model) SetPreview(preview bool) {
	if preview != m.preview {
		m.preview = preview
		m.scrollToCursor()
	}
}

// SetDocument shows compact, valid JSON from its top, or nothing for nil. The view keeps the slice.
func (m *Model) SetDocument(compact []byte) {
	m.root, m.text, m.wrapper = nil, string(compact), termtext.Wrapper{}
	if len(compact) > 0 {
		m.root = &node{raw: compact, knownEnd: len(compact)}
	}
	m.foldAll, m.folds = false, map[*node]bool{}
	m.top, m.cursor = row{node: m.root}, row{node: m.root}
	m.references, m.search = nil, search{}
}

// Refresh shows a newer version of the same document. The cursor and folds stay at their paths,
// and the search and references carry over.
func (m *Model) Refresh(compact []byte) {
	old := *m
	if old.root != nil && bytes.Equal(old.root.raw, compact) {
		return
	}
	m.SetDocument(compact)
	if old.root == nil || m.root == nil {
		return
	}
	m.foldAll, m.references = old.foldAll, old.references
	for n, folded := range old.folds {
		if same, exact := n.counterpart(m.root); exact {
			m.folds[same] = folded
		}
	}
	m.top, m.cursor = old.top, old.cursor
	m.top.node, _ = old.top.node.counterpart(m.root)
	m.cursor.node, _ = old.cursor.node.counterpart(m.root)
	m.search.box = old.search.box
	m.findMatches(m.cursor.offset())
	m.scrollToCursor()
}

// Value returns the compact JSON under the cursor, or nil.
func (m *Model) Value() []byte {
	if m.root == nil {
		return nil
	}
	return m.cursor.node.value()
}

// Path names the value under the cursor, as in `Lines[2].Product` or `Tags["a b"]`, and is empty
// for the document itself. It is stored text: make it safe before drawing it.
func (m *Model) Path() string {
	var path fieldpath.Path
	for n := m.cursor.node; n != nil && n.parent != nil; n = n.parent {
		path = append(path, fieldpath.Step{Key: n.key(), Index: n.index, InArray: !n.hasKey()})
	}
	slices.Reverse(path)
	return path.String()
}
