package dialog

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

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
	// TypedHint names what Typed takes, such as "a server's URL", in the empty filter.
	TypedHint string
	// Cancelled may be nil. It is called if the picker closes without a choice.
	Cancelled func()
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
	// Try may be nil. It is called when the cursor comes to the choice.
	Try func()
	// Pick is called once the picker has closed.
	Pick func()
	// Delete may be nil. It gets the function that shows the picker again, with or without the choice.
	Delete func(resume func(deleted bool))
}

// Pick opens a picker.
func Pick(env *ui.Env, p Picker) {
	d := &picker{Picker: p, env: env, filter: ui.NewField("")}
	d.filter.Placeholder = "type to filter"
	if p.TypedHint != "" {
		d.filter.Placeholder += ", or " + p.TypedHint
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
	bindings := slices.Concat([]ui.Binding{accept}, remove, []ui.Binding{ui.On(keymap.FieldCancel, p.cancel)})
	return ui.Controls{Bindings: bindings, Widget: p.update, Typing: true}
}

func (p *picker) cancel() {
	if p.env.CloseDialog(); p.Cancelled != nil {
		p.Cancelled()
	}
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
	} else if key, isKey := msg.(tea.KeyMsg); !isKey || !keymap.IsText(key) {
		p.at.Key(p.env.Keys, msg, len(p.shown))
	}
	if len(p.shown) > 0 && p.choice(p.at.Cursor).Try != nil {
		p.choice(p.at.Cursor).Try()
	}
	return nil
}
