package raven

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/patchcode"
	"corvid/internal/wire"
	"corvid/query"
)

const (
	// maxDetails bounds the list that the server keeps in memory, by which changes are counted.
	maxDetails     = 100_000
	listedFailures = 100
	listedOutput   = 1000
)

// patching is one run of a patch.
type patching struct {
	db     *database
	req    api.PatchRequest
	code   *patchcode.Code
	script wire.PatchScript
	// selection gives the matches, and matches is it without any update clause.
	selection query.Translation
	matches   statement
	result    api.PatchResult
}

func (d *database) Patch(ctx context.Context, req api.PatchRequest) (api.PatchResult, error) {
	code, err := patchcode.Compile(req)
	if err != nil {
		return api.PatchResult{}, err
	}
	p := &patching{db: d, req: req, code: code, script: scriptOf(code, req.Script)}
	if req.ID != "" {
		err = p.byID(ctx)
	} else if err = p.selectMatches(ctx); err == nil && p.result.Matched > 0 {
		err = p.byQuery(ctx)
	}
	return p.result, err
}

func (p *patching) byID(ctx context.Context) error {
	docs, err := p.db.GetMany(ctx, []string{p.req.ID})
	if err != nil {
		return err
	} else if docs[0] == nil {
		return noDocument(p.req.ID)
	} else if err := checkExpectation(docs[0].ID, p.req.Expect, docs[0]); err != nil {
		return err
	}
	p.result.Matched = 1
	return p.oneByOne(ctx, []string{docs[0].ID})
}

func (p *patching) selectMatches(ctx context.Context) (err error) {
	if p.selection, err = p.db.translate(ctx, p.req.Query); err != nil {
		return err
	}
	t := &p.selection
	single := strings.HasPrefix(t.Answer, "Single")
	if t.Projects || t.Answer != "" && !single && !strings.HasPrefix(t.Answer, "First") {
		return api.Errorf(api.ErrInvalid, "the query must give whole documents")
	} else if t.Sifts {
		return api.Errorf(api.ErrUnavailable, "RavenDB cannot change documents by a query that has a filter clause, or compares two fields")
	}
	if skip, take, asked := pageAsked(p.req.Query, *t); asked {
		t.Paging = limitClause(skip, take)
	}
	t.Text = t.Head + t.Paging
	p.matches = statementOf(*t, p.req.Query.Wait)
	count, summary, err := p.db.count(ctx, *t, p.matches)
	if single && count > 1 {
		return api.Errorf(api.ErrInvalid, "%s found more than one element", t.Answer)
	}
	if err == nil && summary.IsStale && !p.req.AllowStale {
		return api.Errorf(api.ErrStale, "index %q is stale, so the patch might miss documents", summary.IndexName)
	} else if summary.IsStale {
		p.warn("index %s is stale, and RavenDB does not check its matches against the query again", summary.IndexName)
	}
	p.result.Matched = count
	return err
}

func (p *patching) warn(format string, args ...any) {
	p.result.Warnings = append(p.result.Warnings, api.Warning{Message: fmt.Sprintf(format, args...)})
}

func (p *patching) byQuery(ctx context.Context) error {
	switch {
	case p.req.DryRun:
		return p.preview(ctx)
	case p.req.SkipFailures && !p.req.Delete:
		// RavenDB's own operation ends at the first failure.
		ids, err := p.matchedIDs(ctx, 0)
		if p.result.Matched = len(ids); err != nil {
			return err
		}
		return p.oneByOne(ctx, ids)
	}
	return p.asOperation(ctx)
}

// matchedIDs gives each once. A limit of zero is none.
func (p *patching) matchedIDs(ctx context.Context, limit int) (ids []string, err error) {
	seen, s := map[string]bool{}, p.matches
	collect := func(result []byte) error {
		id := jsondoc.Text(jsondoc.Get(result, "@metadata", "@id"))
		if id == "" {
			return api.Errorf(api.ErrInvalid, "the query must give whole documents, not the results of a reduce")
		} else if !seen[id] && (limit == 0 || len(ids) < limit) {
			seen[id], ids = true, append(ids, id)
		}
		return nil
	}
	switch s.metadataOnly = true; {
	case !pageable(p.selection):
		_, err = p.db.run(ctx, s, collect)
	case limit > 0:
		_, err = p.db.run(ctx, s.page(0, limit), collect)
	default:
		_, err = p.db.stream(ctx, s, collect)
	}
	return ids, err
}

