package dialog

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// Picker offers a list that typing narrows.
type Picker struct {
	Title, Verb string
	// Empty says why there are no choices, and how to get some.
	Empty   string
	Choices []Choice
	// Cursor is the choice to start on.
	Cursor int
}

// Choice is a row of a [Picker]. Its texts are plain, and may be stored text.
type Choice struct {
	// Name stands out, Text follows it, and Detail is at the right. The filter reads the first two.
	Name, Text, Detail string
	// Preview is drawn under the list. It may be nil.
	Preview func(width int) []string
	// Pick is called once the picker has closed.
	Pick func()
	// Delete may be nil. It gets the function that shows the picker again, with or without the choice.
	Delete func(resume func(deleted bool))
}

// Pick opens a picker.
func Pick(env *ui.Env, p Picker) {
	d := &picker{Picker: p, env: env, filter: ui.NewField("")}
	d.filter.Placeholder = "type to filter"
	d.narrow()
	d.at.Cursor = max(p.Cursor, 0)
	env.OpenDialog(d)
}

type picker struct {
	Picker
	env    *ui.Env
	filter *ui.Field
	// shown are places in Choices.
	shown []int
	at    ui.Rows
}

func (p *picker) narrow() {
	p.shown = nil
	for i, choice := range p.Choices {
		if ui.HasWords(choice.Name+" "+choice.Text, p.filter.Text()) {
			p.shown = append(p.shown, i)
		}
	}
	p.at.Clamp(len(p.shown))
}

func (p *picker) Controls() ui.Controls {
	accept := ui.Hint(keymap.FieldAccept).Quietly()
	var remove []ui.Binding
	if len(p.shown) > 0 {
		index := p.shown[p.at.Cursor]
		choice := p.Choices[index]
		accept = ui.On(keymap.FieldAccept, func() { p.env.CloseDialog(); choice.Pick() }).As(p.Verb)
		if choice.Delete != nil {
			remove = append(remove, ui.On(keymap.PickerDelete, func() { p.delete(index) }))
		}
	}
	bindings := slices.Concat([]ui.Binding{accept}, remove, []ui.Binding{ui.On(keymap.FieldCancel, p.env.CloseDialog)})
	return ui.Controls{Bindings: bindings, Widget: p.update, Typing: true}
}

func (p *picker) delete(index int) {
	p.Choices[index].Delete(func(deleted bool) {
		if deleted {
			p.Choices = slices.Delete(p.Choices, index, index+1)
			p.narrow()
		}
		p.env.OpenDialog(p)
	})
}

func (p *picker) update(msg tea.Msg) tea.Cmd {
	if p.filter.Edit(msg) {
		p.at.Cursor = 0
		p.narrow()
	} else if key, isKey := msg.(tea.KeyMsg); isKey && !keymap.IsText(key) {
		p.at.Key(p.env.Keys, key, len(p.shown))
	}
	return nil
}

func (p *picker) Draw(width, height int) string {
	const maxRows, maxPreviewRows, otherRows = 12, 5, 6
	styles, previewRows := p.env.Styles, 0
	if slices.ContainsFunc(p.Choices, func(c Choice) bool { return c.Preview != nil }) {
		width, previewRows = min(width, diffBoxWidth), min(maxPreviewRows, (height-otherRows)/3)
	} else {
		width = min(width, boxWidth)
	}
	inner := width - frameWidth
	if len(p.Choices) == 0 {
		return box(p.env, p.Title, ui.Paragraph(styles.Muted, p.Empty, inner), p.Controls(), width, height)
	}
	// The size follows all the choices, so that the box holds still while the filter is typed.
	rows := max(min(len(p.Choices), maxRows, height-otherRows-previewRows-1), 1)
	list := "  " + styles.Muted.Render("Nothing matches.")
	if len(p.shown) > 0 {
		list = p.at.Draw(p.env, len(p.shown), true, p.drawChoice)(inner, rows)
	}
	lines := append([]string{styles.Accent.Render("› ") + p.filter.Draw(styles, inner-2), ""}, fit(strings.Split(list, "\n"), rows)...)
	if previewRows > 0 {
		lines = append(lines, styles.Border.Render(strings.Repeat("─", inner)))
		lines = append(lines, fit(p.preview(inner), previewRows)...)
	}
	return box(p.env, p.Title, lines, p.Controls(), width, height)
}

func (p *picker) preview(width int) []string {
	if len(p.shown) > 0 {
		if draw := p.Choices[p.shown[p.at.Cursor]].Preview; draw != nil {
			return draw(width)
		}
	}
	return nil
}

// fit cuts or pads lines to a number.
func fit(lines []string, count int) []string {
	fitted := make([]string, count)
	copy(fitted, lines)
	return fitted
}

func (p *picker) drawChoice(i, width int) string {
	styles, choice := p.env.Styles, p.Choices[p.shown[i]]
	left, textStyle := " ", styles.Text
	if choice.Name != "" {
		left, textStyle = " "+styles.Title.Render(termtext.SafeTruncate(choice.Name, width))+"  ", styles.Muted
	}
	left += textStyle.Render(termtext.SafeTruncate(ui.OneLine(choice.Text), width))
	return ui.Spread(left, styles.Muted.Render("  "+termtext.SafeTruncate(choice.Detail, width/2)+" "), width)
}
