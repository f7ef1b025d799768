package client

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"time"

	"corvid/api"
	"corvid/client/internal/entity"
	"corvid/query"
)

// Query asks for rows of type T. Each method returns a new query, and a fault in any shows when it runs.
// It sees what is saved, but gives the session's own entity for a document that the session holds.
type Query[T any] struct{ queryParts }

type queryParts struct {
	session *Session
	// source is the type of the documents, which is not that of a projection's rows.
	source reflect.Type
	index  string
	// text takes the place of the source and the clauses.
	text                     string
	where, order, selections []clause
	includes                 []Include
	params                   Params
	// base has the parts that lie beside the text.
	base  api.QueryRequest
	stats *api.QueryResult
	// err is a fault in how the query was put together.
	err error
}

// From queries T's collection. The answer is never stale.
func From[T any](s *Session) Query[T] { return FromIndex[T](s, "") }

// FromIndex queries an index, whose rows are documents or the results of its reduce. See [Query.WaitForIndex].
func FromIndex[T any](s *Session, index string) Query[T] {
	return Query[T]{queryParts{session: s, source: reflect.TypeFor[T](), index: index}}
}

// FromText takes LINQ or RQL, which has its own conditions, order, projection and includes.
func FromText[T any](s *Session, text string, params Params) Query[T] {
	q := From[T](s)
	q.text, q.params = cmp.Or(text, " "), maps.Clone(params)
	return q
}

// Where adds conditions, all of which must hold.
func (q Query[T]) Where(conditions ...Condition[T]) Query[T] {
	for _, condition := range conditions {
		q.where = append(slices.Clip(q.where), condition.rql)
	}
	return q
}

// OrderBy adds keys to the order.
func (q Query[T]) OrderBy(keys ...Order[T]) Query[T] {
	for _, key := range keys {
		q.order = append(slices.Clip(q.order), key.rql)
	}
	return q
}

// Skip passes over the first rows.
func (q Query[T]) Skip(rows int) Query[T] {
	q.base.Skip = rows
	return q
}

// Take sets how many rows there are at most. Without it there is no limit.
func (q Query[T]) Take(rows int) Query[T] {
	q.base.Take = &rows
	return q
}

// Include brings the documents that the rows refer to into the session.
func (q Query[T]) Include(paths ...Include) Query[T] {
	q.includes = slices.Concat(q.includes, paths)
	return q
}

// WaitForIndex waits for the index to take in the writes made before the query, and after so long fails with [api.ErrStale].
func (q Query[T]) WaitForIndex(timeout time.Duration) Query[T] {
	q.base.Wait = timeout
	return q
}

// Stats has each run fill in the total without paging, the index, whether that was stale, and any warnings.
func (q Query[T]) Stats(into *api.QueryResult) Query[T] {
	q.stats, q.base.Total = into, into != nil
	return q
}

// Project asks only for the members of P. Each comes from the field of its name, unless a selection
// says otherwise. An id field that is a string gets the document's id. Projections are not tracked.
func Project[P, T any](q Query[T], selections ...Selection[T]) Query[P] {
	q.selections = []clause{func(w *rqlWriter) string {
		m, err := mappingFor[P](q.session.store)
		if w.fail(err); err != nil {
			return ""
		}
		chosen := slices.Clone(selections)
		for _, field := range entity.Fields(m.of) {
			isID := m.idField != nil && field.Name == m.idField.Name
			if !isID && field.Member != "" && !slices.ContainsFunc(chosen, func(s Selection[T]) bool { return s.member == field.Member }) {
				chosen = append(chosen, FieldNamed[T, any](field.Member).As(field.Member))
			}
		}
		if len(chosen) == 0 {
			chosen = append(chosen, Selection[T]{"Id", func(*rqlWriter) string { return "id()" }})
		}
		var parts []clause
		for _, s := range chosen {
			parts = append(parts, func(w *rqlWriter) string { return w.write(s.rql) + " as " + query.QuoteRQLName(s.member) })
		}
		return w.list("", parts, ", ")
	}}
	return Query[P](q)
}

// Transform passes the rows through a transformer. Its results are not tracked.
func Transform[Result, T any](q Query[T], transformer string, params Params) Query[Result] {
	q.base.Transformer = transformer
	return Query[Result]{q.with(params)}
}

func (q queryParts) with(params Params) queryParts {
	all := Params{}
	maps.Copy(all, q.params)
	for name, value := range params {
		if earlier, taken := all[name]; taken && !reflect.DeepEqual(earlier, value) {
			q.err = api.Errorf(api.ErrInvalid, "the query has another value for $%s already: choose another name", name)
		}
		all[name] = value
	}
	q.params = all
	return q
}

// request writes the query. Values go only into parameters, and names into quotes.
func (q queryParts) request() (req api.QueryRequest, err error) {
	w := &rqlWriter{params: q.with(nil).params, err: q.err}
	if req = q.base; req.Skip < 0 || req.Take != nil && *req.Take < 0 {
		return req, api.Errorf(api.ErrInvalid, "a query cannot skip or take less than nothing")
	} else if req.Text = q.text; q.text == "" {
		if w.mapping, err = q.session.store.mappingOf(q.source); err != nil {
			return req, err
		}
		req.Text = q.rql(w)
	} else if len(q.where)+len(q.order)+len(q.selections)+len(q.includes) > 0 {
		return req, api.Errorf(api.ErrInvalid, "a query from text takes no Where, OrderBy, Include or Project: put them in the text")
	}
	req.Parameters, err = w.params.encode()
	return req, cmp.Or(w.err, err)
}

func (q queryParts) rql(w *rqlWriter) string {
	source := query.QuoteRQL(w.mapping.collection)
	if q.index != "" {
		source = "index " + query.QuoteRQL(q.index)
	} else if w.mapping.collection == "" {
		w.fail(api.Errorf(api.ErrInvalid, "%s has no name to make a collection of", q.source))
	}
	var includes []clause
	for _, path := range q.includes {
		includes = append(includes, func(*rqlWriter) string { return query.QuoteRQL(string(path)) })
	}
	return "from " + source + w.list(" where ", q.where, " and ") + w.list(" order by ", q.order, ", ") +
		w.list(" select ", q.selections, "") + w.list(" include ", includes, ", ")
}
