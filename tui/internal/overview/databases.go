package overview

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// maxMeasured bounds the calls that one look at a server with many databases makes.
const maxMeasured = 50

// databases lists the node's, and creates and deletes them.
type databases struct {
	env *ui.Env
	// gauge has fresher figures for the open one.
	gauge   *gauge
	names   []string
	sizes   map[string]size
	problem error
	at      ui.Rows

	listing, measuring ui.Task
}

type size struct {
	stats   api.Stats
	problem error
}

func measure(ctx context.Context, backend api.Backend, name string) size {
	db, err := backend.Database(ctx, name)
	if err != nil {
		return size{problem: err}
	}
	stats, err := db.Stats(ctx)
	return size{stats, err}
}

// load puts the cursor on a name, or with none keeps it on its database.
func (d *databases) load(cursor string) {
	backend := d.env.Backend
	ui.Start(d.env, &d.listing, ui.Work[[]string]{
		HoldBriefly: true,
		Do:          func(ctx context.Context, _ api.ProgressFunc) ([]string, error) { return backend.Databases(ctx) },
		Done: func(names []string) {
			cursor = cmp.Or(cursor, d.current(), d.env.DB.Name())
			d.names, d.problem, d.at.Cursor = names, nil, max(slices.Index(names, cursor), 0)
			d.measure(slices.DeleteFunc(slices.Clone(names[:min(len(names), maxMeasured)]), d.isOpen))
		},
		Failed: func(_ []string, err error) { d.problem = err },
	})
}

func (d *databases) measure(names []string) {
	backend := d.env.Backend
	ui.Start(d.env, &d.measuring, ui.Work[map[string]size]{
		Do: func(ctx context.Context, _ api.ProgressFunc) (map[string]size, error) {
			sizes := map[string]size{}
			for _, name := range names {
				sizes[name] = measure(ctx, backend, name)
			}
			return sizes, nil
		},
		Done: func(sizes map[string]size) { d.sizes = sizes },
	})
}

func (d *databases) current() string {
	if len(d.names) == 0 {
		return ""
	}
	return d.names[d.at.Cursor]
}

func (d *databases) isOpen(name string) bool { return strings.EqualFold(name, d.env.DB.Name()) }

func (d *databases) rows() (*ui.Rows, int) { return &d.at, len(d.names) }

func (d *databases) bindings() []ui.Binding {
	const none = "there is no database here"
	name := d.current()
	return []ui.Binding{
		ui.On(keymap.ListOpen, func() { d.env.OpenDatabase(name) }).Unless(name == "", none).Unless(d.isOpen(name), "it is open already"),
		d.env.Writes(keymap.OverviewDeleteDatabase, func() { d.askToDelete(name) }).Unless(name == "", none),
	}
}

func (d *databases) panel(focused bool) ui.Panel {
	const sizeWidth, besideName = 9, len("  ") + len(" 999,999 docs") + len(" ")
	styles, longest := d.env.Styles, 0
	for _, name := range d.names {
		longest = max(longest, termtext.Width(termtext.Safe(name)))
	}
	return listPanel(d.env, "Databases", d, focused, d.problem, "", func(i, width int) string {
		name, mark, figures := d.names[i], " ", ""
		found, known := d.sizes[name]
		if d.isOpen(name) {
			mark, found, known = styles.Success.Render("●"), size{stats: d.gauge.stats}, !d.gauge.readAt.IsZero()
		}
		if found.problem != nil {
			figures = styles.Error.Render(" ✕ " + termtext.SafeTruncate(found.problem.Error(), width/2) + " ")
		} else if known {
			figures = termtext.PadLeft(termtext.Bytes(sizeOf(found.stats)), sizeWidth)
			// Names often differ only at their end, as "shop" and "shop-restored" do, so the count gives way.
			if longest+besideName+sizeWidth <= width {
				figures = " " + termtext.Plural(found.stats.Documents, "doc") + figures
			}
			figures = styles.Muted.Render(figures + " ")
		}
		return ui.Spread(mark+" "+styles.Text.Render(termtext.SafeTruncate(name, width)), figures, width)
	})
}

// change runs what a prompt asked for, and keeps the prompt if that fails.
func (d *databases) change(label string, reject func(error), do func(context.Context) error, done func()) {
	ui.Start(d.env, nil, ui.Work[struct{}]{
		Label: label, Hold: true,
		Do:     func(ctx context.Context, _ api.ProgressFunc) (struct{}, error) { return struct{}{}, do(ctx) },
		Done:   func(struct{}) { d.env.CloseDialog(); done() },
		Failed: func(_ struct{}, err error) { reject(err) },
	})
}

func (d *databases) askToCreate() {
	backend := d.env.Backend
	dialog.AskText(d.env, dialog.Prompt{
		Title: "New database", Verb: "create", Help: "A name has letters, digits and _, with - or . between them.",
		Accept: func(name string, reject func(error)) {
			name = strings.TrimSpace(name)
			d.change("Creating "+name, reject, func(ctx context.Context) error { return backend.CreateDatabase(ctx, name) }, func() {
				d.env.Notify("Created " + name)
				d.load(name)
			})
		},
	})
}

// askToDelete counts first, so that the question is not about an old figure. A damaged database can go too.
func (d *databases) askToDelete(name string) {
	backend := d.env.Backend
	ui.Start(d.env, nil, ui.Work[size]{
		Label: "Counting", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (size, error) {
			return measure(ctx, backend, name), ctx.Err()
		},
		Done: func(found size) {
			contents := "its " + termtext.Plural(found.stats.Documents, "document")
			if found.problem != nil {
				contents = "all its documents"
			}
			dialog.AskText(d.env, dialog.Prompt{
				Title: "Delete " + name, Verb: "delete for good",
				Help: fmt.Sprintf("This deletes the database %s with %s, history and indexes. It cannot be undone.\n\nType its name to go on.", name, contents),
				Accept: func(typed string, reject func(error)) {
					if typed != name {
						reject(fmt.Errorf("that is not %q, so nothing was deleted", name))
						return
					}
					d.change("Deleting "+name, reject, func(ctx context.Context) error { return backend.DeleteDatabase(ctx, name) }, func() { d.deleted(name) })
				},
			})
		},
	})
}

// deleted leaves a database that was open. The default one comes back empty, and the studio finds it again by itself.
func (d *databases) deleted(name string) {
	d.env.Notify("Deleted " + name)
	others := slices.DeleteFunc(slices.Clone(d.names), func(other string) bool { return other == name })
	if d.load(""); !d.isOpen(name) || strings.EqualFold(name, api.DefaultDatabase) || len(others) == 0 {
		return
	}
	d.env.OpenDatabase(others[max(slices.Index(others, api.DefaultDatabase), 0)])
}
