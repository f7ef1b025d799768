package client

import (
	"bytes"
	"context"
	"fmt"
	"strings"

	"corvid/api"
	"corvid/client/internal/entity"
	"corvid/internal/jsondoc"
)

// tracked is an entity, and what is known of its document.
type tracked struct {
	value   any
	mapping *mapping
	// id is incomplete until the save, if the database is to make it.
	id string
	// stored is the document as last loaded or saved, and has no Body before that.
	stored api.Document
	// seen is how the entity was written at that moment.
	seen []byte
	// metadata is the application's own part, with its unsaved changes.
	metadata []byte
	// expect is checked even without optimistic concurrency.
	expect api.Expectation
	// commands change its attachments.
	commands []pending
	// order is its place among the session's entities.
	order int
}

// track begins to follow an entity that has not been loaded.
func (s *Store) track(ctx context.Context, value any, bulk bool) (*tracked, error) {
	m, err := s.mappingOfEntity(value)
	if err != nil {
		return nil, err
	}
	id, generated, err := s.assignID(ctx, m, value, bulk)
	if err != nil {
		return nil, err
	}
	t := &tracked{value: value, mapping: m, id: id, stored: api.Document{Collection: m.collection}}
	if generated && !incomplete(id) {
		t.expect = api.IfAbsent() // an import may have brought the same id
	}
	if name := s.conventions.TypeName(m.of); name != "" {
		t.metadata = withMember(nil, TypeMember, jsondoc.AppendString(nil, name))
	}
	return t, nil
}

func (t *tracked) isNew() bool { return t.stored.Body == nil }

// adopt makes the entity what a document says.
func (t *tracked) adopt(doc api.Document) (err error) {
	if err := t.mapping.decode(t.value, doc.ID, doc.Body); err != nil {
		return err
	}
	t.id, t.stored, t.metadata, t.expect = doc.ID, doc, doc.Metadata, api.Expectation{}
	if doc.Conflicted {
		// A save without a check would settle the conflict unseen.
		t.expect = api.IfMatch(doc.ChangeVector)
	}
	t.seen, err = t.mapping.encode(t.value)
	return err
}

func (t *tracked) expectation(optimistic bool) api.Expectation {
	if t.expect.Checked || !optimistic || incomplete(t.id) {
		return t.expect
	}
	return api.IfMatch(t.stored.ChangeVector)
}

// write is the put of a changed entity, and what the entity is known as once that succeeds.
type write struct {
	of         *tracked
	put        api.Put
	body, seen []byte
}

// write is nil for an entity that has not changed.
func (t *tracked) write(optimistic bool) (*write, error) {
	if id, err := t.mapping.idOf(t.value); err != nil {
		return nil, err
	} else if id != "" && !strings.EqualFold(id, t.id) {
		return nil, api.Errorf(api.ErrInvalid, "the id of %q was changed to %q: evict the entity first to store it as another document", t.id, id)
	}
	now, err := t.mapping.encode(t.value)
	if err != nil {
		return nil, fmt.Errorf("document %q: %w", t.id, err)
	}
	doc := api.Document{Collection: t.stored.Collection, Body: now, Metadata: t.metadata}
	if !t.isNew() {
		// An edit of another version must meet its check, even if it comes to what the document now says.
		current := !t.expect.Checked || t.expect.ChangeVector == t.stored.ChangeVector
		if current && bytes.Equal(now, t.seen) && bytes.Equal(jsondoc.Inner(t.metadata), jsondoc.Inner(t.stored.Metadata)) {
			return nil, nil
		}
		doc.Body = entity.Overlay(t.stored.Body, t.seen, now)
	}
	return &write{of: t, put: api.Put{ID: t.id, JSON: doc.EditableJSON(), Expect: t.expectation(optimistic)}, body: doc.Body, seen: now}, nil
}

// wrote notes the version that a command made.
func (t *tracked) wrote(result api.WriteResult) {
	if t.expect = (api.Expectation{}); result.ChangeVector != "" {
		t.stored.ID, t.stored.Etag, t.stored.ChangeVector, t.stored.LastModified = t.id, result.Etag, result.ChangeVector, result.LastModified
	}
}

func fold(id string) string { return strings.ToLower(id) }
