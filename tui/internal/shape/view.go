// Package shape shows what a sample of a collection holds: each field path with its types, how often
// it is there and its values, and finds the documents that differ from the rest.
package shape

import (
	"context"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/ui"
)

const sampleSize = 1000

// View is the shape of one collection.
type View struct {
	env        *ui.Env
	collection string
	leave      func()

	// survey is nil until the first sample is in.
	survey  *survey
	problem error
	at      ui.Rows
	loading ui.Task
	// outdated says that the collection has changed since the latest sample began.
	outdated bool
}

// Open starts to sample a collection. The key that goes back calls leave.
func Open(env *ui.Env, collection string, leave func()) *View {
	v := &View{env: env, collection: collection, leave: leave}
	v.load("Sampling")
	return v
}

// Close drops a sample that is on its way.
func (v *View) Close() { v.loading.Drop(v.env) }

// Outdate has the next [View.Refresh] take another sample.
func (v *View) Outdate() { v.outdated = true }

// Changed outdates the view if its collection is among those written.
func (v *View) Changed(changes api.Changes) {
	if changes.Overflow || v.collection == api.AllDocuments ||
		slices.ContainsFunc(changes.Documents, func(c api.Change) bool { return strings.EqualFold(c.Collection, v.collection) }) {
		v.Outdate()
	}
}

// Refresh does nothing unless the view is outdated, and lets a running sample finish first.
func (v *View) Refresh() {
	if v.outdated && !v.loading.Running() {
		v.load("")
	}
}

func (v *View) load(label string) {
	db, request := v.env.DB, api.SampleRequest{Collection: v.collection, Limit: sampleSize}
	v.outdated = false
	ui.Start(v.env, &v.loading, ui.Work[*survey]{
		Label: label, HoldBriefly: v.survey == nil,
		Do: func(ctx context.Context, _ api.ProgressFunc) (*survey, error) {
			sample, err := db.Sample(ctx, request)
			return surveyOf(sample), err
		},
		Done:   v.take,
		Failed: func(_ *survey, err error) { v.problem = err },
	})
}

// take keeps the cursor on its path.
func (v *View) take(s *survey) {
	if was := v.current(); was != nil {
		if i := slices.IndexFunc(s.fields, func(f *field) bool { return f.path == was.path }); i >= 0 {
			v.at.Cursor = i
		}
	}
	v.survey, v.problem = s, nil
	v.at.Clamp(len(s.fields))
}

func (v *View) fields() []*field {
	if v.survey == nil {
		return nil
	}
	return v.survey.fields
}

func (v *View) current() *field {
	if len(v.fields()) == 0 {
		return nil
	}
	return v.fields()[v.at.Cursor]
}

func (v *View) oddFields() (count int) {
	for _, f := range v.fields() {
		if f.odd() > 0 {
			count++
		}
	}
	return count
}

func (v *View) nextOdd() {
	fields := v.fields()
	for range fields {
		if v.at.Cursor = (v.at.Cursor + 1) % len(fields); v.current().odd() > 0 {
			return
		}
	}
}

func (v *View) Controls() ui.Controls {
	const noField = "there is no field here"
	f, types := v.current(), !v.env.Lacks(api.FeatureFullLINQ)
	query := func(id keymap.ID, build func(string, *field, bool) api.QueryRequest) ui.Binding {
		binding := ui.On(id, func() { v.env.ShowQuery(build(v.collection, f, types)) }).Unless(f == nil, noField)
		if f.inArray() {
			return v.env.Needs(api.FeatureFullLINQ, binding)
		}
		return binding
	}
	odd := query(keymap.ShapeOdd, oddOnes)
	if !types {
		odd = odd.As("query those without it")
	}
	return ui.Controls{
		Bindings: []ui.Binding{
			odd,
			ui.On(keymap.ShapeNextOdd, v.nextOdd).Unless(v.oddFields() == 0, "the documents of the sample are all alike"),
			ui.On(keymap.Back, v.leave),
			query(keymap.ShapeHaving, having),
			ui.On(keymap.ListCopy, func() { v.env.Do(clipboard.Request(f.path)) }).As("copy path").Unless(f == nil, noField),
		},
		Scopes: []keymap.Scope{keymap.List}, SecondClick: keymap.ShapeOdd,
		Widget: func(msg tea.Msg) tea.Cmd {
			v.at.Key(v.env.Keys, msg, len(v.fields()))
			return nil
		},
	}
}
