// Package patch changes the documents that a query matches: by commands, by a script, or by deleting
// them. docs/patches.md describes the languages and the guarantees.
//
// The matches are found first and kept with the operation, so that each is patched at most once, also
// across a crash. New versions are computed from a snapshot on all cores; the write then checks that
// what they were computed from is unchanged, and where it is not, computes again inside the transaction.
package patch

import (
	"context"
	"strings"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/patchcode"
	"corvid/query"
)

// Host is the database that patches run on. It is the [api.Patcher].
type Host struct {
	DB *engine.DB
	// Wait does a request's waiting for its index.
	Wait func(context.Context, api.QueryRequest) error
	// Read calls work with a snapshot and the database's indexes.
	Read func(snapshot *engine.Snapshot, work func(query.Source) error) error
}

var _ api.Patcher = Host{}

func (h Host) view(ctx context.Context, work func(query.Source) error) error {
	return h.DB.View(ctx, func(s *engine.Snapshot) error { return h.Read(s, work) })
}

func (h Host) Patch(ctx context.Context, req api.PatchRequest) (api.PatchResult, error) {
	kind := api.OperationPatch
	if req.Delete {
		kind = api.OperationDelete
	}
	return h.begin(ctx, req, kind, nil)
}

// begin has record, if it is given, run in the operation's first transaction.
func (h Host) begin(ctx context.Context, req api.PatchRequest, kind api.OperationKind, record func(*engine.Tx) error) (api.PatchResult, error) {
	code, err := patchcode.Compile(req)
	if err != nil {
		return api.PatchResult{}, err
	}
	r := &run{host: h, req: req, code: code, record: record}
	if err := r.findMatches(ctx); err != nil {
		return r.result, err
	}
	if !req.DryRun {
		r.op = h.DB.BeginOperation(kind, describe(req))
	}
	err = r.proceed(ctx)
	return r.result, err
}

func (h Host) ResumePatch(ctx context.Context, req api.ResumeRequest) (api.PatchResult, error) {
	op, work, err := h.DB.ResumeOperation(ctx, req.Operation)
	if err != nil {
		return api.PatchResult{}, err
	}
	r := &run{host: h, op: op}
	if err := r.restore(work); err != nil {
		return api.PatchResult{}, err
	}
	r.req.Progress, r.req.SkipFailures = req.Progress, r.req.SkipFailures || req.SkipFailures
	if r.code, err = patchcode.Compile(r.req); err == nil {
		err = r.proceed(ctx)
	}
	return r.result, err
}

func (r *run) findMatches(ctx context.Context) error {
	var matches matchWriter
	defer func() { r.matches = matches.list }()
	if id := r.req.ID; id != "" {
		doc, err := r.host.DB.Get(ctx, id)
		matches.add([]byte(doc.ID), doc.Etag)
		r.result.Matched = 1
		return err
	}
	if err := r.host.Wait(ctx, r.req.Query); err != nil {
		return err
	}
	return r.host.view(ctx, func(source query.Source) error {
		found, err := query.Select(ctx, source, r.req.Query, func(id []byte, etag api.Etag) {
			matches.add(id, etag)
			r.result.Matched++
		})
		if r.result.Warnings = found.Warnings; err == nil && found.Stale && !r.req.AllowStale {
			return api.Errorf(api.ErrStale, "index %q is stale, so it may miss documents: wait for it, or allow that", found.Index)
		}
		return err
	})
}

// describe fits a request into the list of operations.
func describe(req api.PatchRequest) string {
	const maxRunes = 200
	if req.Description != "" {
		return req.Description
	}
	text := "Patch " + req.ID + req.Query.Text
	if change := req.Script + req.Commands; req.Delete {
		text = "Delete " + req.ID + req.Query.Text
	} else if change != "" {
		text += " with " + change
	}
	line := []rune(strings.Join(strings.Fields(text), " "))
	if len(line) > maxRunes {
		return string(line[:maxRunes]) + "…"
	}
	return string(line)
}
