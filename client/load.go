package client

import (
	"context"
	"reflect"
	"slices"

	"corvid/api"
	"corvid/internal/include"
)

// Include is a path to ids in a document, such as "AssignedTo" or "Lines[].Product". Those documents come
// in the same request, and loading them later needs none. "Boss(employees/)" is for a bare number or UUID.
type Include string

// IDOf gives the document id for a key of a T: "employees/1" for 1. A string is an id already.
func IDOf[T any, Key comparable](store *Store, key Key) (string, error) {
	m, err := mappingFor[T](store)
	if err != nil {
		return "", err
	}
	return m.idFor(reflect.ValueOf(key))
}

// Load returns the session's one entity for an id, or for a key as in [IDOf]. It fails with
// [api.ErrNotFound], or with an [*api.ConflictError] that has the versions.
func Load[T any, Key comparable](ctx context.Context, s *Session, key Key, includes ...Include) (*T, error) {
	loaded, err := LoadMany[T](ctx, s, []Key{key}, includes...)
	if err != nil {
		return nil, err
	} else if loaded[0] == nil {
		id, _ := IDOf[T](s.store, key) // it has just worked
		return nil, api.Errorf(api.ErrNotFound, "document %q not found", id)
	}
	return loaded[0], nil
}

// LoadMany is [Load] for several, in at most one request. They are in the order asked, and a missing one is nil.
func LoadMany[T any, Key comparable](ctx context.Context, s *Session, keys []Key, includes ...Include) (entities []*T, err error) {
	ids := make([]string, len(keys))
	for i, key := range keys {
		if ids[i], err = IDOf[T](s.store, key); err != nil {
			return nil, err
		}
	}
	if err := s.fetch(ctx, ids, pathsOf(includes)); err != nil {
		return nil, err
	}
	entities = make([]*T, len(ids))
	for i, id := range ids {
		if entities[i], err = entityOf[T](s, id, s.known[fold(id)]); err != nil {
			return nil, err
		}
	}
	return entities, nil
}

func pathsOf(includes []Include) (paths []string) {
	for _, path := range includes {
		paths = append(paths, string(path))
	}
	return paths
}

// fetch asks for what the session lacks: some of the ids, or what the others refer to.
func (s *Session) fetch(ctx context.Context, ids, paths []string) error {
	var wanted []string
	var present []*api.Document
	for _, id := range ids {
		if t := s.byID[fold(id)]; t == nil {
			present = append(present, s.known[fold(id)])
		} else if len(paths) > 0 {
			body, err := t.mapping.encode(t.value)
			if err != nil {
				return err
			}
			present = append(present, &t.stored, &api.Document{Body: body})
		}
	}
	wanted = slices.DeleteFunc(slices.Clone(ids), s.IsLoaded)
	referred := slices.DeleteFunc(include.Referenced(present, paths), s.IsLoaded)
	if len(wanted)+len(referred) == 0 {
		return nil
	}
	wanted = append(wanted, referred...)
	loaded, err := s.request().GetIncluding(ctx, api.LoadRequest{IDs: wanted, Include: paths})
	if err != nil {
		return err
	}
	for i, doc := range loaded.Documents {
		s.remember(wanted[i], doc)
	}
	s.rememberIncluded(include.Referenced(loaded.Documents, paths), loaded.Included)
	return nil
}

func (s *Session) remember(id string, doc *api.Document) {
	if !s.IsLoaded(id) {
		s.known[fold(id)] = doc
	}
}

// rememberIncluded also notes which references lead nowhere. A document in conflict is left for a load to report.
func (s *Session) rememberIncluded(referenced []string, included []api.Document) {
	conflicted := map[string]bool{}
	for _, doc := range included {
		if conflicted[fold(doc.ID)] = doc.Conflicted; !doc.Conflicted {
			s.remember(doc.ID, &doc)
		}
	}
	for _, id := range referenced {
		if !conflicted[id] {
			s.remember(id, nil)
		}
	}
}

// entityOf returns the entity that the session has for an id, or else makes one of doc. It is nil for no document.
func entityOf[T any](s *Session, id string, doc *api.Document) (*T, error) {
	if t := s.byID[fold(id)]; t != nil {
		if value, ok := t.value.(*T); ok {
			return value, nil
		}
		return nil, api.Errorf(api.ErrInvalid, "the session holds %q as a %s, not a %s", t.id, t.mapping.of, reflect.TypeFor[T]())
	} else if doc == nil {
		return nil, nil
	}
	m, err := mappingFor[T](s.store)
	if err != nil {
		return nil, err
	}
	if err := m.checkTrackable(); err != nil {
		return nil, err
	}
	value := new(T)
	t := &tracked{value: value, mapping: m}
	if err := t.adopt(*doc); err != nil {
		return nil, err
	}
	s.hold(t)
	return value, nil
}

// appendListed leaves out a document that the session is going to delete.
func appendListed[T any](entities []*T, s *Session, doc api.Document) ([]*T, error) {
	if s.byID[fold(doc.ID)] == nil && s.deleting(doc.ID) {
		return entities, nil
	}
	value, err := entityOf[T](s, doc.ID, &doc)
	return append(entities, value), err
}

// LoadStartingWith loads the documents whose ids start alike, in id order.
func LoadStartingWith[T any](ctx context.Context, s *Session, req api.PrefixRequest) (entities []*T, err error) {
	docs, err := s.request().ListByPrefix(ctx, req)
	for i := 0; i < len(docs) && err == nil; i++ {
		entities, err = appendListed(entities, s, docs[i])
	}
	if err != nil {
		return nil, err
	}
	return entities, nil
}

// LoadTransformed passes documents through a transformer. The results are not tracked, and a missing document gives none.
func LoadTransformed[Result any](ctx context.Context, s *Session, transformer string, params Params, ids ...string) (results []*Result, err error) {
	req := api.TransformRequest{Transformer: transformer, IDs: ids}
	if req.Parameters, err = params.encode(); err != nil {
		return nil, err
	}
	var rows []api.Row
	if err := s.request().Transform(ctx, req, collect(&rows)); err != nil {
		return nil, err
	}
	for _, row := range rows {
		item, err := itemOfRow[Result](s.store, row)
		if err != nil {
			return nil, err
		}
		results = append(results, item.Value)
	}
	return results, nil
}
