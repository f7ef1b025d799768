package raven

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/server/route"
)

// batchWait is a batch's wish that its reply wait until indexes have taken it in.
type batchWait struct {
	timeout time.Duration
	// indexes is empty for all that cover what was written.
	indexes []string
	strict  bool
}

func batchWaitOf(p *params) batchWait {
	return batchWait{
		timeout: p.duration("waitForIndexesTimeout"), indexes: p.all("waitForSpecificIndex"),
		strict: !p.has("waitForIndexThrow") || p.flag("waitForIndexThrow"),
	}
}

func (w batchWait) forIndexes(c *route.Call, written []api.WriteResult) error {
	if w.timeout <= 0 {
		return nil
	}
	indexes, err := c.DB.Indexes(c.Context())
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(c.Context(), w.timeout)
	defer cancel()
	for _, index := range indexes {
		if !w.concerns(index, written) {
			continue
		}
		switch err := c.DB.WaitForIndex(ctx, index.Name); {
		case err == nil, errors.Is(err, api.ErrNotFound):
		case !errors.Is(err, api.ErrStale) && !errors.Is(err, context.DeadlineExceeded):
			return err
		case w.strict:
			return api.Errorf(api.ErrStale, "the batch was saved, but the server could not verify that index %q took it in within %s: %v", index.Name, w.timeout, err)
		}
	}
	return nil
}

func (w batchWait) concerns(index api.IndexStats, written []api.WriteResult) bool {
	if len(w.indexes) > 0 {
		return slices.ContainsFunc(w.indexes, func(name string) bool { return strings.EqualFold(name, index.Name) })
	}
	if index.Loads && index.State == api.IndexNormal {
		return true
	}
	// Queries that an auto index serves are never stale.
	return !index.Auto && slices.ContainsFunc(written, func(result api.WriteResult) bool {
		// A patch or a delete by prefix may have written anywhere.
		return result.Patch != nil || result.Existed && result.Collection == "" || slices.ContainsFunc(index.Collections, func(name string) bool {
			return name == api.AllDocuments || strings.EqualFold(name, result.Collection)
		})
	})
}
