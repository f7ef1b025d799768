package indexes

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// list is the indexes, and then the transformers.
type list struct {
	env     *ui.Env
	watch   *watch
	entries []entry
	at      ui.Rows
	// selected holds the cursor while rows come and go.
	selected key
	moved    func(entry)

	filter    *ui.Field
	filtering bool
}

// key tells an index from a transformer of the same name.
type key struct {
	name          string
	isTransformer bool
}

// entry has an index or a transformer, or neither when the list is empty.
type entry struct {
	key
	index       *api.IndexStats
	transformer *api.Transformer
}

func (k key) noun() string {
	if k.isTransformer {
		return "transformer"
	}
	return "index"
}

func (k key) is(other key) bool {
	return k.isTransformer == other.isTransformer && strings.EqualFold(k.name, other.name)
}

func (l *list) refresh() {
	l.entries = nil
	for _, index := range l.watch.indexes {
		l.entries = append(l.entries, entry{key: key{index.Name, false}, index: &index})
	}
	for _, transformer := range l.watch.transformers {
		l.entries = append(l.entries, entry{key: key{transformer.Name, true}, transformer: &transformer})
	}
	l.entries = slices.DeleteFunc(l.entries, func(e entry) bool { return !ui.HasWords(e.name, l.filter.Text()) })
	if i := slices.IndexFunc(l.entries, func(e entry) bool { return e.is(l.selected) }); i >= 0 {
		l.at.Cursor = i
	}
	l.at.Clamp(len(l.entries))
	l.selectCurrent()
}

func (l *list) current() entry {
	if len(l.entries) == 0 {
		return entry{}
	}
	return l.entries[l.at.Cursor]
}

func (l *list) selectCurrent() {
	l.selected = l.current().key
	l.moved(l.current())
}

// seek puts the cursor on something that the next look will bring.
func (l *list) seek(k key) {
	l.filter.SetText("")
	l.selected = k
}

func (l *list) update(msg tea.Msg) tea.Cmd {
	if l.at.Key(l.env.Keys, msg, len(l.entries)) {
		l.selectCurrent()
	}
	return nil
}

func (l *list) clearFilter() {
	l.filtering = false
	l.filter.SetText("")
	l.refresh()
}

func (l *list) filterControls() ui.Controls {
	return ui.Controls{
		Bindings: []ui.Binding{ui.On(keymap.FieldAccept, func() { l.filtering = false }), ui.On(keymap.FieldCancel, l.clearFilter).As("clear")},
		Typing:   true,
		Widget: func(msg tea.Msg) tea.Cmd {
			if l.filter.Edit(msg) {
				l.refresh()
			}
			return nil
		},
	}
}

func (l *list) filtered() bool { return l.filtering || l.filter.Text() != "" }

// rows ignores what the filter hides, so that the panels hold still while it is typed.
func (l *list) rows() int {
	rows := len(l.watch.indexes) + len(l.watch.transformers)
	if l.filtered() {
		rows++
	}
	return rows
}

func (l *list) draw(width, height int, focused bool) string {
	styles := l.env.Styles
	panel := ui.Panel{Title: "Indexes", Focused: focused, Position: ui.Position(l.env, l.at.Cursor, len(l.entries))}
	if len(l.watch.transformers) > 0 {
		panel.Title = "Indexes and transformers"
	}
	if l.watch.problem != nil {
		panel.Status = styles.Error.Render("✕ " + termtext.SafeTruncate(l.watch.problem.Error(), width))
	}
	columns := measure(l.entries, width-3)
	rows := l.at.Draw(l.env, len(l.entries), focused, func(i, _ int) string {
		return columns.draw(styles, l.entries[i], l.watch.rates[l.entries[i].name])
	})
	if len(l.entries) == 0 {
		rows = ui.Centered(styles.Muted.Render("Nothing matches."))
	}
	panel.Content = rows
	if l.filtered() {
		field := l.filter.DrawIdle
		if l.filtering {
			field = l.filter.Draw
		}
		panel.Content = func(width, height int) string {
			return ui.Focusable(styles, styles.KeyHint.Render(" / ")+field(styles, width-3), focused && l.filtering, func() { l.filtering = true }) + "\n" +
				ui.Focusable(styles, rows(width, height-1), focused && !l.filtering, func() { l.filtering = false })
		}
	}
	return panel.Draw(styles, width, height)
}
