package editor

import (
	tea "github.com/charmbracelet/bubbletea"

	"corvid/keymap"
)

// Update acts on a key, or on a message from one of the editor's own commands. Copying returns a
// command that yields a clipboard.CopyMsg.
func (m *Model) Update(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case tea.KeyMsg:
		var cmd tea.Cmd
		for _, key := range keymap.Split(msg) {
			cmd = tea.Batch(cmd, m.press(key))
		}
		return tea.Batch(cmd, m.settle())
	case checkDueMsg:
		return m.startCheck(msg)
	case checkedMsg:
		m.finishCheck(msg)
	}
	return nil
}

func (m *Model) press(key tea.KeyMsg) tea.Cmd {
	switch {
	case m.Capturing():
		m.updateFindBox(key)
	case key.Paste:
		m.insert(lineEnds.Replace(string(key.Runes)), separate)
	case keymap.IsText(key):
		m.typeText(string(key.Runes))
	default:
		return m.act(m.keys.Lookup(key, keymap.Editor))
	}
	return nil
}

func (m *Model) act(action keymap.ID) tea.Cmd {
	switch action {
	case keymap.EditorNewline:
		m.newline()
	case keymap.EditorIndent:
		m.indent()
	case keymap.EditorOutdent:
		m.outdent()
	case keymap.EditorBackspace:
		m.erase(m.glyphBefore(m.cursor), erasingLeft)
	case keymap.EditorDelete:
		m.erase(m.glyphAfter(m.cursor), erasingRight)
	case keymap.EditorDeleteWordLeft:
		m.erase(m.wordBefore(m.cursor), separate)
	case keymap.EditorDeleteWordRight:
		m.erase(m.wordAfter(m.cursor), separate)
	case keymap.EditorDeleteLine:
		m.deleteLines()
	case keymap.EditorUndo:
		m.undo()
	case keymap.EditorRedo:
		m.redo()
	case keymap.EditorSelectAll:
		m.move(0, false)
		m.move(m.text.size(), true)
	case keymap.EditorCopy:
		return m.copySelection()
	case keymap.EditorCut:
		return m.cutSelection()
	case keymap.EditorPaste:
		if m.register != "" {
			m.insert(m.register, separate)
		}
	case keymap.EditorFind:
		m.openFindBox()
	case keymap.EditorFindNext:
		m.findNext()
	case keymap.EditorFindPrevious:
		m.findPrevious()
	case keymap.EditorFormat:
		m.format()
	case keymap.EditorGoToProblem:
		m.goToProblem()
	default:
		m.moveBy(action)
	}
	return nil
}
