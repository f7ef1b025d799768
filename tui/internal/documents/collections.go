package documents

import (
	"context"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/ui"
)

// collections is the panel on the left. Its first row stands for all documents.
type collections struct {
	env    *ui.Env
	list   []api.Collection
	loaded bool
	at     ui.Rows
	// selected holds the cursor while the list changes. It is empty until there is something to select.
	selected string
	onSelect func(name string)
	loading  ui.Task
}

func newCollections(env *ui.Env, onSelect func(name string)) *collections {
	return &collections{env: env, onSelect: onSelect, list: []api.Collection{{Name: api.AllDocuments}}}
}

func (c *collections) total() int { return c.list[0].Count }

func (c *collections) reload(hold bool) {
	db := c.env.DB
	ui.Start(c.env, &c.loading, ui.Work[[]api.Collection]{
		Hold: hold || c.loading.Running() && !c.loaded,
		Do:   func(ctx context.Context, _ api.ProgressFunc) ([]api.Collection, error) { return db.Collections(ctx) },
		Done: c.set,
	})
}

func (c *collections) set(found []api.Collection) {
	all := api.Collection{Name: api.AllDocuments}
	for _, collection := range found {
		all.Count += collection.Count
	}
	// The database's own collections go last.
	slices.SortStableFunc(found, func(a, b api.Collection) int { return rankOf(a) - rankOf(b) })
	c.list, c.loaded = append([]api.Collection{all}, found...), true

	switch i := slices.IndexFunc(c.list, func(other api.Collection) bool { return strings.EqualFold(other.Name, c.selected) }); {
	case len(found) == 0:
		c.selected = ""
	case i >= 0:
		c.at.Cursor = i
	case c.selected == "":
		c.choose(1 + largest(found))
	default:
		c.choose(min(c.at.Cursor, len(found)))
	}
}

func rankOf(c api.Collection) int {
	if strings.HasPrefix(c.Name, "@") {
		return 1
	}
	return 0
}

// largest is the likeliest collection to be wanted first.
func largest(list []api.Collection) (index int) {
	for i, c := range list {
		if c.Count > list[index].Count && rankOf(c) <= rankOf(list[index]) {
			index = i
		}
	}
	return index
}

func (c *collections) choose(index int) {
	c.at.Cursor, c.selected = index, c.list[index].Name
	c.onSelect(c.selected)
}

func (c *collections) update(msg tea.Msg) tea.Cmd {
	if c.at.Key(c.env.Keys, msg, len(c.list)) {
		c.choose(c.at.Cursor)
	}
	return nil
}

func (c *collections) copyName() { c.env.Do(clipboard.Request(c.selected)) }

func displayName(collection string) string {
	if collection == api.AllDocuments {
		return "All"
	}
	return collection
}

func (c *collections) width() int {
	const frame, narrowest, widest = 7, 20, 34
	width := narrowest
	for _, collection := range c.list {
		width = max(width, termtext.Width(displayName(collection.Name))+len(termtext.Count(collection.Count))+frame)
	}
	return min(width, widest)
}

func (c *collections) panel(focused bool) ui.Panel {
	styles := c.env.Styles
	return ui.Panel{
		Title: "Collections", Focused: focused,
		Content: c.at.Draw(c.env, len(c.list), focused, func(i, width int) string {
			collection, style := c.list[i], styles.Text
			if i > 0 && rankOf(collection) > 0 {
				style = styles.Muted
			}
			name := style.Render(termtext.SafeTruncate(displayName(collection.Name), width))
			return ui.Spread(" "+name, styles.Muted.Render(" "+termtext.Count(collection.Count)+" "), width)
		}),
	}
}
