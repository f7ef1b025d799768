package jsonview

import (
	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/jsondoc"
	"corvid/keymap"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/findbox"
)

// Scopes lists the scopes whose keys work now, in the order that they are looked up.
func (m *Model) Scopes() []keymap.Scope {
	switch {
	case m.Capturing():
		return []keymap.Scope{keymap.Find}
	case m.Searching():
		return []keymap.Scope{keymap.Matches, keymap.Tree, keymap.List}
	default:
		return []keymap.Scope{keymap.Tree, keymap.List}
	}
}

// Handles reports whether the view has a use for a key, so that its host should pass it on
// and not act on it.
func (m *Model) Handles(msg tea.KeyMsg) bool {
	if m.Capturing() {
		action := m.keys.LookupWhileTyping(msg, keymap.Find, keymap.Global)
		return m.keys.Action(action).Scope != keymap.Global
	}
	return m.keys.Lookup(msg, m.Scopes()...) != keymap.None
}

// Update acts on a key. Copying returns a command that yields a [clipboard.CopyMsg].
func (m *Model) Update(msg tea.Msg) tea.Cmd {
	keys, isKey := msg.(tea.KeyMsg)
	if !isKey || m.root == nil {
		return nil
	}
	var cmd tea.Cmd
	for _, key := range keymap.Split(keys) {
		if m.Capturing() {
			m.updateSearchBox(key)
		} else {
			cmd = tea.Batch(cmd, m.act(m.keys.Lookup(key, m.Scopes()...)))
		}
		m.scrollToCursor()
	}
	return cmd
}

func (m *Model) act(action keymap.ID) tea.Cmd {
	switch action {
	case keymap.ListUp:
		m.cursor, _ = m.previous(m.cursor)
	case keymap.ListDown:
		m.cursor, _ = m.next(m.cursor)
	case keymap.ListPageUp:
		m.turnPage(-1)
	case keymap.ListPageDown:
		m.turnPage(1)
	case keymap.ListTop:
		m.cursor = row{node: m.root}
	case keymap.ListBottom:
		m.cursor = m.lastRow(m.root)
	case keymap.ListLeft:
		m.foldOrLeave()
	case keymap.ListRight:
		m.unfoldOrEnter()
	case keymap.ListOpen:
		m.setFolded(m.cursor.node, !m.folded(m.cursor.node))
	case keymap.TreeToggle:
		m.toggle()
	case keymap.TreeFoldAll, keymap.TreeUnfoldAll:
		m.setAllFolded(action == keymap.TreeFoldAll)
	case keymap.TreeSearch:
		m.search.box, m.search.matches = findbox.Box{Open: true}, nil
		m.search.origin = m.cursor.offset()
	case keymap.MatchNext:
		m.stepMatch(1)
	case keymap.MatchPrevious:
		m.stepMatch(-1)
	case keymap.MatchClear:
		m.search = search{}
	case keymap.ListCopy:
		return clipboard.Request(CopyText(m.Value()))
	default:
	}
	return nil
}

func (m *Model) turnPage(direction int) {
	rows := direction * max(m.treeHeight()-1, 1)
	m.top, _ = m.step(m.top, rows)
	m.cursor, _ = m.step(m.cursor, rows)
}

// CopyText is a string's text, or any other value as indented JSON.
func CopyText(value []byte) string {
	if jsondoc.KindOf(value) == jsondoc.String {
		return jsondoc.Text(value)
	}
	return string(jsondoc.Indent(value))
}
