package dialog

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// Form asks for a few lines of text at once.
type Form struct {
	Title, Help, Verb string
	Fields            []FormField
	// Accept gets a text for each field. It must end, now or later, in [ui.Host.CloseDialog] or in reject.
	Accept func(texts []string, reject Reject)
	// Cancel may be nil. It leads back to the dialog that the form replaced.
	Cancel func()
	// Problem is shown from the start.
	Problem error
}

// Reject shows a form again as it was typed, with an error and the cursor on a field.
type Reject func(field int, err error)

// FormField is a line of a [Form].
type FormField struct {
	Label, Text, Placeholder string
	// Help is shown while the field has the cursor.
	Help string
	// Required makes enter come here while the field is empty.
	Required bool
	Secret   bool
	Suggest  Suggester
}

// Fill opens a form.
func Fill(env *ui.Env, f Form) {
	d := &form{Form: f, env: env}
	for _, field := range f.Fields {
		in := newInput(env, field.Text, field.Placeholder, field.Suggest)
		in.Secret = field.Secret
		d.inputs = append(d.inputs, in)
	}
	env.OpenDialog(d)
}

type form struct {
	Form
	env    *ui.Env
	inputs []*input
	at     int
	// completing makes tab complete the text that was just typed, where otherwise it moves on.
	completing bool
}

func (f *form) Controls() ui.Controls {
	bindings := []ui.Binding{ui.On(keymap.FieldAccept, f.accept).As(f.Verb)}
	next := ui.On(keymap.FormNext, func() { f.step(1) })
	if f.completing {
		bindings, next = append(bindings, ui.On(keymap.FieldComplete, f.complete)), next.Quietly()
	}
	if len(f.inputs) > 1 {
		bindings = append(bindings, next, ui.On(keymap.FormPrevious, func() { f.step(-1) }).Quietly())
	}
	return ui.Controls{Bindings: append(bindings, ui.On(keymap.FieldCancel, f.cancel)), Widget: f.edit, Typing: true}
}

func (f *form) step(by int) { f.moveTo((f.at + by + len(f.inputs)) % len(f.inputs)) }

func (f *form) moveTo(field int) { f.at, f.completing = field, false }

func (f *form) complete() {
	f.completing = false
	f.inputs[f.at].suggest(true)
}

func (f *form) edit(msg tea.Msg) tea.Cmd {
	if in := f.inputs[f.at]; in.Edit(msg) {
		f.Problem, f.completing = nil, in.source != nil
		in.suggest(false)
	}
	return nil
}

func (f *form) accept() {
	texts := make([]string, len(f.inputs))
	for i, in := range f.inputs {
		if texts[i] = in.Text(); texts[i] == "" && f.Fields[i].Required {
			f.moveTo(i)
			return
		}
	}
	f.Accept(texts, func(field int, err error) {
		f.moveTo(field)
		// What cannot be seen cannot be mended.
		if f.Problem = err; f.inputs[field].Secret {
			f.inputs[field].SetText("")
		}
		f.env.OpenDialog(f)
	})
}

func (f *form) cancel() {
	if f.env.CloseDialog(); f.Cancel != nil {
		f.Cancel()
	}
}

func (f *form) Draw(width, height int) string {
	const frameHeight = 4
	styles := f.env.Styles
	width = min(width, wideBoxWidth)
	inner := width - frameWidth
	var above []string
	if f.Help != "" {
		above = append(ui.Paragraph(styles.Text, f.Help, inner), "")
	}
	fields, below := f.drawFields(inner), f.drawAdvice(inner)
	// In a low window the introduction goes first, and then the fields scroll.
	room := height - frameHeight - len(below)
	if len(above)+len(fields) > room {
		rows := max(min(room, len(fields)), 1)
		above, fields = nil, fields[max(f.at-rows+1, 0):][:rows]
	}
	return box(f.env, f.Title, slices.Concat(above, fields, below), f.Controls(), width, height)
}

func (f *form) drawFields(width int) (lines []string) {
	styles, labelWidth := f.env.Styles, 0
	for _, field := range f.Fields {
		labelWidth = max(labelWidth, termtext.Width(field.Label)+1)
	}
	for i, in := range f.inputs {
		label, room := termtext.Pad(f.Fields[i].Label, labelWidth), width-labelWidth-2
		if i == f.at {
			lines = append(lines, styles.Accent.Render(label+"› ")+in.Draw(styles, room))
		} else {
			lines = append(lines, mouse.OnClick(styles, styles.Muted.Render(label+"  ")+in.DrawIdle(styles, room), func() { f.moveTo(i) }))
		}
	}
	return lines
}

// drawAdvice keeps one height from field to field, so that the box holds still.
func (f *form) drawAdvice(width int) []string {
	styles, in, rows := f.env.Styles, f.inputs[f.at], 1
	for _, field := range f.Fields {
		rows = max(rows, len(ui.Paragraph(styles.Muted, field.Help, width)))
	}
	advice := ui.Paragraph(styles.Muted, f.Fields[f.at].Help, width)
	if f.Problem != nil {
		advice = ui.Problem(styles, f.Problem, width)
	} else if f.completing && len(in.suggestions) > 0 {
		advice = in.drawSuggestions(width, rows)
	}
	return append([]string{""}, fit(advice, max(rows, len(advice)))...)
}
