package index

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/RoaringBitmap/roaring/v2/roaring64"
	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/index/internal/fulltext"
	"corvid/index/internal/table"
	"corvid/internal/jsondoc"
	"corvid/internal/nearest"
	"corvid/query"
)

const (
	defaultTerms = 1000
	listedErrors = 1000
)

func (m *Manager) IndexErrors(_ context.Context, name string) ([]api.IndexError, error) {
	ix, err := m.find(name)
	if err != nil {
		return nil, err
	}
	w := ix.serving.openView()
	defer w.close()
	return w.errorsSince(ix.ErrorsCleared)
}

func (w *view) errorsSince(cleared time.Time) (list []api.IndexError, err error) {
	err = w.read(func(tx *bolt.Tx) error {
		for _, stored := range table.Open(tx, errorsTable).Range(nil, nil) {
			if failure := decodeError(stored); failure.Time.After(cleared) {
				if list = append(list, failure); len(list) == listedErrors {
					break
				}
			}
		}
		return nil
	})
	return list, err
}

func (m *Manager) IndexTerms(ctx context.Context, req api.TermsRequest) (terms []api.Term, err error) {
	if req.Limit < 0 {
		return nil, api.Errorf(api.ErrInvalid, "the limit of %d terms is negative", req.Limit)
	}
	if len(req.After) == 0 {
		req.After = nil
	} else if req.After, err = jsondoc.Normalize(req.After); err != nil {
		return nil, api.Errorf(api.ErrInvalid, "the term to start after is not JSON: %w", err)
	}
	ix, w, err := m.serve(req.Index)
	if err != nil {
		return nil, err
	}
	defer w.close()
	program, limit := w.version.program, cmp.Or(req.Limit, defaultTerms)
	err = w.read(func(tx *bolt.Tx) (err error) {
		for _, word := range fulltext.Open(tx, &w.file.verified).Terms(req.Field, jsondoc.Text(req.After), limit) {
			terms = append(terms, api.Term{Value: jsondoc.AppendString(nil, word.Word), Count: word.Count})
		}
		if terms == nil && !slices.Contains(program.SearchFields(), req.Field) {
			terms, err = valueTerms(ctx, table.Open(tx, keysTable), appendField(nil, req.Field), req.After, limit)
		}
		return err
	})
	if err == nil && terms == nil && !slices.Contains(program.Fields(), req.Field) {
		err = api.Errorf(api.ErrNotFound, "index %q has no field %q%s", ix.Name, req.Field, nearest.Hint(req.Field, slices.Clone(program.Fields())))
	}
	return terms, err
}

// candidate is a term and the keys that stand for it.
type candidate struct {
	value json.RawMessage
	keys  [][]byte
}

// valueTerms must look at every distinct key, since keys are not in the order of their terms.
func valueTerms(ctx context.Context, keys *table.Table, prefix []byte, after json.RawMessage, limit int) (terms []api.Term, _ error) {
	var first []candidate
	var previous []byte
	for stored := range keys.Range(prefix, pastPrefix(prefix)) {
		key, _ := splitRef(stored)
		if bytes.Equal(key, previous) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		previous = append(previous[:0], key...)
		value, ok := query.TermOfKey(key[len(prefix):])
		if !ok || after != nil && query.CompareTerms(value, after) <= 0 || len(first) == limit && query.CompareTerms(value, first[limit-1].value) > 0 {
			continue
		}
		i, known := slices.BinarySearchFunc(first, value, func(c candidate, value json.RawMessage) int { return query.CompareTerms(c.value, value) })
		if !known {
			first = slices.Insert(first, i, candidate{value: bytes.Clone(value)})
			first = first[:min(len(first), limit)]
		}
		first[i].keys = append(first[i].keys, bytes.Clone(key))
	}
	for _, c := range first {
		refs := roaring64.New()
		for _, key := range c.keys {
			for stored := range keys.Range(key, pastPrefix(key)) {
				_, ref := splitRef(stored)
				refs.Add(uint64(ref))
			}
		}
		terms = append(terms, api.Term{Value: c.value, Count: int(refs.GetCardinality())})
	}
	return terms, nil
}
