package patches

import (
	"context"
	"errors"
	"strings"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/code"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/editor"
	"corvid/tui/internal/querybox"
	"corvid/tui/internal/state"
	"corvid/tui/internal/ui"
)

// attempt is a patch as it was when the user asked for it. Typing goes on while it runs.
type attempt struct {
	item    state.Item
	request api.PatchRequest
}

// prepare reads the editors. Where something is missing, it says so and puts the cursor there.
func (p *Pane) prepare() (attempt, bool) {
	if p.blank() && !p.deleting && p.query.Example != "" && p.query.LuceneIndex == "" {
		p.query.Set(p.query.Example)
		p.script.Set(p.exampleScript)
	}
	query, err := p.query.Request()
	request, script := api.PatchRequest{Query: query, Delete: p.deleting}, p.script.Text()
	lacking := onOutcome
	switch {
	case err != nil:
		lacking = onParameters
	case p.query.Blank():
		lacking, err = onQuery, errors.New("type a query first, to say which documents to patch")
	case p.deleting:
	case strings.TrimSpace(script) == "":
		if !p.hasUpdate() {
			lacking, err = onScript, errors.New("type a script or commands first, to say what to change")
		}
	case scriptLanguage(script) == editor.JSON:
		request.Commands = script
	default:
		request.Script = script
	}
	if err != nil {
		p.show(newReport(p.env, attempt{item: p.item()}, api.PatchResult{}, err))
		p.focusOn(lacking)
	}
	return attempt{p.item(), request}, err == nil
}

// preview does a dry run, and may then ask to apply it.
func (p *Pane) preview(thenApply bool) {
	a, valid := p.prepare()
	if !valid {
		return
	}
	p.shelf.Remember(a.item)
	if thenApply {
		// Text typed meanwhile must not become the answer to the question.
		p.focusOn(onOutcome)
	}
	p.dryRun(a, thenApply)
}

func (p *Pane) dryRun(a attempt, thenApply bool) {
	env, db := p.env, p.env.DB
	p.listing = false
	ui.Start(env, &p.previewing, ui.Work[*report]{
		Label: a.label("Previewing"),
		Do: func(ctx context.Context, progress api.ProgressFunc) (*report, error) {
			before, err := db.Stats(ctx)
			if err != nil {
				return nil, err
			}
			request := a.request
			request.DryRun, request.Progress = true, progress
			result, err := db.Patch(ctx, request)
			r := newReport(env, a, result, err)
			r.asOf = before.LastEtag
			return r, ctx.Err()
		},
		Done: func(r *report) {
			p.show(r)
			p.checkReport()
			env.Queried()
			// A question that comes late must not take keys that are meant for something else.
			attended := env.HasKeyboard(p) && !r.edited
			switch {
			case attended && a.refusedAsStale(r.problem):
				p.askAboutStale(a, func(a attempt) { p.dryRun(a, thenApply) })
			case attended && r.problem != nil:
				p.pointAt(r.problem)
			case attended && thenApply && p.focus == onOutcome:
				p.confirm(r)
			case !env.HasKeyboard(p):
				env.Notify("The preview is ready: see " + env.Key(keymap.PanePatch) + " Patch")
			}
		},
	})
}

func (a attempt) label(verb string) string {
	if a.request.Query.Wait > 0 {
		return verb + " once the index is ready"
	}
	return verb
}

func (a attempt) refusedAsStale(err error) bool {
	return errors.Is(err, api.ErrStale) && a.request.Query.Wait == 0
}

func (p *Pane) askAboutStale(a attempt, retry func(attempt)) {
	dialog.Ask(p.env, dialog.Question{
		Title: "The index is stale",
		Text:  "It has not taken in every write, so the patch may miss documents. Those that it finds are checked against the query.",
		Verb:  "wait for it", Yes: func() { a.request.Query.Wait = querybox.Patience; retry(a) },
		OtherVerb: "allow stale", Other: func() { a.request.AllowStale = true; retry(a) },
	})
}

// show puts a report in the lower panel, and marks its faults if the texts are still those that ran.
func (p *Pane) show(r *report) {
	p.report, p.listing, r.edited = r, false, !r.about(p.item())
	marks := map[*code.Editor][]editor.Mark{}
	if !r.edited {
		faults := []error{r.problem}
		for i := range r.Failures {
			faults = append(faults, &r.Failures[i])
		}
		for _, fault := range faults {
			if in, offset, placed := placeOf(fault); placed {
				marks[p.editorOf(in)] = append(marks[p.editorOf(in)], editor.Mark{Offset: offset})
			}
		}
	}
	p.query.SetMarks(marks[p.query.Editor]...)
	p.script.SetMarks(marks[p.script]...)
}

func (p *Pane) editorOf(f focus) *code.Editor {
	if f == onScript {
		return p.script
	}
	return p.query.Editor
}

func placeOf(err error) (in focus, offset int, placed bool) {
	if fault, is := errors.AsType[*api.PatchError](err); is {
		if fault.In != api.InQuery {
			in = onScript
		}
		return in, fault.Position.Offset, fault.Position.Line > 0
	}
	if fault, is := errors.AsType[*api.SyntaxError](err); is {
		return onQuery, fault.Position.Offset, true
	}
	return onQuery, 0, false
}

// pointAt puts the cursor where an error can be mended.
func (p *Pane) pointAt(err error) {
	in, offset, placed := placeOf(err)
	if !placed {
		return
	}
	e := p.editorOf(in)
	e.Fault(offset)
	if p.focusOn(in); p.query.Parameters.SeekEmpty(e.Text()[e.Offset():]) {
		p.focus = onParameters
	}
}

// checkReport asks whether anything was written since the preview began. The change feed alone
// cannot tell: it may bring a write that the preview saw.
func (p *Pane) checkReport() {
	db, r := p.env.DB, p.report
	if r == nil || r.written || r.outdated || r.problem != nil {
		return
	}
	ui.Start(p.env, &p.checking, ui.Work[api.Stats]{
		Do:   func(ctx context.Context, _ api.ProgressFunc) (api.Stats, error) { return db.Stats(ctx) },
		Done: func(now api.Stats) { r.outdated = now.LastEtag != r.asOf },
	})
}
