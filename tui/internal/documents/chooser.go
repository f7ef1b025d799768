package documents

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/jsondoc"
	"corvid/keymap"
	"corvid/tui/internal/fieldpath"
	"corvid/tui/internal/grid"
	"corvid/tui/internal/ui"
)

// chooser is the dialog that arranges a collection's columns. Each change shows in the grid at once.
type chooser struct {
	env     *ui.Env
	listing *listing
	// fields are the columns in their order, among the paths that could be ones.
	fields []field
	// listed are those that the filter leaves, and perhaps the path that it spells.
	listed []field
	at     ui.Rows

	filter *ui.Field
	typing bool
}

// field is a path, with a value that it has somewhere.
type field struct {
	path    fieldpath.Path
	name    string
	example []byte
}

func (l *listing) chooseColumns() {
	c := &chooser{env: l.env, listing: l, filter: ui.NewField("")}
	c.filter.Placeholder = "part of a name, or a path: Lines[1].Product"
	c.gather()
	column, _ := l.grid.Column()
	c.moveTo(column.Path().String())
	l.env.OpenDialog(c)
}

// gather lists the columns, and then the other paths in the loaded rows and in the current document.
func (c *chooser) gather() {
	const depth, maxFields, maxRows = 6, 1000, 200
	l, index := c.listing, map[string]int{}
	c.fields = nil
	note := func(path fieldpath.Path, value []byte) {
		name := path.String()
		if i, known := index[name]; !known && len(c.fields) < maxFields {
			index[name], c.fields = len(c.fields), append(c.fields, field{path, name, value})
		} else if known && (c.fields[i].example == nil || jsondoc.KindOf(c.fields[i].example) == jsondoc.Null) {
			c.fields[i].example = value
		}
	}
	for _, text := range l.grid.Paths() {
		path, _ := fieldpath.Parse(text) // the grid wrote it
		note(path, path.In(l.currentBody()))
	}
	fieldpath.Walk(l.currentBody(), depth, note)
	for i := 0; i < len(l.shown); i += len(l.shown)/maxRows + 1 {
		fieldpath.Walk(l.shown[i].Body, depth, note)
	}
	c.narrow()
}

func (c *chooser) narrow() {
	text := strings.TrimSpace(c.filter.Text())
	c.listed = slices.DeleteFunc(slices.Clone(c.fields), func(f field) bool { return !ui.HasWords(f.name, text) })
	if path, err := fieldpath.Parse(text); err == nil && indexOf(c.listed, path.String()) < 0 {
		c.listed = append(c.listed, field{path, path.String(), path.In(c.listing.currentBody())})
	}
	c.at.Clamp(len(c.listed))
}

func indexOf(fields []field, name string) int {
	return slices.IndexFunc(fields, func(f field) bool { return f.name == name })
}

func (c *chooser) moveTo(name string) { c.at.Cursor = max(indexOf(c.listed, name), 0) }

func (c *chooser) current() field {
	if len(c.listed) == 0 {
		return field{}
	}
	return c.listed[c.at.Cursor]
}

// toggle leaves the rows where they are, so that a run of them can be ticked.
func (c *chooser) toggle() {
	f := c.current()
	if indexOf(c.fields, f.name) < 0 {
		c.fields = append(c.fields, f)
	}
	layout := c.listing.grid.Toggled(f.path)
	slices.SortStableFunc(layout.Paths, func(a, b string) int { return indexOf(c.fields, a) - indexOf(c.fields, b) })
	c.listing.arrange(layout)
	c.listing.grid.Select(f.name) // or a new column would be out of sight
}

// rearrange is for the changes that put the rows in another order.
func (c *chooser) rearrange(layout grid.Layout) {
	name := c.current().name
	c.listing.arrange(layout)
	c.gather()
	c.moveTo(name)
}

func (c *chooser) Controls() ui.Controls {
	if c.typing {
		return c.filterControls()
	}
	table, f := c.listing.grid, c.current()
	hidden := !slices.Contains(table.Paths(), f.name)
	ofColumn := func(id keymap.ID, run func()) ui.Binding {
		return ui.On(id, run).Unless(hidden, "the field is not a column").Quietly()
	}
	only := func() {
		c.listing.arrange(grid.Layout{Chosen: true, Paths: []string{f.name}, Widths: table.Layout().Widths})
	}
	return ui.Controls{
		Bindings: []ui.Binding{
			ui.On(keymap.ColumnsToggle, c.toggle).Unless(f.name == "", "no field matches"),
			ui.On(keymap.ColumnsOnly, only).Unless(f.name == "", "no field matches"),
			ui.On(keymap.ListFilter, func() { c.typing = true }).As("find"),
			ofColumn(keymap.GridMoveLeft, func() { c.rearrange(table.Moved(f.name, -1)) }),
			ofColumn(keymap.GridMoveRight, func() { c.rearrange(table.Moved(f.name, 1)) }),
			ofColumn(keymap.GridWiden, func() { c.listing.arrange(table.Resized(f.name, widthStep)) }),
			ofColumn(keymap.GridNarrow, func() { c.listing.arrange(table.Resized(f.name, -widthStep)) }),
			ui.On(keymap.GridAutomatic, func() { c.rearrange(grid.Layout{}) }),
			ui.On(keymap.ListOpen, c.toggle).Unless(f.name == "", "no field matches").Quietly(),
			ui.On(keymap.Back, c.env.CloseDialog).As("done"),
		},
		Scopes: []keymap.Scope{keymap.List},
		Widget: func(msg tea.Msg) tea.Cmd {
			c.at.Key(c.env.Keys, msg, len(c.listed))
			return nil
		},
	}
}

func (c *chooser) filterControls() ui.Controls {
	leave := func() {
		name := c.current().name
		c.typing = false
		c.filter.SetText("")
		c.narrow()
		c.moveTo(name)
	}
	accept := ui.Hint(keymap.FieldAccept).Quietly()
	if len(c.listed) > 0 {
		accept = ui.On(keymap.FieldAccept, func() { c.toggle(); leave() }).As("show/hide")
	}
	return ui.Controls{
		Bindings: []ui.Binding{accept, ui.On(keymap.FieldCancel, leave).As("back")},
		Typing:   true,
		Widget: func(msg tea.Msg) tea.Cmd {
			if c.filter.Edit(msg) {
				c.narrow()
				c.moveTo(strings.TrimSpace(c.filter.Text()))
				if c.current().example == nil {
					c.at.Cursor = 0 // half a name is no path to offer first
				}
			} else if key, isKey := msg.(tea.KeyMsg); !isKey || !keymap.IsText(key) {
				c.at.Key(c.env.Keys, msg, len(c.listed))
			}
			return nil
		},
	}
}
