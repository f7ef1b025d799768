package dialog

import (
	"cmp"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/themes"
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
	// Problem is shown above the list. It may be nil.
	Problem error
	// Typed may be nil. It can make a last choice out of the filter's text.
	Typed func(text string) (Choice, bool)
}

// Choice is a row of a [Picker]. Its texts are plain, and may be stored text.
type Choice struct {
	// Name stands out, Text follows it, and Detail is at the right. The filter reads the first two.
	Name, Text, Detail string
	// NameStyle, if set, replaces the usual one.
	NameStyle themes.Style
	// Group, if set, is the heading of the choices beside it that have the same.
	Group string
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
	if p.Typed != nil {
		d.filter.Placeholder += ", or a server's URL"
	}
	d.narrow()
	d.at.Cursor = max(p.Cursor, 0)
	env.OpenDialog(d)
}

type picker struct {
	Picker
	env    *ui.Env
	filter *ui.Field
	// shown are places in Choices, where the one past the end is typed.
	shown []int
	typed Choice
	at    ui.Rows
}

func (p *picker) narrow() {
	p.shown = nil
	for i, choice := range p.Choices {
		if ui.HasWords(choice.Name+" "+choice.Text, p.filter.Text()) {
			p.shown = append(p.shown, i)
		}
	}
	if p.Typed != nil {
		var offered bool
		if p.typed, offered = p.Typed(p.filter.Text()); offered {
			p.shown = append(p.shown, len(p.Choices))
		}
	}
	p.at.Clamp(len(p.shown))
}

func (p *picker) choice(row int) Choice {
	if index := p.shown[row]; index < len(p.Choices) {
		return p.Choices[index]
	}
	return p.typed
}

func (p *picker) Controls() ui.Controls {
	accept := ui.Hint(keymap.FieldAccept).Quietly()
	var remove []ui.Binding
	if len(p.shown) > 0 {
		index := p.shown[p.at.Cursor]
		choice := p.choice(p.at.Cursor)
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
	var above []string
	if p.Problem != nil {
		above = append(ui.Paragraph(styles.Warning, "! "+p.Problem.Error(), inner), "")
	}
	if len(p.Choices) == 0 {
		return box(p.env, p.Title, append(above, ui.Paragraph(styles.Muted, p.Empty, inner)...), p.Controls(), width, height)
	}
	// The size follows all the choices, so that the box holds still while the filter is typed.
	headings := countGroups(p.Choices)
	rows := max(min(min(len(p.Choices), maxRows)+headings, height-otherRows-previewRows-len(above)-1), 1)
	list := "  " + styles.Muted.Render("Nothing matches.")
	if len(p.shown) > 0 {
		list = p.drawList(inner, rows, headings)
	}
	lines := slices.Concat(above, []string{styles.Accent.Render("› ") + p.filter.Draw(styles, inner-2), ""}, fit(strings.Split(list, "\n"), rows))
	if previewRows > 0 {
		lines = append(lines, styles.Border.Render(strings.Repeat("─", inner)))
		lines = append(lines, fit(p.preview(inner), previewRows)...)
	}
	return box(p.env, p.Title, lines, p.Controls(), width, height)
}

func countGroups(choices []Choice) (count int) {
	for i, choice := range choices {
		if choice.Group != "" && (i == 0 || choice.Group != choices[i-1].Group) {
			count++
		}
	}
	return count
}

// drawList leaves the headings out where they would take the rows of the choices.
func (p *picker) drawList(width, height, headings int) string {
	if height <= headings {
		headings = 0
	}
	var drawn []int
	rows := p.at.Draw(p.env, len(p.shown), true, func(i, width int) string {
		drawn = append(drawn, i)
		return p.drawChoice(i, width)
	})(width, height-headings)
	var lines []string
	group := ""
	for i, row := range strings.Split(rows, "\n") {
		if headings > 0 && i < len(drawn) && p.choice(drawn[i]).Group != group {
			group = p.choice(drawn[i]).Group
			lines = append(lines, p.env.Styles.Muted.Render(termtext.SafeTruncate(group, width)))
		}
		lines = append(lines, row)
	}
	return strings.Join(lines, "\n")
}

func (p *picker) preview(width int) []string {
	if len(p.shown) > 0 {
		if draw := p.choice(p.at.Cursor).Preview; draw != nil {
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
	styles, choice := p.env.Styles, p.choice(i)
	left, textStyle := " ", styles.Text
	if choice.Name != "" {
		left, textStyle = " "+cmp.Or(choice.NameStyle, styles.Title).Render(termtext.SafeTruncate(choice.Name, width))+"  ", styles.Muted
	}
	left += textStyle.Render(termtext.SafeTruncate(ui.OneLine(choice.Text), width))
	return ui.Spread(left, styles.Muted.Render("  "+termtext.SafeTruncate(choice.Detail, width/2)+" "), width)
}
