package shelf

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/state"
	"corvid/tui/internal/ui"
)

// Browse offers the saved items and then history, also those from other studios.
func (s *Shelf) Browse(open func(state.Item)) {
	s.all.sync(func() {
		contents := s.Contents()
		picker := dialog.Picker{
			Title: "Saved and earlier", Verb: "open",
			Empty: fmt.Sprintf("Each %s that you run is listed here, after those that you save with %s.", s.noun, s.env.Key(keymap.EditorSave)),
		}
		for _, item := range slices.Concat(contents.Saved, contents.History) {
			choice := dialog.Choice{
				Name: item.Name, Text: s.Summary(item), Detail: "saved",
				Preview: func(width int) []string { return s.preview(item, width) },
				Pick:    func() { open(item) },
				Delete:  func(resume func(bool)) { s.askToForget(item, resume) },
			}
			if item.Name == "" {
				choice.Detail = termtext.Ago(item.Time, time.Now())
			}
			picker.Choices = append(picker.Choices, choice)
		}
		dialog.Pick(s.env, picker)
	})
}

func (s *Shelf) askToForget(item state.Item, resume func(deleted bool)) {
	text := fmt.Sprintf("Delete the saved %s “%s”?", s.noun, item.Name)
	if item.Name == "" {
		text = "Delete this from history?\n" + termtext.SafeTruncate(ui.OneLine(s.Summary(item)), 200)
	}
	dialog.Ask(s.env, dialog.Question{
		Title: "Delete 1 " + s.noun, Text: text, Verb: "delete", No: func() { resume(false) },
		Yes: func() {
			s.change(func(c *state.Contents) { c.Forget(item) })
			resume(true)
		},
	})
}

// AskToSave asks for a name, starting from the item's own, and again before replacing another item.
func (s *Shelf) AskToSave(item state.Item, saved func(name string)) {
	s.askForName(item, item.Name, saved)
}

func (s *Shelf) askForName(item state.Item, suggestion string, saved func(name string)) {
	dialog.AskText(s.env, dialog.Prompt{
		Title: "Save the " + s.noun, Help: "Give it a name to find it by.", Text: suggestion, Verb: "save",
		Accept: func(name string, reject func(error)) {
			if name = strings.TrimSpace(name); name == "" {
				reject(errors.New("a name needs more than spaces"))
				return
			}
			s.env.CloseDialog()
			s.all.sync(func() { s.saveOrAsk(item, name, saved) })
		},
	})
}

func (s *Shelf) saveOrAsk(item state.Item, name string, saved func(name string)) {
	other, taken := s.Contents().Find(name)
	if !taken || strings.EqualFold(name, item.Name) || other.Same(item) {
		s.save(item, name, saved)
		return
	}
	dialog.Ask(s.env, dialog.Question{
		Title: "Replace 1 " + s.noun, Verb: "replace",
		Text: fmt.Sprintf("“%s” is taken. Replace this?\n%s", other.Name, termtext.SafeTruncate(ui.OneLine(s.Summary(other)), 200)),
		Yes:  func() { s.save(item, name, saved) },
		No:   func() { s.askForName(item, name, saved) },
	})
}

func (s *Shelf) save(item state.Item, name string, saved func(name string)) {
	item.Name, item.Time = name, time.Now()
	s.change(func(c *state.Contents) { c.Save(item) })
	saved(name)
	s.all.failing = false // a save that does not last is worth saying again
	s.all.sync(func() {
		if s.Lasting() {
			s.env.Notify("Saved “" + name + "”")
		} else if !s.all.failing {
			s.env.Notify("Saved “" + name + "” until you quit")
		}
	})
}
