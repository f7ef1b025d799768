package documents

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/keymap"
	"corvid/tui/internal/diff"
	"corvid/tui/internal/ui"
)

// saving is how a save ended: written, with nothing to write, or against another version.
type saving struct {
	written *api.WriteResult
	clash   *clash
}

// clash is a version that was saved while the user was typing theirs.
type clash struct {
	// theirs is nil if the document was deleted.
	theirs *api.Document
	diff   *diff.Diff
	view   *diff.Model
}

func (e *editing) save() {
	if e.stored == nil && e.unanswered != nil {
		e.askToSaveAgain()
	} else {
		e.saveOver(e.stored)
	}
}

// saveOver replaces only the version given. Nil stands for no document.
func (e *editing) saveOver(expected *api.Document) {
	db, put, isNew := e.env.DB, e.fresh, e.stored == nil
	if !isNew {
		put = api.Put{ID: e.stored.ID, DefaultCollection: e.stored.Collection}
	}
	put.JSON, put.Expect = []byte(e.editor.Text()), api.IfAbsent()
	if expected != nil {
		put.Expect = api.IfMatch(expected.ChangeVector)
	}
	ui.Start(e.env, nil, ui.Work[saving]{
		Label: "Saving", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (saving, error) {
			if isNew {
				return create(ctx, db, put)
			}
			return replace(ctx, db, put, expected)
		},
		Done: e.saved,
		Failed: func(_ saving, err error) {
			e.reviewing, e.clash = false, nil
			if fault := (*jsondoc.Error)(nil); errors.As(err, &fault) {
				e.editor.MoveTo(fault.Offset)
				e.editor.SetProblem(fault.Offset, "not saved: "+fault.Message)
				return
			}
			if conflict, conflicted := conflictIn(err); conflicted {
				e.offerConflict(conflict)
				return
			}
			if errors.Is(err, api.ErrOutcomeUnknown) {
				e.unanswered = put.JSON
				e.env.Fail(fmt.Errorf("saving %s: %w", e.subject(), err))
				return
			}
			e.env.Report(fmt.Errorf("not saved: %w", err))
		},
	})
}

// typedID reads the @id of compact JSON.
func typedID(compact []byte) (id string, given bool) {
	raw := jsondoc.Get(compact, "@metadata", "@id")
	return jsondoc.Text(raw), raw != nil
}

func create(ctx context.Context, db api.Database, put api.Put) (saving, error) {
	compact, err := jsondoc.Normalize(put.JSON)
	if err != nil {
		return saving{}, err
	}
	if id, given := typedID(compact); given {
		put.ID = id
	}
	put.DefaultCollection = cmp.Or(put.DefaultCollection, api.CollectionOfID(put.ID))
	written, err := db.Put(ctx, put)
	if errors.Is(err, api.ErrConcurrency) {
		err = fmt.Errorf("%w: choose another @id", err)
	}
	return saving{written: &written}, err
}

func replace(ctx context.Context, db api.Database, put api.Put, expected *api.Document) (saving, error) {
	compact, err := jsondoc.Normalize(put.JSON)
	if err != nil || bytes.Equal(compact, editableJSON(expected)) {
		return saving{}, err
	}
	if id, given := typedID(compact); given && !strings.EqualFold(id, put.ID) {
		return saving{}, fmt.Errorf("an id cannot change from %q to %q: clone the document instead", put.ID, id)
	}
	written, err := db.Put(ctx, put)
	if !errors.Is(err, api.ErrConcurrency) {
		return saving{written: &written}, err
	}
	now, err := db.GetMany(ctx, []string{put.ID})
	if err != nil {
		return saving{}, err
	}
	if bytes.Equal(compact, editableJSON(now[0])) {
		// As when an earlier try was stored, and its answer lost.
		return saving{written: &api.WriteResult{ID: now[0].ID}}, nil
	}
	return saving{clash: &clash{theirs: now[0], diff: diff.Compute(editableJSON(now[0]), compact)}}, nil
}

func (e *editing) saved(outcome saving) {
	e.unanswered = nil
	if e.clash = outcome.clash; e.clash != nil {
		e.clash.view = diff.New(e.env.Styles, e.env.Keys)
		e.clash.view.SetDiff(e.clash.diff, "theirs, stored now", "yours")
		return
	}
	p := e.pane
	p.closeScreen()
	if outcome.written == nil {
		e.env.Notify("Nothing changed")
		return
	}
	notice := "Saved " + outcome.written.ID
	if e.env.Lacks(api.FeatureUndo) {
		notice += ". " + e.env.UndoHint()
	}
	e.env.Notify(notice)
	if e.stored == nil {
		// The newest document is the last of its collection.
		p.focusOn(onGrid)
		p.collections.selected = outcome.written.Collection
		p.listing.showCollectionFrom(outcome.written.Collection, true)
	}
	e.env.Wrote()
}

func (e *editing) clashControls() ui.Controls {
	theirs := e.clash.theirs
	editTheirs := func() {
		text := editableText(*theirs)
		e.env.Do(e.editor.Replace(0, e.editor.Len(), text))
		e.editor.MarkSaved(text)
		e.editor.MoveTo(0)
		e.stored, e.clash, e.changedSince, e.reviewing = theirs, nil, false, false
		e.compare()
	}
	return ui.DiffControls(e.clash.view,
		ui.On(keymap.OverwriteWithMine, func() { e.saveOver(theirs) }),
		ui.On(keymap.OverwriteTheirs, editTheirs).Unless(theirs == nil, "the document was deleted"),
		ui.On(keymap.Back, func() { e.clash, e.changedSince = nil, true }).As("keep editing"),
	)
}

func (e *editing) drawClash(width, height int) string {
	what := "changed"
	if e.clash.theirs == nil {
		what = "deleted"
	}
	return ui.Panel{
		Title: e.stored.ID + " was " + what + " while you were editing", Focused: true,
		Note:    e.env.Styles.Warning.Render("nothing was saved"),
		Content: ui.Fill(e.clash.view),
	}.Draw(e.env.Styles, width, height)
}
