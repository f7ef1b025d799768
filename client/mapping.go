package client

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"corvid/api"
	"corvid/client/internal/entity"
	"corvid/internal/jsondoc"
)

// mapping is what the conventions make of one Go type.
type mapping struct {
	of          reflect.Type
	conventions *Conventions
	collection  string
	prefix      string
	// idField is nil for a type without one.
	idField *entity.Field
	// likeID has the members of other fields that differ from its member only in case.
	likeID []string
}

func (s *Store) mappingOf(t reflect.Type) (*mapping, error) {
	if known, ok := s.mappings.Load(t); ok {
		return known.(*mapping), nil
	}
	m := &mapping{of: t, conventions: &s.conventions, collection: s.conventions.Collection(t)}
	m.prefix = s.conventions.IDPrefix(m.collection)
	if t.Kind() == reflect.Struct {
		if err := m.findIDField(); err != nil {
			return nil, err
		}
	}
	s.mappings.Store(t, m)
	return m, nil
}

func mappingFor[T any](s *Store) (*mapping, error) { return s.mappingOf(reflect.TypeFor[T]()) }

// mappingOfEntity refuses what a session could not follow.
func (s *Store) mappingOfEntity(value any) (*mapping, error) {
	v := reflect.ValueOf(value)
	if v.Kind() != reflect.Pointer || v.Elem().Kind() != reflect.Struct {
		return nil, api.Errorf(api.ErrInvalid, "an entity is a pointer to a struct, and this %T is not", value)
	}
	m, err := s.mappingOf(v.Type().Elem())
	if err != nil {
		return nil, err
	}
	return m, m.checkTrackable()
}

func (m *mapping) checkTrackable() error {
	if m.of.Kind() == reflect.Pointer {
		return api.Errorf(api.ErrInvalid, "ask for a %s, not a %s: the result is a pointer already", entity.Deref(m.of), m.of)
	} else if m.of.Size() == 0 {
		return api.Errorf(api.ErrInvalid, "%s needs a field: all empty structs may have one address", m.of)
	}
	return nil
}

func (m *mapping) findIDField() error {
	name := m.conventions.IDField(m.of)
	if name == "" {
		return nil
	}
	fields := entity.Fields(m.of)
	at := slices.IndexFunc(fields, func(field entity.Field) bool { return field.Name == name })
	if at < 0 || !fields[at].In(reflect.New(m.of).Elem()).IsValid() {
		return api.Errorf(api.ErrInvalid, "%s has no exported field %s to hold its id", m.of, name)
	}
	m.idField = &fields[at]
	for _, field := range fields {
		if field.Member != m.idField.Member && strings.EqualFold(field.Member, m.idField.Member) {
			m.likeID = append(m.likeID, field.Member)
		}
	}
	if _, _, err := m.converterFor(m.idField.Type); err != nil {
		return fmt.Errorf("field %s of %s: %w", name, m.of, err)
	}
	return nil
}

// key is the id field of an entity.
func (m *mapping) key(value any) reflect.Value { return m.idField.In(reflect.ValueOf(value).Elem()) }

// idOf is empty while the entity's id field is.
func (m *mapping) idOf(value any) (string, error) {
	if m.idField == nil || m.key(value).IsZero() {
		return "", nil
	}
	return m.idFor(m.key(value))
}

// idFor takes a string as a whole id, and any other key as the part after the prefix.
func (m *mapping) idFor(key reflect.Value) (string, error) {
	if !key.IsValid() {
		return "", api.Errorf(api.ErrInvalid, "nil is no id")
	}
	converter, whole, err := m.converterFor(key.Type())
	if err != nil || whole {
		return key.String(), err
	}
	text, err := converter.format(key)
	return m.prefix + m.conventions.Separator + text, err
}

func (m *mapping) setID(value any, id string) error {
	if m.idField == nil {
		return nil
	}
	key := m.key(value)
	converter, whole, err := m.converterFor(key.Type())
	if err != nil {
		return err
	} else if whole {
		key.SetString(id)
		return nil
	}
	start := m.prefix + m.conventions.Separator
	if len(id) <= len(start) || !strings.EqualFold(id[:len(start)], start) {
		err = fmt.Errorf("it does not start with %q", start)
	} else if err = converter.parse(id[len(start):], key); err == nil {
		// Otherwise the entity would be saved under another id.
		if back, _ := m.idFor(key); !strings.EqualFold(back, id) {
			err = fmt.Errorf("that would be written %q", back)
		}
	}
	if err != nil {
		return api.Errorf(api.ErrInvalid, "the id %q does not fit field %s of %s: %w", id, m.idField.Name, m.of, err)
	}
	return nil
}

// encode gives a body, which holds neither the id nor metadata.
func (m *mapping) encode(value any) ([]byte, error) {
	text, err := jsondoc.Marshal(value)
	if err != nil {
		return nil, api.Errorf(api.ErrInvalid, "%s cannot be written as JSON: %w", m.of, err)
	} else if kind := jsondoc.KindOf(text); kind != jsondoc.Object {
		return nil, api.Errorf(api.ErrInvalid, "%s is written as %s, and a document is an object", m.of, kind)
	}
	return jsondoc.Without(text, func(name string) bool {
		return name == metadataMember || m.idField != nil && name == m.idField.Member
	}), nil
}

// decode replaces all that is stored of a value. With an empty id, its id field is read like any other.
func (m *mapping) decode(into any, id string, body []byte) error {
	if id != "" && m.idField != nil && m.idField.Member != "" {
		body = jsondoc.Without(body, func(name string) bool {
			return strings.EqualFold(name, m.idField.Member) && !slices.Contains(m.likeID, name)
		})
	}
	fresh := reflect.New(m.of)
	if err := entity.Unmarshal(body, fresh.Interface()); err != nil && id == "" {
		return api.Errorf(api.ErrInvalid, "a row does not fit %s: %w", m.of, err)
	} else if err != nil {
		return api.Errorf(api.ErrInvalid, "document %q does not fit %s: %w", id, m.of, err)
	}
	if id != "" {
		if err := m.setID(fresh.Interface(), id); err != nil {
			return err
		}
	}
	entity.Replace(reflect.ValueOf(into).Elem(), fresh.Elem())
	if m.idField != nil && m.idField.Member == "" {
		m.key(into).Set(m.key(fresh.Interface()))
	}
	return nil
}
