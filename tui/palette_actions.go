package tui

import (
	"cmp"
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/keymap"
	"corvid/tui/internal/palette"
	"corvid/tui/internal/ui"
)

const globalPlace = "studio"

// actionEntries lists the actions of the view in front, those of the other panes, and then the rest of the table.
func (a *app) actionEntries() (here, elsewhere []palette.Entry) {
	listed, front := map[keymap.ID]bool{keymap.Commands: true}, globalPlace
	for _, tab := range a.tabs {
		if tab.pane == a.active {
			front = tab.title
		}
	}
	controls := a.controls()
	for _, binding := range slices.Concat(controls.Bindings, a.widgetBindings(controls)) {
		if listed[binding.ID] {
			continue
		}
		listed[binding.ID] = true
		entry := a.entryOf(binding, front, controls.Typing)
		if entry.Run = func() { a.press(a.env.Keys.Invoke(binding.ID)) }; a.env.Keys.Action(binding.ID).Scope == keymap.Global {
			entry.Place = globalPlace
		}
		if binding.Run == nil || a.movesOnly(binding) {
			elsewhere = append(elsewhere, entry) // nobody opens the palette to move a cursor
		} else {
			here = append(here, entry)
		}
	}
	var others []palette.Entry
	for _, tab := range a.tabs {
		if tab.pane != a.active {
			others = append(others, a.entriesOf(tab, listed)...)
		}
	}
	for _, action := range a.env.Keys.All() {
		if !listed[action.ID] {
			binding := ui.Binding{ID: action.ID, Disabled: "it works only in “" + string(action.Scope) + "”"}
			entry := a.entryOf(binding, "", false)
			entry.Remote, entry.Run = true, func() { a.refuse(binding) }
			elsewhere = append(elsewhere, entry)
		}
	}
	return here, append(others, elsewhere...)
}

// widgetBindings are the actions that the widget handles by itself.
func (a *app) widgetBindings(controls ui.Controls) (bindings []ui.Binding) {
	for _, action := range a.env.Keys.In(controls.Scopes...) {
		if !slices.Contains(hosted, action.ID) {
			bindings = append(bindings, ui.Hint(action.ID))
		}
	}
	return bindings
}

// movesOnly reports a binding that means nothing away from its panel.
func (a *app) movesOnly(b ui.Binding) bool {
	return b.ID == keymap.FocusNext || b.ID == keymap.FocusPrevious || a.env.Keys.Action(b.ID).Scope == keymap.List && !slices.Contains(hosted, b.ID)
}

// entriesOf lists what a hidden pane would do, and notes it as listed.
func (a *app) entriesOf(hidden tab, listed map[keymap.ID]bool) (entries []palette.Entry) {
	controls, own := hidden.pane.Controls(), map[keymap.ID]bool{}
	for _, binding := range controls.Bindings {
		if binding.Run == nil || own[binding.ID] || a.movesOnly(binding) || a.env.Keys.Action(binding.ID).Scope == keymap.Global {
			continue
		}
		own[binding.ID], listed[binding.ID] = true, true
		entry := a.entryOf(binding, hidden.title, controls.Typing)
		entry.Run = func() { a.runIn(hidden, binding.ID) }
		entries = append(entries, entry)
	}
	return entries
}

// runIn brings a pane to the front. The action waits like a key for what the pane then loads.
func (a *app) runIn(hidden tab, id keymap.ID) {
	a.active, a.caller = hidden.pane, nil
	// Activating may move the focus away from the panel that has such an action.
	if scope := a.env.Keys.Action(id).Scope; !slices.Contains([]keymap.Scope{keymap.List, keymap.Results, keymap.Rows, keymap.Outcome, keymap.Field}, scope) {
		hidden.pane.Activate()
	}
	a.waiting = slices.Insert(a.waiting, 0, tea.Msg(a.env.Keys.Invoke(id)))
}

func (a *app) entryOf(binding ui.Binding, place string, typing bool) palette.Entry {
	action := a.env.Keys.Action(binding.ID)
	entry := palette.Entry{Name: cmp.Or(binding.Label, action.Label), Help: action.Help, Place: place, Key: action.KeyLabel(), Disabled: binding.Disabled}
	if typing {
		entry.Key = cmp.Or(action.TypingKeyLabel(), entry.Key)
	}
	return entry
}

func (a *app) refuse(binding ui.Binding) {
	a.Fail(fmt.Errorf("cannot %s: %s", a.env.Keys.Action(binding.ID).Label, binding.Disabled))
}
