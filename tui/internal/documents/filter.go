package documents

import (
	"errors"
	"regexp"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// filter is the line above the grid. It applies as it is typed.
type filter struct {
	open  bool
	field *ui.Field
	text  string
	// problem is why the text is not in force; the grid then shows the last filter that was.
	problem  error
	warnings []api.Warning
}

var (
	quotedText = regexp.MustCompile(`^\s*"([^"]*)"\s*$`)
	// conditionSigns tell `Freight > 100` and `Lines.Any()` from words to look for.
	conditionSigns = regexp.MustCompile(`[=<>]|&&|\|\||\.\w+\(`)
)

func parseFilter(text string) api.Filter {
	if quoted := quotedText.FindStringSubmatch(text); quoted != nil {
		return api.Filter{Contains: quoted[1]}
	}
	if conditionSigns.MatchString(text) {
		return api.Filter{Where: text}
	}
	return api.Filter{Contains: strings.TrimSpace(text)}
}

func (l *listing) openFilter() {
	l.filter.open, l.filter.field = true, ui.NewField(l.filter.text)
	l.filter.field.Placeholder = "text to find, or a condition: Price > 10"
	if l.env.Lacks(api.FeatureTextFilter) {
		l.filter.field.Placeholder = "a condition, as this server finds no text: Price > 10"
	}
}

func (l *listing) clearFilter() {
	l.filter.open = false
	l.applyFilter("")
	l.loading.Hold()
}

func (l *listing) applyFilter(text string) {
	l.filter.text, l.filter.problem = text, nil
	request := l.request
	request.Filter = parseFilter(text)
	if lacking := l.env.Info.Has(api.FeatureTextFilter); lacking != nil && request.Filter.Contains != "" {
		l.loading.Drop(l.env)
		l.filter.problem = lacking
		return
	}
	l.show(request, false, func(_ api.Page, err error) { l.filter.problem = err })
}

func (l *listing) filterControls() ui.Controls {
	accept := func() {
		l.filter.open = l.filter.problem != nil
		l.loading.Hold()
	}
	return ui.Controls{
		Bindings: []ui.Binding{ui.On(keymap.FieldAccept, accept), ui.On(keymap.FieldCancel, l.clearFilter).As("clear")},
		Typing:   true,
		Widget: func(msg tea.Msg) tea.Cmd {
			if l.filter.field.Edit(msg) {
				l.applyFilter(l.filter.field.Text())
			}
			return nil
		},
	}
}

func (f *filter) draw(env *ui.Env, width int) []string {
	if !f.open && f.text == "" {
		return nil
	}
	const prompt = " / "
	styles, room := env.Styles, width-len(prompt)
	text := mouse.Button(styles, termtext.Pad(styles.Text.Render(termtext.SafeTruncate(f.text, room)), room), keymap.ListFilter)
	if f.open {
		text = f.field.Draw(styles, room)
	}
	lines := []string{styles.KeyHint.Render(prompt) + text}
	var remarks []string
	switch fault := (*api.SyntaxError)(nil); {
	case errors.As(f.problem, &fault):
		if column := termtext.Width(termtext.Safe(f.text[:min(fault.Position.Offset, len(f.text))])); column < room-2 {
			remarks = []string{termtext.Spaces(column) + styles.Error.Render("^")}
		}
		remarks = append(remarks, ui.Paragraph(styles.Error, fault.Message, room)...)
	case f.problem != nil:
		remarks = ui.Paragraph(styles.Error, f.problem.Error(), room)
	case len(f.warnings) > 0:
		remarks = ui.Paragraph(styles.Warning, "! "+f.warnings[0].Message, room)
	}
	for _, remark := range remarks[:min(len(remarks), 4)] {
		lines = append(lines, termtext.Spaces(len(prompt))+remark)
	}
	return lines
}
