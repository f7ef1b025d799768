package editor

import (
	"cmp"
	"fmt"
	"slices"

	"corvid/internal/termtext"
	"corvid/themes"
)

// Mark is an error or a warning at a place in the text.
type Mark struct {
	Offset int
	// Length counts the bytes to underline. With none, the word or character at Offset is.
	Length int
	// Message is shown under the text, after the position. It may be empty.
	Message string
	Warning bool
}

// SetMarks replaces the marks. They stay until the text changes.
func (m *Model) SetMarks(marks ...Mark) {
	m.marks = make([]Mark, len(marks))
	for i, mark := range marks {
		m.marks[i] = m.fit(mark)
	}
	slices.SortStableFunc(m.marks, func(a, b Mark) int { return cmp.Compare(a.Offset, b.Offset) })
	m.scrollToCursor()
}

// SetProblem marks one error. It does not move the cursor: see [Model.MoveTo].
func (m *Model) SetProblem(offset int, message string) {
	m.SetMarks(Mark{Offset: offset, Message: message})
}

// Problem returns the first error, from live checking or from [Model.SetMarks].
func (m *Model) Problem() (Mark, bool) {
	for _, mark := range m.allMarks() {
		if !mark.Warning {
			return mark, true
		}
	}
	return Mark{}, false
}

func (m *Model) fit(mark Mark) Mark {
	mark.Offset = m.glyphStart(m.clamp(mark.Offset))
	if mark.Length <= 0 {
		mark.Length = 1
		if m.classAt(mark.Offset) == letter {
			mark.Length = m.wordAfter(mark.Offset) - mark.Offset
		}
	}
	return mark
}

func (m *Model) allMarks() []Mark {
	if m.syntaxError == nil {
		return m.marks
	}
	return append([]Mark{*m.syntaxError}, m.marks...)
}

func (m *Model) goToProblem() {
	if marks := m.allMarks(); len(marks) > 0 {
		next := slices.IndexFunc(marks, func(mark Mark) bool { return mark.Offset > m.cursor })
		m.move(marks[max(next, 0)].Offset, false)
	}
}

func (m *Model) markLook(mark Mark) (sign string, style themes.Style) {
	if mark.Warning {
		return "!", m.styles.Warning
	}
	return "✕", m.styles.Error
}

// messageLines words the mark under the cursor, or else the first error, or else the first warning.
func (m *Model) messageLines() []string {
	marks := m.allMarks()
	if len(marks) == 0 {
		return nil
	}
	mark, isError := m.Problem()
	if !isError {
		mark = marks[0]
	}
	if i := slices.IndexFunc(marks, func(mark Mark) bool { return mark.covers(m.cursor) }); i >= 0 {
		mark = marks[i]
	}
	if mark.Message == "" {
		return nil
	}
	line, column := m.positionOf(mark.Offset)
	text := fmt.Sprintf("line %d, column %d: %s", line, column, mark.Message)
	if len(marks) > 1 {
		text += fmt.Sprintf(" (and %d more)", len(marks)-1)
	}
	const maxLines = 3
	sign, style := m.markLook(mark)
	lines := termtext.Wrap(termtext.SafeTruncate(text, maxLines*m.width), m.width-2)
	if limit := max(min(maxLines, m.height/3), 1); len(lines) > limit {
		lines[limit-1] += " " + lines[limit]
		lines = lines[:limit]
	}
	for i, line := range lines {
		lines[i], sign = style.Render(termtext.Pad(sign+" "+line, m.width)), " "
	}
	return lines
}

func (mark Mark) covers(offset int) bool {
	return offset >= mark.Offset && offset < mark.Offset+mark.Length
}
