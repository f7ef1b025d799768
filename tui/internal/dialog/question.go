// Package dialog has the boxes that open over a pane: a question, a prompt for one line of text,
// a form for several, and pickers.
package dialog

import (
	"strings"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/diff"
	"corvid/tui/internal/ui"
)

// Question asks before something is done.
type Question struct {
	// Title and Text are plain text, and may hold stored text.
	Title, Text string
	// Warning is shown after the text, in its colour.
	Warning string
	// Diff shows the change, between sides named Before and After.
	Diff          *diff.Diff
	Before, After string
	// Verb labels the key that agrees, and Decline, if set, the one that does not.
	Verb, Decline string
	Yes           func()
	// Other is a second way to go ahead, labelled OtherVerb. It may be nil.
	Other     func()
	OtherVerb string
	// No may be nil. It leads back to the dialog that the question replaced.
	No func()
}

// Ask opens a question.
func Ask(env *ui.Env, q Question) {
	d := &question{Question: q, env: env, diff: diff.New(env.Styles, env.Keys)}
	d.diff.SetDiff(q.Diff, q.Before, q.After)
	env.OpenDialog(d)
}

// Leave closes an editor, and asks first if unsaved names text that would be lost.
func Leave(env *ui.Env, unsaved string, leave func()) {
	if unsaved == "" {
		leave()
		return
	}
	Ask(env, Question{Title: "Discard changes", Text: "What you typed in " + unsaved + " is not saved. Discard it?", Verb: "discard", Yes: leave})
}

type question struct {
	Question
	env  *ui.Env
	diff *diff.Model
}

func (q *question) answers() []ui.Binding {
	answers := []ui.Binding{ui.On(keymap.QuestionYes, func() { q.env.CloseDialog(); q.Yes() }).As(q.Verb)}
	if q.Other != nil {
		answers = append(answers, ui.On(keymap.QuestionOther, func() { q.env.CloseDialog(); q.Other() }).As(q.OtherVerb))
	}
	return append(answers, ui.On(keymap.QuestionNo, q.decline).As(q.Decline))
}

func (q *question) Controls() ui.Controls {
	answers := q.answers()
	if q.Diff != nil {
		return ui.DiffControls(q.diff, answers...)
	}
	return ui.Controls{Bindings: answers}
}

func (q *question) decline() {
	if q.env.CloseDialog(); q.No != nil {
		q.No()
	}
}

const (
	boxWidth     = 68
	wideBoxWidth = 76
	diffBoxWidth = 110
	// frameWidth is the border and a space on each side.
	frameWidth = 4
)

func (q *question) Draw(width, height int) string {
	if q.Diff != nil {
		width = min(width, diffBoxWidth)
	} else {
		width = min(width, boxWidth)
	}
	inner := width - frameWidth
	lines := ui.Paragraph(q.env.Styles.Text, q.Text, inner)
	if q.Warning != "" {
		lines = append(append(lines, ""), ui.Paragraph(q.env.Styles.Warning, q.Warning, inner)...)
	}
	if room := height - len(lines) - 5; q.Diff != nil && room > 2 {
		q.diff.SetSize(inner, room)
		q.diff.SetSize(inner, min(room, q.diff.Rows()))
		lines = append(lines, "", q.diff.View())
	}
	return box(q.env, q.Title, lines, ui.Controls{Bindings: q.answers()}, width, height)
}

// box frames lines with a margin, and shows the keys in the bottom border.
func box(env *ui.Env, title string, lines []string, keys ui.Controls, width, height int) string {
	content := "\n " + strings.ReplaceAll(strings.Join(lines, "\n"), "\n", "\n ")
	return ui.Panel{
		Title: title, Focused: true,
		Position: termtext.Truncate(ui.FitHints(env.Hints(keys), width-frameWidth), width),
		Content:  func(int, int) string { return content },
	}.Draw(env.Styles, width, min(height, strings.Count(content, "\n")+4))
}
