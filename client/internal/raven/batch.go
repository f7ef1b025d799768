package raven

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"net/http"
	"strings"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/patchcode"
	"corvid/internal/wire"
)

func (d *database) Put(ctx context.Context, put api.Put) (api.WriteResult, error) {
	return d.one(ctx, put)
}

func (d *database) Delete(ctx context.Context, del api.Delete) (api.WriteResult, error) {
	result, err := d.one(ctx, del)
	if err == nil && !result.Existed {
		err = noDocument(del.ID)
	}
	return result, err
}

func (d *database) one(ctx context.Context, command api.Command) (api.WriteResult, error) {
	done, err := d.Batch(ctx, api.Batch{Commands: []api.Command{command}})
	if err != nil {
		return api.WriteResult{}, err
	}
	return done.Results[0], nil
}

// Batch first reads the documents that it names, since RavenDB neither keeps a document's collection
// for a put without one nor says what a write replaced.
func (d *database) Batch(ctx context.Context, batch api.Batch) (api.BatchResult, error) {
	if len(batch.Commands) == 1 {
		if patch, ok := batch.Commands[0].(api.DocumentPatch); ok && patch.CreateIfMissing == nil {
			result, err := d.patchDocument(ctx, patch, batch.DryRun)
			return api.BatchResult{Results: []api.WriteResult{result}}, err
		}
	}
	if batch.DryRun {
		return api.BatchResult{}, api.Errorf(api.ErrUnavailable, "RavenDB can try a single patch without writing, but no other batch")
	}
	ids, needsBodies := targetsOf(batch.Commands)
	known, err := d.loadForWriting(ctx, ids, !needsBodies)
	if err != nil {
		return api.BatchResult{}, err
	}
	ctx, cancel := context.WithCancel(ctx) // ends the downloads that a restore has begun
	defer cancel()
	p := &plan{known: known}
	for _, command := range batch.Commands {
		if restore, restoring := command.(api.VersionRestore); restoring {
			err = d.planRestore(ctx, p, restore)
		} else {
			err = p.add(command)
		}
		if err != nil {
			return api.BatchResult{}, err
		}
	}
	return d.carryOut(ctx, p)
}

func (d *database) carryOut(ctx context.Context, p *plan) (api.BatchResult, error) {
	answers, err := d.send(ctx, p)
	switch {
	case errors.Is(err, api.ErrConcurrency):
		return api.BatchResult{}, cmp.Or(d.failedExpectation(ctx, p, err), err)
	case err != nil && len(p.patches) == 1:
		return api.BatchResult{}, d.blame(ctx, p.patches[0], "", err)
	case err != nil:
		return api.BatchResult{}, d.blame(ctx, new(patchcode.Code), "", err)
	}
	done := api.BatchResult{Results: make([]api.WriteResult, len(p.steps))}
	for i, step := range p.steps {
		if done.Results[i] = step.result; step.answer >= 0 {
			if err := complete(&done.Results[i], p.commands[step.answer], answers[step.answer], step.resolves); err != nil {
				return done, err
			}
		}
		if last := step.answer + step.further; step.further > 0 {
			var final api.WriteResult
			if err := complete(&final, p.commands[last], answers[last], false); err != nil {
				return done, err
			}
			done.Results[i].ChangeVector, done.Results[i].Etag = final.ChangeVector, final.Etag
		}
	}
	return done, nil
}

func (d *database) send(ctx context.Context, p *plan) ([]wire.CommandResult, error) {
	if len(p.commands) == 0 {
		return nil, nil
	}
	request := write(http.MethodPost, "/bulk_docs", wire.Batch{Commands: p.commands})
	if len(p.uploads) > 0 {
		parts := []formPart{{"Content-Type: application/json", bytes.NewReader(request.Body)}}
		for _, upload := range p.uploads {
			parts = append(parts, formPart{"Command-Type: AttachmentStream", upload})
		}
		request.Body = nil
		request.Header, request.Content = multipart("mixed", parts)
	}
	reply, err := ask[wire.BatchResults](ctx, d.server, request)
	if err == nil && len(reply.Results) != len(p.commands) {
		err = api.Errorf(api.ErrOutcomeUnknown, "the server answered %d commands with %d results, so check whether the change was made", len(p.commands), len(reply.Results))
	}
	return reply.Results, err
}

