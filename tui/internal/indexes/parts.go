package indexes

import (
	"errors"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/code"
	"corvid/tui/internal/ui"
)

// line is a part with one line of text.
type line struct {
	*ui.Field
	env      *ui.Env
	original string
}

func newLine(env *ui.Env, text, placeholder string) *line {
	l := &line{Field: ui.NewField(text), env: env}
	l.Placeholder, l.original = placeholder, l.Text()
	return l
}

func (l *line) dirty() bool { return l.Text() != l.original }
func (l *line) enter()      {}

func (l *line) controls(next func(), outer []ui.Binding) ui.Controls {
	return ui.Controls{
		Bindings: append(outer, ui.On(keymap.FieldAccept, next).Quietly()), Typing: true,
		Widget: func(msg tea.Msg) tea.Cmd {
			l.Edit(msg)
			return nil
		},
	}
}

func (l *line) panel(focused bool) ui.Panel {
	draw := l.DrawIdle
	if focused {
		draw = l.Draw
	}
	return ui.Panel{Focused: focused, Content: func(width, _ int) string { return " " + draw(l.env.Styles, width-2) }}
}

// source is a part with code.
type source struct {
	*code.Editor
	env      *ui.Env
	original string
}

func newSource(env *ui.Env, text, placeholder string) *source {
	return &source{Editor: code.New(env, code.Tidy(text), placeholder), env: env, original: text}
}

// code gives untouched text back byte for byte, so that saving it does not rebuild the index.
func (s *source) code() string {
	if !s.Dirty() {
		return s.original
	}
	return s.Text()
}

func (s *source) blank() bool { return strings.TrimSpace(s.Text()) == "" }
func (s *source) enter()      { s.Settle() }

func (s *source) controls(next func(), outer []ui.Binding) ui.Controls {
	return s.Controls(next, outer...)
}

// mark points at the place of an error in what [source.code] gave.
func (s *source) mark(err error) {
	if fault, placed := errors.AsType[*api.SyntaxError](err); placed {
		offset := fault.Position.Offset
		if !s.Dirty() {
			offset = len(code.Tidy(s.original[:min(offset, len(s.original))]))
		}
		s.Fault(offset)
	}
}

func (s *source) panel(title string, focused bool) ui.Panel {
	s.SetFocused(focused)
	panel := ui.Panel{Title: title, Focused: focused, Content: ui.Fill(s)}
	if focused {
		panel.Position = ui.CursorPosition(s.env.Styles, s.Model)
	}
	return panel
}
