package ui

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui/mouse"
)

// Controls is what keys do at one moment. The same list dispatches keys and draws the footer and
// help, so the three cannot disagree.
type Controls struct {
	// Bindings are tried in order, before the keys that work everywhere.
	Bindings []Binding
	// Widget gets the keys that nothing else takes, and Scopes are its keys, for help.
	Widget func(tea.Msg) tea.Cmd
	Scopes []keymap.Scope
	// Typing says that letters and digits are text.
	Typing bool
	// SecondClick is what a click on the current row does, where that is not what enter does.
	SecondClick keymap.ID
}

// Binding ties an action to its handler.
type Binding struct {
	ID keymap.ID
	// Run is nil for a key that the widget handles.
	Run func()
	// Label replaces the action's own, where a more exact word fits.
	Label string
	// Quiet leaves the action out of the footer.
	Quiet bool
	// Disabled says why the action cannot run.
	Disabled string
}

// On binds an action, and shows it in the footer.
func On(id keymap.ID, run func()) Binding { return Binding{ID: id, Run: run} }

// Hint shows a key of the widget in the footer, and keeps it from the keys that work everywhere.
func Hint(id keymap.ID) Binding { return Binding{ID: id} }

// As renames the action in the footer.
func (b Binding) As(label string) Binding {
	b.Label = label
	return b
}

// Quietly leaves the action to help.
func (b Binding) Quietly() Binding {
	b.Quiet = true
	return b
}

// Unless disables the action if a condition holds. The first reason given stands.
func (b Binding) Unless(condition bool, reason string) Binding {
	if condition && b.Disabled == "" {
		b.Disabled = reason
	}
	return b
}

// Writes binds an action that changes the database.
func (e *Env) Writes(id keymap.ID, run func()) Binding {
	return On(id, run).Unless(e.ReadOnly, "the database is open read-only")
}

// Focus binds the keys that move between panels. step gets 1 or -1.
func Focus(step func(by int)) []Binding {
	return []Binding{On(keymap.FocusNext, func() { step(1) }).Quietly(), On(keymap.FocusPrevious, func() { step(-1) }).Quietly()}
}

// Match finds the binding of a key.
func (c Controls) Match(keys *keymap.Map, msg tea.KeyMsg) (Binding, bool) {
	if c.Typing && keymap.IsText(msg) {
		return Binding{}, false
	}
	for _, binding := range c.Bindings {
		if keys.Lookup(msg, keys.Action(binding.ID).Scope) == binding.ID {
			return binding, true
		}
	}
	return Binding{}, false
}

const hintGap = "  "

// Hints draws each binding that works, and is not quiet, as its key and label.
// The way out of a screen comes early enough to fit in a narrow footer.
func (e *Env) Hints(c Controls) []string {
	const latestBack = 3
	var hints []string
	for _, binding := range c.Bindings {
		action := e.Keys.Action(binding.ID)
		key, label := action.KeyLabel(), action.Label
		if c.Typing {
			key = action.TypingKeyLabel()
		}
		if binding.Label != "" {
			label = binding.Label
		}
		if key == "" || binding.Quiet || binding.Disabled != "" {
			continue
		}
		at := len(hints)
		if binding.ID == keymap.Back && binding.Label == "" {
			at = min(at, latestBack)
		}
		hints = slices.Insert(hints, at, mouse.Button(e.Styles, e.Styles.KeyHint.Render(key)+" "+e.Styles.Muted.Render(label), binding.ID))
	}
	return hints
}

// FitHints joins as many whole hints as fit in a width, always with the last, and among many with the last two.
func FitHints(hints []string, width int) string {
	const roomy = 5
	line := strings.Join(hints, hintGap)
	for len(hints) > 1 && termtext.Width(line) > width {
		dropped := len(hints) - 2
		if len(hints) > roomy {
			dropped--
		}
		hints = slices.Delete(slices.Clone(hints), dropped, dropped+1)
		line = strings.Join(hints, hintGap)
	}
	return line
}