// failedExpectation finds which one it was, which older servers do not say. It is nil if it cannot tell.
func (d *database) failedExpectation(ctx context.Context, p *plan, reported error) error {
	if clash, ok := errors.AsType[*api.ConcurrencyError](reported); ok && clash.Actual != clash.Expected {
		return clash
	}
	var ids []string
	for _, command := range p.commands {
		if command.ChangeVector != nil && command.Name == "" {
			ids = append(ids, command.ID)
		}
	}
	now, _ := d.load(ctx, ids, true)
	for _, command := range p.commands {
		if now == nil || command.ChangeVector == nil || command.Name != "" {
			continue
		}
		if err := checkExpectation(command.ID, command.Expectation(), now[fold(command.ID)]); err != nil {
			return err
		}
	}
	return nil
}

func checkExpectation(id string, expect api.Expectation, now *api.Document) error {
	var actual api.ChangeVector
	if now != nil {
		actual = now.ChangeVector
	}
	if expect.Checked && expect.ChangeVector != actual {
		return &api.ConcurrencyError{ID: id, Expected: expect.ChangeVector, Actual: actual}
	}
	return nil
}

// complete adds what only the server knows to a result.
func complete(result *api.WriteResult, command wire.Command, answer wire.CommandResult, resolves bool) (err error) {
	result.ID = cmp.Or(result.ID, answer.MetaID, answer.ID, command.ID)
	result.Collection = cmp.Or(answer.MetaCollection, result.Collection)
	result.ChangeVector = cmp.Or(answer.DestinationDocumentChangeVector, answer.DocumentChangeVector, answer.MetaChangeVector, answer.ChangeVector)
	result.Etag, result.LastModified = etagOf(result.ChangeVector), draft.Time(cmp.Or(answer.MetaLastModified, answer.LastModified))
	switch command.Type {
	case wire.CommandDelete:
		result.Existed = resolves || answer.Deleted != nil && *answer.Deleted
	case wire.CommandForceRevision:
		result.Existed = answer.RevisionCreated != nil && !*answer.RevisionCreated
	case wire.CommandPatch:
		result.Patch.Status = patchStatusOf(answer.PatchStatus)
		result.Patch.After, err = documentOrNil(answer.ModifiedDocument)
	case wire.CommandAttachmentPut, wire.CommandAttachmentCopy, wire.CommandAttachmentMove:
		result.Attachment = api.Attachment{Name: cmp.Or(command.DestinationName, command.Name), Hash: answer.Hash}
		if answer.ContentType != nil && answer.Size != nil {
			result.Attachment.ContentType, result.Attachment.Size = *answer.ContentType, *answer.Size
		}
		if command.Type == wire.CommandAttachmentMove && !strings.EqualFold(command.ID, command.DestinationID) {
			result.Source = &api.WriteResult{ID: command.ID, ChangeVector: answer.DocumentChangeVector, Etag: etagOf(answer.DocumentChangeVector), Existed: true}
		}
	default:
	}
	return err
}

type formPart struct {
	// header is of ours, and never holds a user's text.
	header  string
	content io.Reader
}

// multipart reads the parts one after another as the request is sent.
func multipart(kind string, parts []formPart) (http.Header, io.Reader) {
	boundary := rand.Text()
	var pieces []io.Reader
	for _, part := range parts {
		pieces = append(pieces, strings.NewReader("--"+boundary+"\r\n"+part.header+"\r\n\r\n"), part.content, strings.NewReader("\r\n"))
	}
	return http.Header{"Content-Type": {"multipart/" + kind + "; boundary=" + boundary}},
		io.MultiReader(append(pieces, strings.NewReader("--"+boundary+"--\r\n"))...)
}
