package raven

import (
	"bytes"
	"cmp"
	"io"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/patchcode"
	"corvid/internal/wire"
)

// plan is a batch in RavenDB's commands.
type plan struct {
	// known has the named documents by folded id, as the commands so far leave them.
	known    map[string]*api.Document
	commands []wire.Command
	uploads  []io.Reader
	steps    []step
	// patches are those of the commands, to explain a failure with.
	patches []*patchcode.Code
}

// step is one of the caller's commands.
type step struct {
	// result is as much as is known beforehand, and answer the place of the rest, or negative.
	result api.WriteResult
	answer int
	// further counts the commands after that one that belong to the step. The last gives the change vector.
	further int
	// resolves marks the delete of a document in conflict, which RavenDB counts as missing.
	resolves bool
}

func isGenerated(id string) bool {
	return strings.TrimSpace(id) == "" || strings.HasSuffix(id, "/") || strings.HasSuffix(id, "|")
}

func targetsOf(commands []api.Command) (ids []string, needsBodies bool) {
	for _, command := range commands {
		switch c := command.(type) {
		case api.Put:
			ids, needsBodies = append(ids, c.ID), needsBodies || c.SkipUnchanged
		case api.Delete:
			ids = append(ids, c.ID)
		case api.DocumentPatch:
			ids, needsBodies = append(ids, c.ID), needsBodies || c.ReturnDocuments
		case api.AttachmentUpload:
			ids = append(ids, c.ID)
		case api.AttachmentDelete:
			ids = append(ids, c.ID)
		case api.AttachmentCopy:
			ids = append(ids, c.ID, c.ToID)
		case api.VersionRestore:
			ids = append(ids, c.ID)
		case api.KeepRevision:
			ids = append(ids, c.ID)
		}
	}
	return slices.DeleteFunc(ids, isGenerated), needsBodies
}

func target(id string, expect api.Expectation) wire.CommandTarget {
	if !expect.Checked {
		return wire.CommandTarget{ID: id}
	}
	return wire.CommandTarget{ID: id, ChangeVector: &expect.ChangeVector}
}

// replacing checks a conflict's vector against what was just read, since RavenDB refuses any for a document in conflict.
func (p *plan) replacing(id string, expect api.Expectation) wire.CommandTarget {
	if old := p.known[fold(id)]; old != nil && old.Conflicted && expect == api.IfMatch(old.ChangeVector) {
		return wire.CommandTarget{ID: id}
	}
	return target(id, expect)
}

// about starts the result of a command on a document.
func (p *plan) about(id string) api.WriteResult {
	if doc := p.known[fold(id)]; doc != nil && !isGenerated(id) {
		return api.WriteResult{ID: doc.ID, Collection: doc.Collection, Existed: true}
	}
	return api.WriteResult{}
}

func (p *plan) push(result api.WriteResult, command wire.Command) {
	p.steps, p.commands = append(p.steps, step{result: result, answer: len(p.commands)}), append(p.commands, command)
}

func (p *plan) add(command api.Command) error {
	switch c := command.(type) {
	case api.Put:
		parts, err := draft.OfPut(c)
		if err != nil {
			return err
		}
		return p.put(parts, c)
	case api.Delete:
		p.push(p.about(c.ID), wire.Command{Type: wire.CommandDelete, CommandTarget: p.replacing(c.ID, c.Expect)})
		old := p.known[fold(c.ID)]
		p.steps[len(p.steps)-1].resolves = old != nil && old.Conflicted
		delete(p.known, fold(c.ID))
	case api.DeletePrefix:
		if c.Prefix == "" {
			return api.Errorf(api.ErrInvalid, "a delete by prefix needs a prefix")
		}
		p.push(api.WriteResult{}, wire.Command{Type: wire.CommandDelete, CommandTarget: wire.CommandTarget{ID: c.Prefix}, IDPrefixed: true})
		for id := range p.known {
			if strings.HasPrefix(id, fold(c.Prefix)) {
				delete(p.known, id)
			}
		}
	case api.DocumentPatch:
		return p.patch(c)
	case api.KeepRevision:
		if p.known[fold(c.ID)] == nil {
			return noDocument(c.ID)
		}
		p.push(p.about(c.ID), wire.Command{Type: wire.CommandForceRevision, CommandTarget: wire.CommandTarget{ID: c.ID}})
	case api.AttachmentUpload:
		return p.upload(c)
	case api.AttachmentDelete:
		p.guard(c.ID, c.Expect)
		result := p.about(c.ID)
		result.Existed = hasAttachment(p.known[fold(c.ID)], c.Name)
		p.push(result, wire.Command{Type: wire.CommandAttachmentDelete, CommandTarget: wire.CommandTarget{ID: c.ID}, Name: c.Name})
	case api.AttachmentCopy:
		return p.copyAttachment(c)
	default:
		return api.Errorf(api.ErrInvalid, "%T is no command of a batch", command)
	}
	return nil
}

