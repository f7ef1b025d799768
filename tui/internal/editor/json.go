package editor

import (
	"errors"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/jsondoc"
)

const (
	// inlineCheckSize is the most text that is checked on every key.
	inlineCheckSize = 32 << 10
	// checkDelay is the pause in typing after which larger text is checked.
	checkDelay = 250 * time.Millisecond
)

// checkDueMsg says that a pause has passed since a version of an editor's text was made.
type checkDueMsg struct {
	editor  *Model
	version int
}

type checkedMsg struct {
	of  checkDueMsg
	err error
}

func (m *Model) checkSyntax() tea.Cmd {
	if m.options.Language != JSON || m.checked == m.version {
		return nil
	}
	m.checked = m.version
	if m.text.size() <= inlineCheckSize {
		if text := m.Text(); strings.TrimSpace(text) != "" {
			_, err := jsondoc.Normalize([]byte(text))
			m.setSyntaxError(err)
		}
		return nil
	}
	due := checkDueMsg{m, m.version}
	return tea.Tick(checkDelay, func(time.Time) tea.Msg { return due })
}

func (m *Model) isCurrent(due checkDueMsg) bool { return due == checkDueMsg{m, m.version} }

func (m *Model) startCheck(due checkDueMsg) tea.Cmd {
	if !m.isCurrent(due) {
		return nil
	}
	chunks, size := slices.Clone(m.text.chunks), m.text.size()
	return func() tea.Msg {
		text := make([]byte, 0, size)
		for _, chunk := range chunks {
			text = append(text, chunk...)
		}
		_, err := jsondoc.Normalize(text)
		return checkedMsg{due, err}
	}
}

func (m *Model) finishCheck(msg checkedMsg) {
	if m.isCurrent(msg.of) {
		m.setSyntaxError(msg.err)
		m.scrollToCursor()
	}
}

func (m *Model) setSyntaxError(err error) {
	if fault, isFault := errors.AsType[*jsondoc.Error](err); isFault {
		mark := m.fit(Mark{Offset: fault.Offset, Message: fault.Message})
		m.syntaxError = &mark
	}
}

// format lays JSON out afresh, with the cursor by the same token. Text that is not JSON stays as
// it is, and the cursor goes to the fault.
func (m *Model) format() {
	if m.options.Language != JSON {
		return
	}
	text := m.Text()
	compact, err := jsondoc.Normalize([]byte(text))
	if err != nil {
		m.setSyntaxError(err)
		m.goToProblem()
		return
	}
	if formatted := string(jsondoc.Indent(compact)); formatted != text {
		cursor := sameToken(text[:m.cursor], formatted)
		m.edit(0, len(text), formatted, separate)
		m.place(m.glyphStart(cursor))
	}
}

// sameToken returns the offset in formatted that has as much content before it as prefix holds.
// Blanks and quotes do not count, since formatting adds and removes them.
func sameToken(prefix, formatted string) int {
	isContent := func(c byte) bool { return c > ' ' && c != '"' && c != '\'' }
	offset := 0
	for i := range len(prefix) {
		if !isContent(prefix[i]) {
			continue
		}
		for offset < len(formatted) && !isContent(formatted[offset]) {
			offset++
		}
		offset = min(offset+1, len(formatted))
	}
	return offset
}
