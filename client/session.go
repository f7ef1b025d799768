package client

import (
	"context"
	"reflect"
	"slices"
	"strings"

	"corvid/api"
)

// Session is one short unit of work. It remembers what it loads, and [Session.SaveChanges] sends what
// has changed. It holds nothing that needs closing, and is not safe for concurrent use.
//
// An entity is a pointer to a struct, and is written by encoding/json.
type Session struct {
	// OptimisticConcurrency makes a save fail with [api.ErrConcurrency] if a document that it writes
	// has changed since it was loaded, or a new one exists already.
	OptimisticConcurrency bool

	store    *Store
	requests int
	entities map[any]*tracked
	added    int
	// byID and known go by folded ids. known has the documents that no entity has been made of, and nil for a missing one.
	byID     map[string]*tracked
	known    map[string]*api.Document
	deletes  []deletion
	deferred []pending
}

type deletion struct {
	id string
	// of is nil for a document that was not loaded.
	of *tracked
}

// OpenSession costs no request.
func (s *Store) OpenSession() *Session {
	return &Session{
		OptimisticConcurrency: s.conventions.OptimisticConcurrency, store: s,
		entities: map[any]*tracked{}, byID: map[string]*tracked{}, known: map[string]*api.Document{},
	}
}

// Requests counts the session's calls to the database, without those for new ids.
func (s *Session) Requests() int { return s.requests }

func (s *Session) request() api.Database {
	s.requests++
	return s.store.db
}

// Store adds an entity to the session, and gives it an id if it has none. One with an id replaces the
// whole document of that id. Entities that were loaded need no Store.
func (s *Session) Store(ctx context.Context, entity any) error {
	if _, err := s.holding(entity); err == nil {
		return nil
	}
	t, err := s.store.track(ctx, entity, false)
	if err != nil {
		return err
	} else if s.byID[fold(t.id)] != nil {
		return api.Errorf(api.ErrInvalid, "the session holds another entity as %q: change that one, or evict it", t.id)
	}
	s.hold(t)
	return nil
}

// StoreIfMatch is Store with a check, whatever [Session.OptimisticConcurrency] says: the document must have
// this change vector, or with an empty one not exist. It is for an edit that began in an earlier session.
func (s *Session) StoreIfMatch(ctx context.Context, entity any, vector api.ChangeVector) error {
	if err := s.Store(ctx, entity); err != nil {
		return err
	}
	s.entities[entity].expect = api.IfMatch(vector)
	return nil
}

func (s *Session) hold(t *tracked) {
	s.added++
	s.entities[t.value], t.order = t, s.added
	if !incomplete(t.id) {
		s.byID[fold(t.id)] = t
		delete(s.known, fold(t.id))
	}
}

func (s *Session) holding(entity any) (*tracked, error) {
	if reflect.ValueOf(entity).Kind() != reflect.Pointer || s.entities[entity] == nil {
		return nil, api.Errorf(api.ErrInvalid, "this %T is no entity of the session: load or store it first", entity)
	}
	return s.entities[entity], nil
}

// Evict forgets an entity and its unsaved changes, also a delete. The next load asks the database again.
func (s *Session) Evict(entity any) {
	if t, err := s.holding(entity); err == nil {
		s.release(t)
		return
	}
	s.deletes = slices.DeleteFunc(s.deletes, func(d deletion) bool {
		if d.of == nil || d.of.value != entity {
			return false
		}
		delete(s.known, fold(d.id))
		return true
	})
}

func (s *Session) release(t *tracked) {
	delete(s.entities, t.value)
	if delete(s.byID, fold(t.id)); s.deleting(t.id) {
		s.known[fold(t.id)] = nil
	}
}

// deleting says that the next save deletes the document of this id.
func (s *Session) deleting(id string) bool {
	return slices.ContainsFunc(s.deletes, func(d deletion) bool { return strings.EqualFold(d.id, id) })
}

// Delete removes an entity's document with the next save.
func (s *Session) Delete(entity any) error {
	t, err := s.holding(entity)
	if err != nil {
		return err
	}
	s.release(t)
	if incomplete(t.id) {
		return nil
	} else if s.known[fold(t.id)] = nil; !t.isNew() || t.expect != api.IfAbsent() {
		s.deletes = append(s.deletes, deletion{t.id, t})
	}
	return nil
}

// DeleteByID removes a document with the next save, without loading it. A missing one is no error.
func (s *Session) DeleteByID(id string) {
	if t := s.byID[fold(id)]; t != nil {
		_ = s.Delete(t.value) // it is held
		return
	}
	s.known[fold(id)], s.deletes = nil, append(s.deletes, deletion{id: id})
}

// IsLoaded reports whether a load of this id would need no request, even if only to find nothing.
func (s *Session) IsLoaded(id string) bool {
	_, known := s.known[fold(id)]
	return known || s.byID[fold(id)] != nil
}

// Refresh loads an entity's document again, into the same struct. Its unsaved changes are lost, but
// for attachments. Fields that are not stored keep their values.
func (s *Session) Refresh(ctx context.Context, entity any) error {
	t, err := s.holding(entity)
	if err != nil {
		return err
	}
	doc, err := s.request().Get(ctx, t.id)
	if err != nil {
		return err
	}
	return t.adopt(doc)
}
