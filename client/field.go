package client

import (
	"reflect"
	"slices"
	"strings"

	"corvid/api"
	"corvid/client/internal/entity"
	"corvid/internal/jsondoc"
	"corvid/query"
)

// Field is a value of type V in documents of type T. The compiler checks what it is compared with.
// Where it has several values, as in an array, a condition holds if it does for any.
type Field[T, V any] struct {
	steps []entity.Step
	err   error
}

// FieldOf names a field by its address. Index 0 of a slice stands for every element:
//
//	product := client.FieldOf(func(o *Order) *string { return &o.Lines[0].Product })
//
// A function that returns anything else makes the queries that use the field fail.
func FieldOf[T, V any](choose func(*T) *V) Field[T, V] {
	steps, err := entity.PathOf(choose)
	if err != nil {
		err = api.Errorf(api.ErrInvalid, "a field of %s: %w", reflect.TypeFor[T](), err)
	}
	return Field[T, V]{steps, err}
}

// FieldNamed is for what T does not have, such as a field of an index. It takes one name for each level.
func FieldNamed[T, V any](name string, inner ...string) (f Field[T, V]) {
	for _, member := range slices.Insert(slices.Clone(inner), 0, name) {
		f.steps = append(f.steps, entity.Step{Field: entity.Field{Member: member}})
	}
	return f
}

func (f Field[T, V]) isID(w *rqlWriter) bool {
	return len(f.steps) == 1 && w.mapping.idField != nil && slices.Equal(f.steps[0].Index, w.mapping.idField.Index)
}

func (f Field[T, V]) rql(w *rqlWriter) string {
	if w.fail(f.err); f.isID(w) {
		return "id()"
	} else if len(f.steps) == 0 {
		w.fail(api.Errorf(api.ErrInvalid, "a field comes from FieldOf or FieldNamed"))
	}
	var names []string
	for _, step := range f.steps {
		if step.Member == "" {
			w.fail(api.Errorf(api.ErrInvalid, "field %s of %s is not stored", step.Name, w.mapping.of))
		}
		if names = append(names, query.QuoteRQLName(step.Member)); step.Each {
			names[len(names)-1] += "[]"
		}
	}
	return strings.Join(names, ".")
}

func (f Field[T, V]) bind(w *rqlWriter, values ...V) (bound []any) {
	bound = make([]any, len(values))
	for i, value := range values {
		// By its address, so that it is written as it is within an entity.
		if bound[i] = &value; f.isID(w) {
			id, err := w.mapping.idFor(reflect.ValueOf(value))
			bound[i] = id
			w.fail(err)
		} else if text, err := jsondoc.Marshal(&value); f.quoted() && err == nil && string(text) != "null" {
			bound[i] = string(text)
		}
	}
	return bound
}

func (f Field[T, V]) quoted() bool { return len(f.steps) > 0 && f.steps[len(f.steps)-1].Quoted() }

func (f Field[T, V]) numeric() bool {
	kind := entity.Deref(reflect.TypeFor[V]()).Kind()
	return reflect.Int <= kind && kind <= reflect.Float64
}

// ranked is rql for where size matters. It refuses a number that is stored as text, in which 10 comes before 9.
func (f Field[T, V]) ranked(w *rqlWriter) string {
	if f.numeric() && (f.quoted() || f.isID(w)) {
		w.fail(api.Errorf(api.ErrInvalid, "field %s of %s is stored as text, so its numbers cannot be compared by size", f.steps[len(f.steps)-1].Name, w.mapping.of))
	}
	return f.rql(w)
}

func (f Field[T, V]) compare(field clause, operator string, value V) Condition[T] {
	return Condition[T]{func(w *rqlWriter) string { return field(w) + " " + operator + " " + w.param(f.bind(w, value)[0]) }}
}

func (f Field[T, V]) among(operator string, values []V) Condition[T] {
	return Condition[T]{func(w *rqlWriter) string {
		return f.rql(w) + " " + operator + " (" + w.param(f.bind(w, values...)) + ")"
	}}
}

func (f Field[T, V]) call(function, text, more string) Condition[T] {
	return Condition[T]{func(w *rqlWriter) string { return function + "(" + f.rql(w) + ", " + w.param(text) + more + ")" }}
}

// Is compares text without case, unless it is within [Exact].
func (f Field[T, V]) Is(value V) Condition[T] { return f.compare(f.rql, "=", value) }

// IsNot holds only for documents that have the field.
func (f Field[T, V]) IsNot(value V) Condition[T] { return f.compare(f.rql, "!=", value) }

// Below is <.
func (f Field[T, V]) Below(value V) Condition[T] { return f.compare(f.ranked, "<", value) }

// AtMost is <=.
func (f Field[T, V]) AtMost(value V) Condition[T] { return f.compare(f.ranked, "<=", value) }

// Above is >.
func (f Field[T, V]) Above(value V) Condition[T] { return f.compare(f.ranked, ">", value) }

// AtLeast is >=.
func (f Field[T, V]) AtLeast(value V) Condition[T] { return f.compare(f.ranked, ">=", value) }

// Between includes both ends.
func (f Field[T, V]) Between(low, high V) Condition[T] {
	return Condition[T]{func(w *rqlWriter) string {
		bounds := f.bind(w, low, high)
		return f.ranked(w) + " between " + w.param(bounds[0]) + " and " + w.param(bounds[1])
	}}
}

// In holds if the field has any of the values.
func (f Field[T, V]) In(values ...V) Condition[T] { return f.among("in", values) }

// HasAll holds if the field has every one of the values.
func (f Field[T, V]) HasAll(values ...V) Condition[T] { return f.among("all in", values) }

// StartsWith ignores case.
func (f Field[T, V]) StartsWith(text string) Condition[T] { return f.call("startsWith", text, "") }

// EndsWith ignores case.
func (f Field[T, V]) EndsWith(text string) Condition[T] { return f.call("endsWith", text, "") }

// Search looks for any of the words, of which each may start or end with *.
func (f Field[T, V]) Search(words string) Condition[T] { return f.call("search", words, "") }

// SearchAll looks for all of the words.
func (f Field[T, V]) SearchAll(words string) Condition[T] { return f.call("search", words, ", and") }

// Exists holds if the document has the field, even as null.
func (f Field[T, V]) Exists() Condition[T] {
	return Condition[T]{func(w *rqlWriter) string { return "exists(" + f.rql(w) + ")" }}
}

// Ascending orders by the field, the least first.
func (f Field[T, V]) Ascending() Order[T] { return f.order("") }

// Descending orders by the field, the greatest first.
func (f Field[T, V]) Descending() Order[T] { return f.order(" desc") }

func (f Field[T, V]) order(direction string) Order[T] {
	return Order[T]{func(w *rqlWriter) string {
		// RavenDB orders as text unless told otherwise.
		switch {
		case !f.numeric():
			return f.rql(w) + direction
		case f.isID(w):
			return "id() as alphanumeric" + direction
		}
		return f.ranked(w) + " as double" + direction
	}}
}

// As gives the field to the member of this name in a projection. See [Project].
func (f Field[T, V]) As(member string) Selection[T] { return Selection[T]{member, f.rql} }
