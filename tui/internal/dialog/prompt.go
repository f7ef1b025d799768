package dialog

import (
	"context"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// Prompt asks for one line of text.
type Prompt struct {
	Title, Help string
	// Text is in the field from the start.
	Text, Placeholder string
	// Suggest lists the texts that start as the typed one does. It runs in the background.
	Suggest func(ctx context.Context, typed string) []string
	Verb    string
	// Accept must end, now or later, in [ui.Host.CloseDialog] or in reject, which keeps the prompt
	// and its text and shows the error there.
	Accept func(text string, reject func(error))
}

// AskText opens a prompt.
func AskText(env *ui.Env, p Prompt) {
	d := &prompt{Prompt: p, env: env, field: ui.NewField(p.Text)}
	d.field.Placeholder = p.Placeholder
	d.suggest(false)
	env.OpenDialog(d)
}

type prompt struct {
	Prompt
	env         *ui.Env
	field       *ui.Field
	problem     error
	suggestions []string
	suggesting  ui.Task
}

func (p *prompt) Controls() ui.Controls {
	accept := func() {
		if text := p.field.Text(); text != "" {
			p.Accept(text, func(err error) { p.problem = err })
		}
	}
	bindings := []ui.Binding{ui.On(keymap.FieldAccept, accept).As(p.Verb)}
	if p.Suggest != nil {
		bindings = append(bindings, ui.On(keymap.FieldComplete, func() { p.suggest(true) }))
	}
	return ui.Controls{Bindings: append(bindings, ui.On(keymap.FieldCancel, p.env.CloseDialog)), Widget: p.edit, Typing: true}
}

func (p *prompt) edit(msg tea.Msg) tea.Cmd {
	if p.field.Edit(msg) {
		p.problem = nil
		p.suggest(false)
	}
	return nil
}

func (p *prompt) suggest(complete bool) {
	if p.Suggest == nil {
		return
	}
	typed := p.field.Text()
	ui.Start(p.env, &p.suggesting, ui.Work[[]string]{
		Hold: complete,
		Do:   func(ctx context.Context, _ api.ProgressFunc) ([]string, error) { return p.Suggest(ctx, typed), nil },
		Done: func(found []string) {
			p.suggestions = found
			if shared := commonPrefix(found); complete && len(shared) > len(typed) {
				p.field.SetText(shared)
				p.suggest(false)
			}
		},
	})
}

func commonPrefix(texts []string) string {
	if len(texts) == 0 {
		return ""
	}
	prefix := texts[0]
	for _, text := range texts[1:] {
		for !strings.HasPrefix(text, prefix) {
			prefix = prefix[:termtext.GlyphStart(prefix, len(prefix)-1)]
		}
	}
	return prefix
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
		for _, suggestion := range p.suggestions[:min(len(p.suggestions), suggestionRows)] {
			below = append(below, "  "+styles.Muted.Render(tail(termtext.Safe(suggestion), inner-2)))
		}
	}
	// A box of one height does not jump while suggestions come and go.
	for p.Suggest != nil && len(below) < suggestionRows {
		below = append(below, "")
	}
	return box(p.env, p.Title, append(lines, below...), p.Controls(), width, height)
}

// tail keeps the end of a text, where paths and ids differ.
func tail(text string, width int) string {
	if termtext.Width(text) <= width {
		return text
	}
	for text != "" && termtext.Width(text) >= width {
		text = text[termtext.FirstGlyph(text).Size:]
	}
	return termtext.Ellipsis + text
}
