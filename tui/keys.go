package tui

import (
	"errors"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

func (a *app) receiveKey(key tea.KeyMsg) {
	if taken, theme := a.background.take(key); taken {
		if theme != nil {
			a.looks.suited = *theme
			a.useTheme(a.looks.name)
		}
		return
	}
	work, connecting := a.connecting.Activity()
	if action := a.env.Keys.Lookup(key, keymap.Global); action == keymap.Interrupt || action == keymap.Back && connecting && work.Elapsed >= ui.SlowAfter {
		a.interrupt()
		return
	}
	for _, single := range keymap.Split(key) {
		a.waiting = append(a.waiting, single)
	}
}

func (a *app) pressWaitingKeys() {
	for len(a.waiting) > 0 && !a.env.Holding() {
		next := a.waiting[0]
		a.waiting = a.waiting[1:]
		switch next := next.(type) {
		case tea.KeyMsg:
			a.pointer = pointer{}
			a.press(next)
		case gesture:
			a.point(next)
		}
	}
}

func (a *app) press(key tea.KeyMsg) {
	a.status.notice = ""
	controls := a.controls()
	if _, passing := errors.AsType[ui.Reminder](a.status.problem); passing && a.env.Keys.Lookup(key, keymap.Global) != keymap.Back {
		a.status.dismiss()
	}
	switch binding, bound := controls.Match(a.env.Keys, key); {
	case bound && binding.Disabled != "":
		a.refuse(binding)
	case bound && binding.Run != nil:
		binding.Run()
	case controls.Widget != nil:
		a.env.Do(controls.Widget(key))
	}
}

// controls adds the keys that work everywhere to those of the view that has the keyboard.
func (a *app) controls() ui.Controls {
	if a.dialog != nil {
		return a.dialog.Controls()
	}
	controls := a.active.Controls()
	var first []ui.Binding
	if a.status.problem != nil || a.status.doubt != nil {
		first = append(first, ui.On(keymap.Back, a.status.dismiss).As("dismiss"))
		controls.Bindings = slices.DeleteFunc(slices.Clone(controls.Bindings), func(b ui.Binding) bool { return b.ID == keymap.Back })
	}
	controls.Bindings = slices.Concat(first, controls.Bindings, a.globalBindings())
	if a.current == nil || slices.ContainsFunc(controls.Bindings, func(b ui.Binding) bool { return b.ID == keymap.Undo }) {
		return controls // the pane has its own choice of what to undo
	}
	// Early enough to fit in the footer, since people dare more when they see it.
	undo := a.undoBinding(keymap.Undo, latestChange)
	// Beside "delete index" it would promise what it does not do.
	undo.Quiet = a.active == a.indexes || a.active == a.backups || a.active == a.overview || a.active == a.conflicts && !a.conflicts.OffersUndo()
	controls.Bindings = slices.Insert(controls.Bindings, min(5, len(controls.Bindings)-2), undo)
	return controls
}

func (a *app) globalBindings() []ui.Binding {
	var bindings []ui.Binding
	for _, tab := range a.tabs {
		bindings = append(bindings, ui.On(tab.action, func() {
			a.active, a.caller = tab.pane, nil
			tab.pane.Activate()
		}).Quietly())
	}
	if a.current != nil {
		bindings = append(bindings, a.undoBinding(keymap.Redo, latestUndo).Quietly())
	}
	return append(bindings,
		ui.On(keymap.Databases, a.ChooseDatabase).Quietly(),
		ui.On(keymap.Interrupt, a.interrupt).Quietly(),
		ui.On(keymap.Themes, a.showThemes).Quietly(),
		ui.On(keymap.Quit, a.quit),
		ui.On(keymap.Commands, a.showPalette),
		ui.On(keymap.Help, a.showHelp),
	)
}

func (a *app) interrupt() {
	a.waiting = nil
	if !a.env.CancelActivity() {
		a.quit()
	}
}

func (a *app) quit() {
	ask := func() {
		a.leave("Quit", "quit", slices.Concat(a.unsaved(), a.unsavedElsewhere()), func() { a.env.Do(tea.Quit) })
	}
	// An edit counts as kept only once it is in the file.
	if a.keepEdits(); slices.ContainsFunc(a.place.edits, func(e *keptEdit) bool { return e.text != "" && e.shelf.Lasting() }) {
		a.shelves.Flush(ask)
	} else {
		ask()
	}
}

// leave asks first, if it loses some texts or stops work.
func (a *app) leave(title, verb string, lost []string, leave func()) {
	var losses []string
	for _, text := range lost {
		losses = append(losses, "What you typed in "+text+" will be lost.")
	}
	if activity, running := a.env.Activity(); running && activity.Elapsed >= ui.SlowAfter {
		losses = append(losses, activity.Label+" will stop.")
	}
	if len(losses) == 0 {
		leave()
		return
	}
	dialog.Ask(a.env, dialog.Question{Title: title, Text: strings.Join(losses, "\n"), Verb: verb, Yes: leave})
}
