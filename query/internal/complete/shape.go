package complete

import (
	"fmt"
	"slices"
	"strings"

	"corvid/api"
	"corvid/query/internal/value"
)

// The types that a shape can have.
const (
	stringType = "string"
	dateType   = "date"
	numberType = "number"
	boolType   = "boolean"
	arrayType  = "array"
	objectType = "object"
	nullType   = "null"
)

var typeNames = map[value.Kind]string{
	value.Null: nullType, value.Bool: boolType, value.Number: numberType, value.Date: dateType,
	value.String: stringType, value.Array: arrayType, value.Object: objectType,
}

// shape is what is known of the values at one place. Nil is nothing.
type shape struct {
	types []string
	// names has the fields in the order in which they were met.
	names   []string
	fields  map[string]*shape
	element *shape
	// entry, for the rows of an index, is what conditions and orderings see in place of element.
	entry *shape
	// example is one of the strings, which may be the id of a document.
	example string
	// static is the name of the class that this is, or "docs".
	static string
}

func typed(name string) *shape { return &shape{types: []string{name}} }

func sequenceOf(element *shape) *shape { return &shape{types: []string{arrayType}, element: element} }

func groupOf(key, member *shape) *shape {
	group := sequenceOf(member)
	group.set("Key", key)
	return group
}

func (s *shape) has(typeName string) bool { return s != nil && slices.Contains(s.types, typeName) }

func (s *shape) set(name string, field *shape) {
	if s.fields == nil {
		s.fields = map[string]*shape{}
	}
	if _, known := s.fields[name]; !known {
		s.names = append(s.names, name)
	}
	s.fields[name] = field
}

func (s *shape) field(name string) *shape {
	if s == nil {
		return nil
	}
	return s.fields[name]
}

// each is an element. That of an object is a pair.
func (s *shape) each() *shape {
	switch {
	case s == nil:
		return nil
	case s.element != nil || len(s.names) == 0:
		return s.element
	}
	pair := typed(objectType)
	pair.set("Key", typed(stringType))
	pair.set("Value", s.fields[s.names[0]])
	return pair
}

// searched is the element as conditions and orderings see it.
func (s *shape) searched() *shape {
	if s != nil && s.entry != nil {
		return s.entry
	}
	return s.each()
}

func (s *shape) text() string {
	if s == nil {
		return ""
	}
	return s.example
}

func (s *shape) String() string {
	if s == nil {
		return ""
	}
	types := slices.Clone(s.types)
	if at := slices.Index(types, arrayType); at >= 0 && s.element != nil && len(s.element.types) == 1 {
		types[at] = s.element.types[0] + "[]"
	}
	return strings.Join(types, " or ")
}

// fieldOffers leaves out the fields that spell gives no text for.
func (s *shape) fieldOffers(spell func(string) string) (items []api.Completion) {
	if s == nil {
		return nil
	}
	for _, name := range s.names {
		if text := spell(name); text != "" {
			items = append(items, api.Completion{Text: text, Kind: fieldKind, Detail: s.fields[name].String()})
		}
	}
	return items
}

// Objects that are used as dictionaries, and long arrays, must not make learning slow.
const maxFields, maxElements, maxDepth = 200, 20, 12

func (s *shape) learn(v value.Value, depth int) {
	kind := v.Kind()
	if kind == value.String {
		if kind = v.SortKey().Kind(); s.example == "" {
			s.example = strings.Clone(v.Text())
		}
	}
	if !s.has(typeNames[kind]) {
		s.types = append(s.types, typeNames[kind])
	}
	if depth == maxDepth || kind < value.Array {
		return
	}
	cursor := v.Walk()
	for i := 0; kind == value.Array && i < maxElements; i++ {
		if item, ok := cursor.Next(); ok {
			if s.element == nil {
				s.element = &shape{}
			}
			s.element.learn(item, depth+1)
		}
	}
	for i := 0; kind == value.Object && i < maxFields; i++ {
		name, field, ok := cursor.NextField()
		if !ok {
			return
		}
		if s.field(name.Text()) == nil && len(s.names) < maxFields {
			s.set(strings.Clone(name.Text()), &shape{}) // completions outlive the snapshot
		}
		if known := s.field(name.Text()); known != nil {
			known.learn(field, depth+1)
		}
	}
}

// learner makes the shapes of one database, each at most once.
type learner struct {
	Database
	sampled, loaded map[string]*shape
}

func learnt(bodies ...[]byte) *shape {
	s := typed(objectType)
	for _, body := range bodies {
		if body != nil {
			s.learn(value.FromJSON(body), 0)
		}
	}
	return s
}

// document is the shape of those in some collections.
func (l *learner) document(collections ...string) *shape {
	key := strings.ToLower(strings.Join(collections, "\n"))
	if l.sampled[key] == nil {
		var bodies [][]byte
		for _, name := range collections {
			bodies = append(bodies, l.Sample(name)...)
		}
		l.sampled[key] = learnt(bodies...)
	}
	return l.sampled[key]
}

func (l *learner) collection(name string) *shape {
	if name != api.AllDocuments && !slices.ContainsFunc(l.Collections, func(c api.Collection) bool { return strings.EqualFold(c.Name, name) }) {
		return nil
	}
	return sequenceOf(l.document(name))
}

func (l *learner) index(name string) *shape {
	at := slices.IndexFunc(l.Indexes, func(index Index) bool { return strings.EqualFold(index.Name, name) })
	if at < 0 {
		return nil
	}
	index := l.Indexes[at]
	rows := sequenceOf(l.document(index.Collections...))
	rows.entry = typed(objectType)
	for _, field := range index.Fields {
		rows.entry.set(field, rows.element.field(field))
	}
	if len(index.Collections) == 0 {
		rows.element = rows.entry
	}
	return rows
}

// referenced is the shape of what an id, or an array of them, refers to.
func (l *learner) referenced(id *shape) *shape {
	if id.has(arrayType) {
		return sequenceOf(l.referenced(id.element))
	}
	example := id.text()
	if example != "" && l.loaded[example] == nil {
		l.loaded[example] = learnt(l.Load(example))
	}
	return l.loaded[example]
}

func (l *learner) collectionOffers(spell func(string) string) (items []api.Completion) {
	for _, c := range l.Collections {
		detail := fmt.Sprintf("%d documents", c.Count)
		if c.Count == 1 {
			detail = "1 document"
		}
		if text := spell(c.Name); text != "" {
			items = append(items, api.Completion{Text: text, Kind: collectionKind, Detail: detail})
		}
	}
	return items
}

func (l *learner) indexOffers(spell func(string) string) (items []api.Completion) {
	for _, index := range l.Indexes {
		items = append(items, api.Completion{Text: spell(index.Name), Kind: indexKind, Detail: strings.Join(index.Fields, ", ")})
	}
	return items
}
