package conflicts

import (
	"context"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/keymap"
	"corvid/tui/internal/diff"
	"corvid/tui/internal/jsonview"
	"corvid/tui/internal/ui"
)

// reading shows one row in full: all its values as a tree, and then each as a diff from the first.
type reading struct {
	env    *ui.Env
	title  string
	names  []string
	values [][]byte
	// page is zero for the tree, and otherwise the value in the diff.
	page      int
	tree      *jsonview.Model
	diff      *diff.Model
	comparing ui.Task
}

// newReading takes the value of each source.
func newReading(env *ui.Env, d *draft, r row, values [][]byte) *reading {
	v := &reading{env: env, title: r.label() + " of " + d.conflict.ID, tree: jsonview.New(env.Styles, env.Keys), diff: diff.New(env.Styles, env.Keys)}
	var all jsondoc.ObjectBuilder
	add := func(name string, value []byte) {
		v.names, v.values = append(v.names, name), append(v.values, value)
		if value != nil {
			all.AddMember(jsondoc.Member{RawKey: jsondoc.AppendString(nil, name), Value: value})
		}
	}
	for i, s := range d.sources {
		if r.isDocument() {
			add(s.title(), ui.Comparable(&s.Document))
		} else {
			add(s.title(), values[i])
		}
	}
	if c, decided := d.outcome(r); decided && c.from == typed {
		add("result", c.value)
	}
	v.tree.SetDocument(all.Bytes())
	return v
}

func (v *reading) turn(by int) {
	if v.page = (v.page + by + len(v.values)) % len(v.values); v.page == 0 {
		return
	}
	before, after, name := v.values[0], v.values[v.page], v.names[v.page]
	ui.Start(v.env, &v.comparing, ui.Work[*diff.Diff]{
		Label: "Comparing", Hold: true,
		Do:   func(context.Context, api.ProgressFunc) (*diff.Diff, error) { return diff.Compute(before, after), nil },
		Done: func(d *diff.Diff) { v.diff.SetDiff(d, v.names[0], name) },
	})
}

func (v *reading) controls(back ui.Binding) ui.Controls {
	next := "all values"
	if v.page+1 < len(v.names) {
		next = "diff of " + safe(v.names[v.page+1])
	}
	own := []ui.Binding{ui.On(keymap.FocusNext, func() { v.turn(1) }).As(next), ui.On(keymap.FocusPrevious, func() { v.turn(-1) }).Quietly(), back}
	if v.page == 0 {
		return ui.TreeControls(v.tree, own...)
	}
	return ui.DiffControls(v.diff, own...)
}

func (v *reading) panel() ui.Panel {
	panel := ui.Panel{Title: v.title, Focused: true, Content: ui.Fill(v.tree), Position: ui.Position(v.env, v.page, len(v.values))}
	if v.page > 0 {
		panel.Content = ui.Fill(v.diff)
	}
	return panel
}
