package dialog

import (
	tea "github.com/charmbracelet/bubbletea"

	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// Prompt asks for one line of text.
type Prompt struct {
	Title, Help string
	// Text is in the field from the start.
	Text, Placeholder string
	// OffersPlaceholder has enter put the placeholder into an empty field, to be accepted or edited.
	OffersPlaceholder bool
	// Suggest may be nil.
	Suggest Suggester
	Verb    string
	// Accept must end, now or later, in [ui.Host.CloseDialog] or in reject, which keeps the prompt
	// and its text and shows the error there.
	Accept func(text string, reject func(error))
}

// AskText opens a prompt.
func AskText(env *ui.Env, p Prompt) {
	d := &prompt{Prompt: p, env: env, field: newInput(env, p.Text, p.Placeholder, p.Suggest)}
	d.field.suggest(false)
	env.OpenDialog(d)
}

type prompt struct {
	Prompt
	env     *ui.Env
	field   *input
	problem error
}

func (p *prompt) Controls() ui.Controls {
	accept := func() {
		if text := p.field.Text(); text != "" {
			p.Accept(text, func(err error) { p.problem = err })
		} else if p.OffersPlaceholder {
			p.field.SetText(p.Placeholder)
			p.field.suggest(false)
		}
	}
	bindings := []ui.Binding{ui.On(keymap.FieldAccept, accept).As(p.Verb)}
	if p.Suggest != nil {
		bindings = append(bindings, ui.On(keymap.FieldComplete, func() { p.field.suggest(true) }))
	}
	return ui.Controls{Bindings: append(bindings, ui.On(keymap.FieldCancel, p.env.CloseDialog)), Widget: p.edit, Typing: true}
}

func (p *prompt) edit(msg tea.Msg) tea.Cmd {
	if p.field.Edit(msg) {
		p.problem = nil
		p.field.suggest(false)
	}
	return nil
}

func (p *prompt) Draw(width, height int) string {
	const suggestionRows = 5
	styles := p.env.Styles
	width = min(width, boxWidth)
	inner := width - frameWidth
	lines := append(ui.Paragraph(styles.Muted, p.Help, inner), "", styles.Accent.Render("› ")+p.field.Draw(styles, inner-2))
	var below []string
	if p.problem != nil {
		below = ui.Problem(styles, p.problem, inner)
	} else {
		below = p.field.drawSuggestions(inner, suggestionRows)
	}
	// A box of one height does not jump while suggestions come and go.
	for p.Suggest != nil && len(below) < suggestionRows {
		below = append(below, "")
	}
	return box(p.env, p.Title, append(lines, below...), p.Controls(), width, height)
}
