package raven

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strconv"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/patchcode"
	"corvid/internal/wire"
)

func patchStatusOf(status wire.PatchStatus) api.PatchStatus {
	for own, theirs := range wire.PatchStatuses {
		if theirs == status {
			return own
		}
	}
	return api.PatchChanged
}

func compileDocumentPatch(patch api.DocumentPatch) (code *patchcode.Code, body wire.DocumentPatch, err error) {
	compile := func(script api.Script, commands string) (*patchcode.Code, error) {
		return patchcode.Compile(api.PatchRequest{ID: patch.ID, Script: script.Text, Commands: commands, Query: api.QueryRequest{Parameters: script.Args}})
	}
	if code, err = compile(patch.Script, patch.Commands); err != nil {
		return nil, body, err
	}
	if body.Patch = scriptOf(code, patch.Script.Text); patch.IfMissing.Text != "" {
		creating, err := compile(patch.IfMissing, "")
		if err != nil {
			return nil, body, err
		}
		body.PatchIfMissing = scriptOf(creating, patch.IfMissing.Text)
	}
	return code, body, nil
}

// patch adds one of several commands of a batch.
func (p *plan) patch(c api.DocumentPatch) error {
	code, body, err := compileDocumentPatch(c)
	if err != nil {
		return err
	} else if c.SkipOnMismatch && checkExpectation(c.ID, c.Expect, p.known[fold(c.ID)]) != nil {
		// RavenDB's batches cannot skip, so a change after this check fails the batch.
		p.steps = append(p.steps, step{result: api.WriteResult{ID: c.ID, Patch: &api.PatchOutcome{Status: api.PatchSkipped}}, answer: -1})
		return nil //nolint:nilerr // The mismatch is an outcome.
	}
	command := wire.Command{
		Type: wire.CommandPatch, CommandTarget: target(c.ID, c.Expect), Patch: body.Patch, PatchIfMissing: body.PatchIfMissing, ReturnDocument: c.ReturnDocuments,
	}
	result := p.about(c.ID)
	if result.Patch = new(api.PatchOutcome); c.ReturnDocuments {
		result.Patch.Before = p.known[fold(c.ID)]
	}
	created := api.Document{ID: c.ID}
	if c.CreateIfMissing != nil {
		parts, err := draft.OfPut(api.Put{ID: c.ID, JSON: c.CreateIfMissing})
		if err != nil {
			return err
		}
		created.Collection, created.Body, created.Metadata = cmp.Or(parts.Collection, api.EmptyCollection), parts.Body, parts.Metadata
		command.CreateIfMissing = storedJSON(created)
	}
	if !result.Existed && (c.CreateIfMissing != nil || c.IfMissing.Text != "") {
		p.known[fold(c.ID)] = &created
	} else if result.Existed {
		// Its content is no longer known, so no later put can be taken for unchanged.
		patched := *p.known[fold(c.ID)]
		patched.Body, p.known[fold(c.ID)] = nil, &patched
	}
	p.push(result, command)
	p.patches = append(p.patches, code)
	return nil
}

// patchDocument uses the route for one document, which can do more than a command of a batch.
func (d *database) patchDocument(ctx context.Context, patch api.DocumentPatch, dryRun bool) (api.WriteResult, error) {
	code, body, err := compileDocumentPatch(patch)
	if err != nil {
		return api.WriteResult{}, err
	}
	return d.sendPatch(ctx, code, body, patch, dryRun)
}

// sendPatch takes only the id and the options from patch.
func (d *database) sendPatch(ctx context.Context, code *patchcode.Code, body wire.DocumentPatch, patch api.DocumentPatch, dryRun bool) (result api.WriteResult, err error) {
	result = api.WriteResult{ID: patch.ID, Patch: new(api.PatchOutcome)}
	request := write(http.MethodPatch, "/docs", body,
		"id", patch.ID, "debug", "true", "test", strconv.FormatBool(dryRun), "skipPatchIfChangeVectorMismatch", strconv.FormatBool(patch.SkipOnMismatch))
	if request.Writes = !dryRun; patch.Expect.Checked {
		request.Header = http.Header{"If-Match": {strconv.Quote(string(patch.Expect.ChangeVector))}}
	}
	if patch.ReturnDocuments {
		before, err := d.GetMany(ctx, []string{patch.ID})
		if err != nil {
			return result, err
		}
		result.Patch.Before = before[0]
	}
	reply, err := d.open(ctx, request)
	switch {
	case isAbsent(err):
		result.Patch.Status = api.PatchMissing
		return result, nil
	case errors.Is(err, api.ErrConcurrency):
		return result, cmp.Or(d.failedExpectation(ctx, &plan{commands: []wire.Command{{CommandTarget: target(patch.ID, patch.Expect)}}}, err), err)
	case err != nil:
		return result, d.blame(ctx, code, patch.ID, err)
	}
	patched, err := decode[wire.DocumentPatched](reply, request.Writes)
	if err != nil {
		return result, err
	} else if reply.StatusCode == http.StatusNotModified {
		patched.Status = wire.PatchSkipped
	}
	result.Patch.Status, result.Existed = patchStatusOf(patched.Status), patched.Status != wire.PatchCreated
	result.Collection, result.ChangeVector, result.Etag, result.LastModified = patched.Collection, patched.ChangeVector, etagOf(patched.ChangeVector), draft.Time(patched.LastModified)
	if patched.Debug != nil && len(patched.Debug.Info) > 0 {
		result.Patch.Output = patched.Debug.Info
	}
	if patch.ReturnDocuments {
		if result.Patch.After, err = documentOrNil(patched.ModifiedDocument); result.Patch.After != nil {
			result.Patch.After.ID = cmp.Or(result.Patch.After.ID, patch.ID)
		}
	}
	return result, err
}
