package dialog

import (
	"context"
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// Suggester lists the texts that start as the typed one does. It runs in the background.
type Suggester func(ctx context.Context, typed string) []string

// input is a field with suggestions, if it has a source of them.
type input struct {
	*ui.Field
	env         *ui.Env
	source      Suggester
	suggestions []string
	suggesting  ui.Task
}

func newInput(env *ui.Env, text, placeholder string, source Suggester) *input {
	in := &input{Field: ui.NewField(text), env: env, source: source}
	in.Placeholder = placeholder
	return in
}

// suggest looks the text up. With complete it then adds what all suggestions share.
func (in *input) suggest(complete bool) {
	if in.source == nil {
		return
	}
	typed := in.Text()
	ui.Start(in.env, &in.suggesting, ui.Work[[]string]{
		Hold: complete,
		Do:   func(ctx context.Context, _ api.ProgressFunc) ([]string, error) { return in.source(ctx, typed), nil },
		Done: func(found []string) {
			in.suggestions = found
			if shared := commonPrefix(found); complete && len(shared) > len(typed) {
				in.SetText(shared)
				in.suggest(false)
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

func (in *input) drawSuggestions(width, rows int) (lines []string) {
	for _, suggestion := range in.suggestions[:min(len(in.suggestions), rows)] {
		line := "  " + in.env.Styles.Muted.Render(ui.Tail(suggestion, width-2))
		lines = append(lines, mouse.OnClick(in.env.Styles, line, func() { in.SetText(suggestion); in.suggest(false) }))
	}
	return lines
}
