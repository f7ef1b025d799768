package query

import (
	"context"
	"errors"

	"corvid/api"
	"corvid/query/internal/complete"
)

// Complete offers what may be typed at a byte offset in LINQ, RQL or an index's map, which need
// not parse. Its cost does not grow with the documents, of which it reads a few hundred.
func Complete(ctx context.Context, src Source, text string, offset int) (api.Completions, error) {
	if len(text) > api.MaxQueryBytes {
		return api.Completions{From: offset, To: offset}, nil
	}
	var failed error
	db := complete.Database{
		Collections: src.Collections(),
		Sample: func(collection string) [][]byte {
			bodies, err := sampleOf(ctx, src, collection)
			failed = errors.Join(failed, err)
			return bodies
		},
		Load: func(id string) []byte {
			d, _, err := src.Load(id)
			failed = errors.Join(failed, err)
			return d.Body
		},
	}
	if indexed, ok := src.(interface{ Indexes() []IndexInfo }); ok {
		for _, info := range indexed.Indexes() {
			index := complete.Index{Name: info.Name, Fields: info.Program.Fields()}
			if !info.Program.Reduces() {
				index.Collections = info.Program.Collections()
			}
			db.Indexes = append(db.Indexes, index)
		}
	}
	completions := complete.At(db, text, offset)
	return completions, failed
}

// sampleOf draws on parts from all over a collection, since its documents change shape with time.
func sampleOf(ctx context.Context, src Source, collection string) (bodies [][]byte, err error) {
	const mostParts, mostDocuments, mostBytes = 32, 256, 4 << 20
	parts, err := src.Scan(collection)
	if err != nil {
		return nil, err
	}
	used, size := min(len(parts), mostParts), 0
	for i := 0; i < used && size < mostBytes; i++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		part, goal := parts[i*(len(parts)-1)/max(used-1, 1)], len(bodies)+mostDocuments/used
		err := part(func(d Doc) bool {
			bodies, size = append(bodies, d.Body), size+len(d.Body)
			return len(bodies) < goal && size < mostBytes
		})
		if err != nil {
			return nil, err
		}
	}
	return bodies, nil
}
