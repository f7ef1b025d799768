package client

import (
	"bytes"
	"cmp"
	"context"
	"iter"
	"math"
	"reflect"

	"corvid/api"
	"corvid/internal/draft"
)

// Item is one result of a stream. No session tracks it.
type Item[T any] struct {
	// Value is nil for a deleted document.
	Value *T
	// Document has its id and metadata. Of a projection it has at most the id, and only [StreamSince] is sure to give the etag.
	Document api.Document
}

const streamPage = 256

func itemOf[T any](store *Store, doc api.Document) (Item[T], error) {
	m, err := mappingFor[T](store)
	if err != nil || doc.Deleted {
		return Item[T]{Document: doc}, err
	}
	item := Item[T]{Value: new(T), Document: doc}
	return item, m.decode(item.Value, doc.ID, doc.Body)
}

func itemOfRow[T any](store *Store, row api.Row) (Item[T], error) {
	if row.Whole {
		doc, err := draft.Document(row.JSON)
		if err != nil {
			return Item[T]{}, err
		}
		return itemOf[T](store, doc)
	}
	m, err := mappingFor[T](store)
	if err != nil {
		return Item[T]{}, err
	}
	item := Item[T]{Value: new(T), Document: api.Document{ID: row.ID}}
	// A projection may select an id of its own, and its type tells nothing of the prefix.
	if err = m.decode(item.Value, "", row.JSON); err == nil && m.idField != nil && m.key(item.Value).IsZero() && m.idField.Type.Kind() == reflect.String {
		m.key(item.Value).SetString(row.ID)
	}
	return item, err
}

// paged streams what next returns, until that is less than a page. It gets the last document so far, or nil.
func paged[T any](s *Session, next func(last *api.Document) ([]api.Document, error)) iter.Seq2[Item[T], error] {
	return func(yield func(Item[T], error) bool) {
		for last := (*api.Document)(nil); ; {
			docs, err := next(last)
			if err != nil {
				yield(Item[T]{}, err)
				return
			}
			for _, doc := range docs {
				if item, err := itemOf[T](s.store, doc); !yield(item, err) || err != nil {
					return
				}
			}
			if len(docs) < streamPage {
				return
			}
			last = &docs[len(docs)-1]
		}
	}
}

// StreamStartingWith is [LoadStartingWith] in constant memory. It reads a page at a time, so it sees later writes. An error ends it.
func StreamStartingWith[T any](ctx context.Context, s *Session, req api.PrefixRequest) iter.Seq2[Item[T], error] {
	return func(yield func(Item[T], error) bool) {
		page, left := req, cmp.Or(req.Limit, math.MaxInt)
		paged[T](s, func(last *api.Document) ([]api.Document, error) {
			if last != nil {
				page.StartAfter, page.Skip = last.ID, 0
			}
			if page.Limit = min(left, streamPage); left == 0 {
				return nil, nil
			}
			left -= page.Limit
			return s.request().ListByPrefix(ctx, page)
		})(yield)
	}
}

// StreamSince gives what was written to T's collection after an etag, deletes included, oldest first.
// Keep the last etag to go on from there later. An error ends it.
func StreamSince[T any](ctx context.Context, s *Session, after api.Etag) iter.Seq2[Item[T], error] {
	return paged[T](s, func(last *api.Document) ([]api.Document, error) {
		m, err := mappingFor[T](s.store)
		if err != nil {
			return nil, err
		}
		req := api.SinceRequest{Collection: m.collection, After: after, Limit: streamPage}
		if last != nil {
			req.After = last.Etag
		}
		return s.request().ListSince(ctx, req)
	})
}

// Stream gives the query's rows as of one moment, in constant memory. The loop may write to the database. An error ends it.
func (q Query[T]) Stream(ctx context.Context) iter.Seq2[Item[T], error] {
	return func(yield func(Item[T], error) bool) {
		// Neither the loop's body nor an unmarshaler may run inside the database's call, which would take their panics for damage.
		running, stop := context.WithCancel(ctx)
		rows := make(chan api.Row, 16)
		req, err := q.request()
		if err != nil {
			stop()
			yield(Item[T]{}, err)
			return
		}
		db := q.session.request()
		var result api.QueryResult
		go func() {
			defer close(rows)
			result, err = db.Query(running, req, func(row api.Row) error {
				row.JSON = bytes.Clone(row.JSON)
				rows <- row
				return running.Err()
			})
		}()
		defer func() {
			for stop(); ; {
				if _, more := <-rows; !more {
					return
				}
			}
		}()
		for row := range rows {
			if item, err := itemOfRow[T](q.session.store, row); !yield(item, err) || err != nil {
				return
			}
		}
		if q.report(result); err != nil {
			yield(Item[T]{}, err)
		}
	}
}
