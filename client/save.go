package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"corvid/api"
)

// step is one command of a save.
type step struct {
	command api.Command
	// of is the entity that it concerns, if it is known beforehand, and write is set if it is that entity's put.
	of    *tracked
	write *write
}

// HasChanges reports whether a save would send anything, or fail for a fault in an entity.
func (s *Session) HasChanges() bool {
	for _, t := range s.entities {
		if w, err := t.write(false); w != nil || err != nil || len(t.commands) > 0 {
			return true
		}
	}
	return len(s.deletes)+len(s.deferred) > 0
}

// SaveChanges sends all changes as one batch, of which all is applied or nothing: first the deletes, then
// the entities that are new or changed, then patches and deferred commands. Without changes it makes no
// request. After an error the session is as it was.
func (s *Session) SaveChanges(ctx context.Context) error {
	steps, err := s.steps()
	if len(steps) == 0 || err != nil {
		return err
	}
	var batch api.Batch
	for _, step := range steps {
		batch.Commands = append(batch.Commands, step.command)
	}
	result, err := s.request().Batch(ctx, batch)
	if err != nil {
		return err
	}
	s.deletes, s.deferred = nil, nil
	for i, step := range steps {
		err = errors.Join(err, s.absorb(step, result.Results[i]))
	}
	if err != nil {
		return fmt.Errorf("the changes are saved, but: %w", err)
	}
	return nil
}

func (s *Session) steps() (steps []step, err error) {
	for _, d := range s.deletes {
		command := api.Delete{ID: d.id}
		if d.of != nil {
			command.Expect = d.of.expectation(s.OptimisticConcurrency && !d.of.isNew())
		}
		steps = append(steps, step{command: command})
	}
	for _, t := range slices.SortedFunc(maps.Values(s.entities), func(a, b *tracked) int { return a.order - b.order }) {
		w, err := t.write(s.OptimisticConcurrency)
		if err != nil {
			return nil, err
		}
		// The first command that touches the document carries the check.
		expect := t.expectation(s.OptimisticConcurrency)
		if w != nil {
			steps, expect = append(steps, step{w.put, t, w}), api.Expectation{}
		}
		for _, p := range t.commands {
			command, err := s.prepare(p, expect)
			if err != nil {
				return nil, err
			}
			steps, expect = append(steps, step{command: command, of: t}), api.Expectation{}
		}
	}
	for _, p := range s.deferred {
		command, err := s.prepare(p, api.Expectation{})
		if err != nil {
			return nil, err
		}
		steps = append(steps, step{command: command})
	}
	return steps, nil
}

func (s *Session) prepare(p pending, expect api.Expectation) (api.Command, error) {
	switch command := p.command.(type) {
	case api.AttachmentUpload:
		if command.Expect = cmp.Or(command.Expect, expect); p.content == nil {
			return command, nil
		}
		command.Content = p.content
		return command, p.content.rewind(command.Name)
	case api.AttachmentDelete:
		command.Expect = cmp.Or(command.Expect, expect)
		return command, nil
	case api.DocumentPatch:
		command.ReturnDocuments = s.byID[fold(command.ID)] != nil
		return command, nil
	}
	return p.command, nil
}

// absorb brings the session up to date with what one command did.
func (s *Session) absorb(step step, result api.WriteResult) error {
	t := step.of
	if t == nil {
		return s.absorbDeferred(step.command, result)
	}
	t.commands = nil
	named := func(name string) func(api.Attachment) bool {
		return func(a api.Attachment) bool { return strings.EqualFold(a.Name, name) }
	}
	switch command := step.command.(type) {
	case api.AttachmentUpload:
		t.stored.Attachments = append(slices.DeleteFunc(t.stored.Attachments, named(command.Name)), result.Attachment)
	case api.AttachmentDelete:
		t.stored.Attachments = slices.DeleteFunc(t.stored.Attachments, named(command.Name))
	default:
		t.stored.Body, t.stored.Metadata, t.seen = step.write.body, t.metadata, step.write.seen
	}
	var err error
	if incomplete(t.id) {
		t.id = result.ID
		s.byID[fold(t.id)], err = t, t.mapping.setID(t.value, t.id)
	}
	delete(s.known, fold(t.id))
	t.wrote(result)
	return err
}

// absorbDeferred leaves an entity that a command changed without showing how at its old version, so
// that a checked save of it fails until it is refreshed.
func (s *Session) absorbDeferred(command api.Command, result api.WriteResult) error {
	t := s.byID[fold(result.ID)]
	switch command := command.(type) {
	case api.Delete:
		// An entity that was stored under the id of a deleted one has a step of its own to come.
		if t != nil && !t.isNew() {
			s.release(t)
		}
		s.known[fold(command.ID)] = nil
	case api.DocumentPatch:
		clear(s.known) // a script can write any document
		switch outcome := result.Patch; {
		case t == nil || outcome == nil:
		case outcome.After != nil:
			return t.adopt(*outcome.After)
		case outcome.Status == api.PatchChanged || outcome.Status == api.PatchMissing:
			s.release(t) // its document is gone, and an edit would bring it back
		}
	default:
		clear(s.known)
	}
	return nil
}
