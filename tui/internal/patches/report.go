package patches

import (
	"errors"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/diff"
	"corvid/tui/internal/state"
	"corvid/tui/internal/ui"
)

// report is what a patch would do or did, with a step for each document that there is something to show of.
type report struct {
	api.PatchResult
	attempt
	env *ui.Env
	// problem is what ended it early.
	problem error
	// written tells a real run from a preview, which saw the database as of an etag.
	written bool
	asOf    api.Etag
	// edited and outdated say that the texts, and the data, have changed since.
	edited, outdated bool

	// steps has the failures first.
	steps []step
	at    ui.Rows
	diff  *diff.Model
	// output is all of the script's, shown in place of the steps while showingOutput.
	output        ui.Pager
	showingOutput bool
}

// step is a failure, a change, or a match that only gave output.
type step struct {
	id string
	// match is the document whose script put or deleted this one, if that is another.
	match            string
	failure          *api.PatchError
	diff             *diff.Diff
	created, deleted bool
	output           []string
}

// newReport compares the samples, so a preview calls it in the background.
func newReport(env *ui.Env, a attempt, result api.PatchResult, problem error) *report {
	r := &report{PatchResult: result, attempt: a, env: env, problem: problem, diff: diff.New(env.Styles, env.Keys)}
	if fault, is := errors.AsType[*api.PatchError](problem); is && fault.ID != "" && !slices.Contains(r.Failures, *fault) {
		r.Failures = append(r.Failures, *fault)
	}
	for i, failure := range r.Failures {
		r.steps = append(r.steps, step{id: failure.ID, failure: &r.Failures[i]})
	}
	for _, sample := range result.Samples {
		if len(sample.Changes) == 0 {
			r.steps = append(r.steps, step{id: sample.ID, output: sample.Output})
		}
		for _, change := range sample.Changes {
			s := step{id: change.ID, output: sample.Output, created: change.Before == nil, deleted: change.After == nil}
			if s.diff = diff.Compute(ui.Comparable(change.Before), ui.Comparable(change.After)); change.ID != sample.ID {
				s.match = sample.ID
			}
			r.steps = append(r.steps, s)
		}
	}
	r.output.Show(func(width int) []string { return r.drawOutput(r.Output, width) })
	r.moveTo(0)
	return r
}

// about reports whether this came from the texts of an item.
func (r *report) about(item state.Item) bool { return r.item.Same(item) }

func (r *report) current() step {
	if len(r.steps) == 0 {
		return step{}
	}
	return r.steps[r.at.Cursor]
}

func (r *report) moveTo(index int) {
	r.at.Cursor = index
	r.at.Clamp(len(r.steps))
	s, before, after := r.current(), "before", "after"
	if s.created {
		before = "no document"
	}
	if s.deleted {
		after = "deleted"
	}
	r.diff.SetDiff(s.diff, before, after)
}

// controls steps through the documents with the arrows, and leaves the page keys to the diff.
func (r *report) controls(first, last []ui.Binding) ui.Controls {
	output := ui.On(keymap.OutcomeOutput, func() { r.showingOutput = !r.showingOutput }).Unless(len(r.Output) == 0, "the script gave no output")
	if r.showingOutput {
		return r.output.Controls(r.env, slices.Concat([]ui.Binding{output.As("documents"), ui.On(keymap.Back, output.Run).Quietly()}, first, last)...)
	}
	s, failures := r.current(), len(r.Failures)
	jump := ui.On(keymap.OutcomeFailures, func() { r.moveTo(0) })
	if s.failure != nil {
		jump = ui.On(keymap.OutcomeFailures, func() { r.moveTo(failures) }).As("changes")
	}
	bindings := slices.Concat(first, []ui.Binding{
		ui.On(keymap.ListOpen, func() { r.env.ShowDocument(s.id) }).Unless(s.id == "" || s.created, "there is no such document yet"),
		jump.Unless(failures == 0, "there are none").Unless(failures == len(r.steps), "there are only failures"),
		output,
	}, last)
	controls := ui.Controls{Bindings: bindings, Scopes: []keymap.Scope{keymap.List}}
	if s.diff != nil {
		controls = ui.DiffControls(r.diff, bindings...)
	}
	controls.Widget = r.update
	return controls
}

func (r *report) update(msg tea.Msg) tea.Cmd {
	key, isKey := msg.(tea.KeyMsg)
	action := r.env.Keys.Lookup(key, keymap.List)
	if isKey && !slices.Contains([]keymap.ID{keymap.ListUp, keymap.ListDown, keymap.ListTop, keymap.ListBottom}, action) && r.current().diff != nil {
		return r.diff.Update(msg)
	}
	if r.at.Key(r.env.Keys, msg, len(r.steps)) {
		r.moveTo(r.at.Cursor)
	}
	return nil
}
