package node

import (
	"context"
	"strings"

	"corvid/api"
	"corvid/engine"
	"corvid/query"
)

// match is a document as a query saw it.
type match struct {
	id   string
	etag api.Etag
}

const deletesPerCommit = 8192

// DeleteByQuery finds all matches before it deletes any, so that Skip and Take mean what they did
// in the preview.
func (d *database) DeleteByQuery(ctx context.Context, req api.DeleteByQuery) (api.DeleteByQueryResult, error) {
	var result api.DeleteByQueryResult
	var matches []match
	found, err := read(ctx, d, req.Query, func(s *reading) (api.QueryResult, error) {
		return query.RunDocuments(ctx, s, req.Query, func(doc query.Doc) error {
			if result.Matched++; !req.DryRun {
				matches = append(matches, match{id: string(doc.ID), etag: doc.Etag})
			}
			return nil
		})
	})
	if result.Warnings = found.Warnings; err == nil && found.Stale {
		err = api.Errorf(api.ErrStale, "index %q is stale, so it may name the wrong documents: wait for it", found.Index)
	}
	if err != nil || req.DryRun {
		return result, err
	}

	op := d.BeginOperation(api.OperationDelete, "Delete "+summarize(req.Query.Text))
	for len(matches) > 0 {
		var taken, deleted int
		err := op.Update(ctx, func(tx *engine.Tx) (err error) {
			taken, deleted, err = deleteMatches(tx, matches[:min(len(matches), deletesPerCommit)])
			return err
		})
		if err != nil {
			return result, err
		}
		matches = matches[taken:]
		result.Deleted += deleted
		result.Skipped += taken - deleted
		result.Operation = op.ID()
		req.Progress.Report(result.Matched-len(matches), result.Matched)
	}
	return result, op.Finish()
}

func deleteMatches(tx *engine.Tx, matches []match) (taken, deleted int, err error) {
	for _, m := range matches {
		if tx.Etag(m.id) == m.etag {
			if _, err := tx.Delete(api.Delete{ID: m.id}); err != nil {
				return 0, 0, err
			}
			deleted++
		}
		if taken++; tx.Full() {
			break
		}
	}
	return taken, deleted, nil
}

// summarize fits query text into the list of operations.
func summarize(text string) string {
	const maxRunes = 200
	line := []rune(strings.Join(strings.Fields(text), " "))
	if len(line) > maxRunes {
		return string(line[:maxRunes]) + "…"
	}
	return string(line)
}
