package queries

import (
	"cmp"
	"context"
	"errors"

	"corvid/api"
	"corvid/tui/internal/editor"
	"corvid/tui/internal/querybox"
	"corvid/tui/internal/ui"
)

// request fails for a parameter that is not JSON, and moves the cursor there.
func (p *Pane) request() (api.QueryRequest, bool) {
	request, err := p.editor.Request()
	if err != nil {
		p.results.fail(err)
		p.focusOn(onParameters)
	}
	request.Transformer = p.transformer
	return request, err == nil
}

func (p *Pane) run() {
	if p.editor.Blank() {
		if p.editor.Example == "" || p.editor.LuceneIndex != "" {
			p.env.Notify("Type a query first")
			return
		}
		p.editor.Set(p.editor.Example)
	}
	if request, valid := p.request(); valid {
		p.ran = p.item()
		p.shelf.Remember(p.ran)
		p.start("Running the query", request)
	}
}

// wait repeats the query whose results are shown, whatever has been typed since.
func (p *Pane) wait() {
	request := p.results.answer.request
	request.Wait = querybox.Patience
	p.start("Waiting for "+p.results.answer.Index, request)
}

func (p *Pane) explain() {
	r := p.results
	if r.showsPlan() {
		r.showing = showingRows
		return
	}
	r.showing = showingPlan
	if !p.editor.Blank() && (r.answer == nil || !p.item().Same(p.ran)) {
		p.run()
	}
}

func (p *Pane) start(label string, request api.QueryRequest) {
	db := p.env.DB
	// Marks and the language are about the text that ran, and typing goes on meanwhile.
	unchanged := func() bool { return p.editor.Text() == request.Text && p.editor.LuceneIndex == request.LuceneIndex }
	p.editor.SetMarks()
	ui.Start(p.env, &p.running, ui.Work[answer]{
		Label: label,
		Do:    func(ctx context.Context, _ api.ProgressFunc) (answer, error) { return ask(ctx, db, request) },
		Done: func(a answer) {
			p.results.show(a)
			p.env.Queried()
			if unchanged() {
				p.editor.Language = cmp.Or(a.Language, p.editor.Language)
				p.editor.SetMarks(warningMarks(a.Warnings)...)
			}
		},
		Failed: func(_ answer, err error) {
			// Stale rows are better than none.
			if errors.Is(err, context.Canceled) || errors.Is(err, api.ErrUnreachable) || errors.Is(err, api.ErrStale) && request.Wait > 0 {
				p.env.Report(err)
				return
			}
			p.results.fail(err)
			if unchanged() {
				p.pointAt(err)
			}
		},
	})
}

// pointAt puts the cursor where an error can be mended.
func (p *Pane) pointAt(err error) {
	fault, placed := errors.AsType[*api.SyntaxError](err)
	if !placed {
		return
	}
	p.focus = onEditor
	p.editor.Fault(fault.Position.Offset)
	if p.editor.Parameters.SeekEmpty(p.editor.Text()[p.editor.Offset():]) {
		p.focus = onParameters
	}
}

// warningMarks only point: the results panel has room for the words.
func warningMarks(warnings []api.Warning) (marks []editor.Mark) {
	for _, warning := range warnings {
		if warning.Position.Line > 0 {
			marks = append(marks, editor.Mark{Offset: warning.Position.Offset, Warning: true})
		}
	}
	return marks
}

func (p *Pane) makePatch() {
	if request, valid := p.request(); valid {
		p.env.DraftPatch(request)
	}
}

func (p *Pane) makeIndex() {
	request, valid := p.request()
	if !valid {
		return
	}
	db := p.env.DB
	ui.Start(p.env, nil, ui.Work[api.IndexDefinition]{
		Label: "Drafting an index", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (api.IndexDefinition, error) {
			return db.SuggestIndex(ctx, request)
		},
		Done: p.env.DraftIndex,
		Failed: func(_ api.IndexDefinition, err error) {
			p.env.Report(err)
			p.pointAt(err)
		},
	})
}