// put takes only the options from c.
func (p *plan) put(parts draft.Draft, c api.Put) error {
	doc := api.Document{ID: parts.ID, Body: parts.Body, Metadata: parts.Metadata}
	result := p.about(doc.ID)
	if doc.Collection = cmp.Or(result.Collection, parts.Collection, c.DefaultCollection, api.EmptyCollection); result.Existed {
		old := p.known[fold(doc.ID)]
		if parts.Collection != "" && !strings.EqualFold(parts.Collection, old.Collection) {
			return api.Errorf(api.ErrInvalid, "document %q is in collection %q and cannot move to %q; delete it first", old.ID, old.Collection, parts.Collection)
		}
		if c.SkipUnchanged && !old.Conflicted && bytes.Equal(old.Body, doc.Body) && bytes.Equal(old.Metadata, doc.Metadata) {
			result.ChangeVector, result.Etag, result.LastModified = old.ChangeVector, old.Etag, old.LastModified
			p.steps = append(p.steps, step{result: result, answer: -1})
			return checkExpectation(doc.ID, c.Expect, old)
		}
		doc.ID, doc.Attachments = old.ID, old.Attachments
	}
	result.Collection = doc.Collection
	p.push(result, wire.Command{Type: wire.CommandPut, CommandTarget: p.replacing(blankless(doc.ID), c.Expect), Document: storedJSON(doc)})
	p.known[fold(doc.ID)] = &doc
	return nil
}

// blankless gives the one spelling of "no id" that every version takes.
func blankless(id string) string {
	if strings.TrimSpace(id) == "" {
		return ""
	}
	return id
}

// guard checks a document's change vector with a patch that does nothing. On a command for an
// attachment, RavenDB would compare it with the attachment's own.
func (p *plan) guard(id string, expect api.Expectation) {
	if expect.Checked {
		p.commands = append(p.commands, wire.Command{Type: wire.CommandPatch, CommandTarget: target(id, expect), Patch: wire.PatchScript{Script: "return;"}})
	}
}

func hasAttachment(doc *api.Document, name string) bool {
	return doc != nil && slices.ContainsFunc(doc.Attachments, func(a api.Attachment) bool { return strings.EqualFold(a.Name, name) })
}

func (p *plan) upload(c api.AttachmentUpload) error {
	command := wire.Command{Type: wire.CommandAttachmentPut, CommandTarget: wire.CommandTarget{ID: c.ID}, Name: c.Name, ContentType: c.ContentType}
	if err := cmp.Or(draft.CheckAttachmentName(c.Name), draft.CheckName("the content type", c.ContentType)); err != nil {
		return err
	} else if p.known[fold(c.ID)] == nil {
		return noDocument(c.ID)
	}
	if c.Expect == api.IfAbsent() {
		command.CommandTarget = target(c.ID, c.Expect)
	} else {
		p.guard(c.ID, c.Expect)
	}
	p.push(p.about(c.ID), command)
	p.uploads = append(p.uploads, c.Content)
	return nil
}

func (p *plan) copyAttachment(c api.AttachmentCopy) error {
	for _, id := range []string{c.ID, c.ToID} {
		if p.known[fold(id)] == nil {
			return noDocument(id)
		}
	}
	command := wire.Command{Type: wire.CommandAttachmentCopy, CommandTarget: wire.CommandTarget{ID: c.ID}, Name: c.Name, DestinationID: c.ToID, DestinationName: c.ToName}
	if c.Move {
		command.Type = wire.CommandAttachmentMove
	}
	p.guard(c.ID, c.Expect)
	p.push(p.about(c.ToID), command)
	return draft.CheckAttachmentName(c.ToName)
}
