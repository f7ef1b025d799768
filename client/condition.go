package client

import (
	"cmp"
	"strconv"
	"strings"

	"corvid/api"
)

// rqlWriter collects the parameters and the first fault while a query is written.
type rqlWriter struct {
	mapping *mapping
	params  Params
	err     error
}

// clause is a part of a query, written once the conventions are known.
type clause func(*rqlWriter) string

func (w *rqlWriter) fail(err error) { w.err = cmp.Or(w.err, err) }

// param binds a value under a name that is not in use.
func (w *rqlWriter) param(value any) string {
	for n := len(w.params); ; n++ {
		name := "p" + strconv.Itoa(n)
		if _, taken := w.params[name]; !taken {
			w.params[name] = value
			return "$" + name
		}
	}
}

func (w *rqlWriter) write(part clause) string {
	if part == nil {
		w.fail(api.Errorf(api.ErrInvalid, "the query has a condition or an order that was never set"))
		return ""
	}
	return part(w)
}

func (w *rqlWriter) list(opening string, parts []clause, between string) string {
	var texts []string
	for _, part := range parts {
		texts = append(texts, w.write(part))
	}
	if texts == nil {
		return ""
	}
	return opening + strings.Join(texts, between)
}

// Condition is a test of documents of type T. It comes from a [Field].
type Condition[T any] struct{ rql clause }

// Order is one key of a query's order. It comes from a [Field], or from [ByScore].
type Order[T any] struct{ rql clause }

// Selection is one member of a projection. It comes from [Field.As].
type Selection[T any] struct {
	member string
	rql    clause
}

// And holds if all do.
func And[T any](first Condition[T], more ...Condition[T]) Condition[T] {
	return join(" and ", first, more)
}

// Or holds if any does.
func Or[T any](first Condition[T], more ...Condition[T]) Condition[T] {
	return join(" or ", first, more)
}

func join[T any](operator string, first Condition[T], more []Condition[T]) Condition[T] {
	parts := []clause{first.rql}
	for _, condition := range more {
		parts = append(parts, condition.rql)
	}
	return Condition[T]{func(w *rqlWriter) string { return w.list("(", parts, operator) + ")" }}
}

// Not holds if the condition does not.
func Not[T any](condition Condition[T]) Condition[T] {
	// RavenDB takes "not" only after another condition.
	return Condition[T]{func(w *rqlWriter) string { return "(true and not (" + w.write(condition.rql) + "))" }}
}

// Exact makes case matter within a condition.
func Exact[T any](condition Condition[T]) Condition[T] {
	return Condition[T]{func(w *rqlWriter) string { return "exact(" + w.write(condition.rql) + ")" }}
}

// ByScore puts the best matches of a search first.
func ByScore[T any]() Order[T] { return Order[T]{func(*rqlWriter) string { return "score()" }} }