func (p *patching) oneByOne(ctx context.Context, ids []string) error {
	for i, id := range ids {
		err := p.one(ctx, id)
		if failure, ok := errors.AsType[*api.PatchError](err); ok {
			if p.result.Failed++; len(p.result.Failures) < listedFailures {
				p.result.Failures = append(p.result.Failures, *failure)
			}
			if p.req.DryRun || p.req.SkipFailures {
				err = nil
			}
		}
		if err == nil && p.req.PerSecond > 0 && !p.req.DryRun {
			err = pause(ctx, time.Second/time.Duration(p.req.PerSecond))
		}
		if err != nil {
			return err
		}
		p.req.Progress.Report(i+1, len(ids))
	}
	return nil
}

func (p *patching) one(ctx context.Context, id string) error {
	if p.req.DryRun {
		return p.tryOn(ctx, id)
	} else if p.req.Delete {
		deleted, err := p.db.Delete(ctx, api.Delete{ID: id, Expect: p.req.Expect})
		if err == nil {
			p.note(api.PatchDetail{ID: id, Changed: deleted.Existed}, nil)
		}
		return err
	}
	written, err := p.db.sendPatch(ctx, p.code, wire.DocumentPatch{Patch: p.script}, api.DocumentPatch{ID: id, Expect: p.req.Expect}, false)
	if status := written.Patch.Status; err == nil {
		p.note(api.PatchDetail{ID: id, Changed: status == api.PatchChanged, Skipped: status == api.PatchMissing, ChangeVector: written.ChangeVector}, written.Patch.Output)
	}
	return err
}

func (p *patching) note(detail api.PatchDetail, output []string) {
	r := &p.result
	switch {
	case detail.Skipped:
		r.Skipped++
	case detail.Changed:
		r.Changed++
	default:
		r.Unchanged++
	}
	if r.Output = append(r.Output, output[:min(len(output), listedOutput-len(r.Output))]...); p.req.Details {
		r.Details = append(r.Details, detail)
	}
}

// update puts the script into a query. It must come out again whole, or else a brace in it has ended the clause.
func (p *patching) update(head, paging string) (wire.PatchQuery, error) {
	body := wire.Query{Query: head + "update {\n" + p.script.Script + "\n}\n" + paging, QueryParameters: p.script.Values}
	for name, value := range p.selection.Parameters {
		body.QueryParameters[name] = value
	}
	if update, err := query.UpdateOf(api.QueryRequest{Text: body.Query, Parameters: body.QueryParameters}); err != nil || update.Body.Source != "\n"+p.script.Script+"\n" {
		return wire.PatchQuery{}, api.Errorf(api.ErrUnavailable, "the script cannot stand in RQL's update clause (%v): write a regular expression that has a brace or a quote as new RegExp(…)", err)
	}
	return wire.PatchQuery{Query: body}, nil
}

func (p *patching) asOperation(ctx context.Context) error {
	request := write(http.MethodDelete, "/queries", wire.Query{Query: p.matches.text, QueryParameters: p.matches.parameters})
	if !p.req.Delete {
		body, err := p.update(p.selection.Head, p.selection.Paging)
		if err != nil {
			return err
		}
		request = write(http.MethodPatch, "/queries", body)
	}
	detailed := p.req.Details || p.result.Matched <= maxDetails
	request.Query = params("allowStale", strconv.FormatBool(p.req.AllowStale), "details", strconv.FormatBool(detailed))
	if !p.req.AllowStale {
		request.Query.Set("staleTimeout", wire.TimeSpan(cmp.Or(p.matches.wait, autoIndexWait)))
	}
	if p.req.PerSecond > 0 {
		request.Query.Set("maxOpsPerSec", decimal(p.req.PerSecond))
	}
	running, err := p.db.start(ctx, request)
	if err != nil {
		return p.db.blame(ctx, p.code, "", err)
	}
	done, err := await[wire.BulkResult](ctx, running, p.req.Progress)
	if err != nil {
		p.result.Changed, p.result.Untried = running.processed, running.processed
		p.warn("the operation did not finish: matches may have been changed before that, and running it again changes them again")
		return p.db.blame(ctx, p.code, "", err)
	}
	for _, detail := range done.Details {
		skipped := detail.Status == wire.PatchSkipped || detail.Status == wire.PatchDocumentMissing
		p.note(api.PatchDetail{ID: detail.ID, ChangeVector: detail.ChangeVector, Skipped: skipped, Changed: !skipped && detail.Status != wire.PatchNotModified}, nil)
	}
	if r := &p.result; len(done.Details) == 0 {
		if r.Changed = done.Total; !p.req.Delete && r.Changed > 0 {
			r.Untried = r.Changed
			p.warn("RavenDB did not say which matches stayed the same, so all are counted as changed")
		}
	}
	p.result.Matched = p.result.Changed + p.result.Unchanged + p.result.Skipped
	p.req.Progress.Report(p.result.Matched, p.result.Matched)
	return nil
}
