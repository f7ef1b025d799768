package client

import (
	"context"
	"errors"
	"iter"
	"strings"

	"corvid/api"
)

// ErrMissedChanges says that a watcher was too slow, and changes were dropped. The watch goes on.
var ErrMissedChanges = errors.New("changes were missed")

// WatchFilter narrows a watch. Both parts ignore case, and may be empty.
type WatchFilter struct {
	Collection string
	IDPrefix   string
}

func (f WatchFilter) passes(change api.Change) bool {
	if f.Collection == "" && change.Collection == api.HiLoCollection {
		return false
	}
	return (f.Collection == "" || strings.EqualFold(f.Collection, change.Collection)) && strings.HasPrefix(fold(change.ID), fold(f.IDPrefix))
}

// Watch follows the changes committed after it returns, until the loop is left or ctx ends. If the
// database closes or the server goes, the last error is [api.ErrClosed]: catch up with [StreamSince].
func (s *Store) Watch(ctx context.Context, filter WatchFilter) (iter.Seq2[api.Change, error], error) {
	watching, stop := context.WithCancel(ctx)
	feed, err := s.db.Watch(watching)
	if err != nil {
		stop()
		return nil, err
	}
	return func(yield func(api.Change, error) bool) {
		defer stop()
		for changes := range feed {
			if changes.Overflow && !yield(api.Change{}, ErrMissedChanges) {
				return
			}
			for _, change := range changes.Documents {
				if filter.passes(change) && !yield(change, nil) {
					return
				}
			}
		}
		if ctx.Err() == nil {
			yield(api.Change{}, api.Errorf(api.ErrClosed, "the feed of changes has ended"))
		}
	}, nil
}
