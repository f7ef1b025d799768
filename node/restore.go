package node

import (
	"context"
	"errors"
	"fmt"
	"time"

	"corvid/api"
	"corvid/backup"
	"corvid/index"
	"corvid/internal/recentlog"
)

func (n *Node) Backups(_ context.Context, dir string) ([]api.Backup, error) {
	list, err := backup.List(dir)
	n.verified.fill(list)
	return list, err
}

func (n *Node) VerifyBackups(ctx context.Context, req api.VerifyRequest) ([]api.Backup, error) {
	list, err := backup.Verify(ctx, req)
	n.verified.note(list)
	return list, err
}

// Restore fills a database that has no name yet, and names it only when it is whole and checked.
func (n *Node) Restore(ctx context.Context, req api.RestoreRequest) (result api.RestoreResult, err error) {
	defer func(began time.Time) {
		recentlog.Outcome(n.log, "restore", began, err, "database", req.Database, "folder", req.Dir, "documents", result.Documents)
	}(time.Now())
	if err := n.checkNew(ctx, req.Database); errors.Is(err, api.ErrExists) {
		return result, fmt.Errorf("%w, and a restore never replaces one: choose a new name", err)
	} else if err != nil {
		return result, err
	}
	plan, err := backup.PlanRestore(req)
	if err != nil {
		return result, err
	}
	draft, err := n.home.draft()
	if err != nil {
		return result, err
	}
	if result, err = fill(ctx, draft, plan); err != nil {
		return api.RestoreResult{}, errors.Join(fmt.Errorf("nothing was restored: %w", err), draft.discard())
	}
	published := false
	err = n.locked(ctx, func() error {
		if err := n.checkFree(req.Database); err != nil {
			return err
		}
		published = true
		return n.publish(draft, req.Database)
	})
	if !published {
		return api.RestoreResult{}, errors.Join(err, draft.discard())
	}
	return result, err
}

func fill(ctx context.Context, draft *draft, plan *backup.Restoration) (api.RestoreResult, error) {
	indexes, err := index.Open(draft.store, index.Options{Dir: draft.indexDir})
	if err != nil {
		return api.RestoreResult{}, err
	}
	result, err := plan.Into(ctx, (&database{DB: draft.store, indexes: indexes}).target())
	return result, errors.Join(err, indexes.Close())
}
