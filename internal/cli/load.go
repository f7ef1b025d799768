package cli

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"corvid/api"
)

// loaded is what some ids turned out to be. Each list is in the order asked.
type loaded struct {
	docs      []api.Document
	missing   []string
	conflicts []api.Conflict
}

// loadAll halves a request that fails on a conflict, so that a few of them cost few more requests.
func loadAll(ctx context.Context, db api.Reader, ids []string) (all loaded, err error) {
	err = all.add(ctx, db, ids)
	return all, err
}

func (l *loaded) add(ctx context.Context, db api.Reader, ids []string) error {
	docs, err := db.GetMany(ctx, ids)
	if fault, conflicted := errors.AsType[*api.ConflictError](err); conflicted && len(ids) == 1 {
		l.conflicts = append(l.conflicts, fault.Conflict)
		return nil
	} else if conflicted {
		if err := l.add(ctx, db, ids[:len(ids)/2]); err != nil {
			return err
		}
		return l.add(ctx, db, ids[len(ids)/2:])
	}
	for i, doc := range docs {
		if doc == nil {
			l.missing = append(l.missing, ids[i])
		} else {
			l.docs = append(l.docs, *doc)
		}
	}
	return err
}

func quoteSome(ids []string) string {
	const named = 10
	var quoted []string
	for _, id := range ids[:min(len(ids), named)] {
		quoted = append(quoted, strconv.Quote(id))
	}
	list := strings.Join(quoted, ", ")
	if len(ids) > named {
		list += " and " + strconv.Itoa(len(ids)-named) + " more"
	}
	return list
}

func notFound(ids []string) error {
	if len(ids) == 1 {
		return api.Errorf(api.ErrNotFound, "document %s does not exist", quoteSome(ids))
	}
	return api.Errorf(api.ErrNotFound, "documents %s do not exist", quoteSome(ids))
}

func (a *app) inConflict(conflicts []api.Conflict) error {
	ids := make([]string, len(conflicts))
	for i, conflict := range conflicts {
		ids[i] = conflict.ID
	}
	if len(ids) == 1 {
		return api.Errorf(api.ErrConcurrency, "document %s is in conflict; %s", quoteSome(ids), a.showHint(ids[0]))
	}
	return api.Errorf(api.ErrConcurrency, "documents %s are in conflict; %s", quoteSome(ids), a.showHint(ids[0]))
}
