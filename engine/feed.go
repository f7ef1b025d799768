package engine

import (
	"context"
	"sync"

	"corvid/api"
)

// maxPendingChanges bounds what is kept for a watcher that has not read yet.
const maxPendingChanges = 4096

// changeList is what one commit tells the feed.
type changeList struct {
	versions []*record
	overflow bool
}

func (l *changeList) add(r *record) {
	if len(l.versions) == maxPendingChanges {
		l.overflow = true
		return
	}
	l.versions = append(l.versions, r)
}

// feed passes commits to watchers without ever waiting for one.
type feed struct {
	mu       sync.Mutex
	watchers map[*watcher]struct{}
	// nextCommit is nil while nobody waits for one.
	nextCommit chan struct{}
}

type watcher struct {
	pending api.Changes // guarded by feed.mu
	wake    chan struct{}
}

func (f *feed) publish(c *catalog, list changeList) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if len(f.watchers) == 0 || len(list.versions) == 0 {
		return
	}
	var changes []api.Change
	if !list.overflow {
		changes = make([]api.Change, len(list.versions))
		for i, r := range list.versions {
			changes[i] = api.Change{
				ID: r.id, Collection: c.collection(r.collection).Name, Etag: r.etag, ChangeVector: c.changeVector(r), Deleted: r.deleted, Conflicted: r.conflicted,
			}
		}
	}
	for w := range f.watchers {
		if list.overflow || w.pending.Overflow || len(w.pending.Documents)+len(changes) > maxPendingChanges {
			w.pending = api.Changes{Overflow: true}
		} else {
			w.pending.Documents = append(w.pending.Documents, changes...)
		}
		select {
		case w.wake <- struct{}{}:
		default:
		}
	}
}

func (f *feed) announce() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.nextCommit != nil {
		close(f.nextCommit)
		f.nextCommit = nil
	}
}

// NextCommit returns a channel that the next commit closes. Ask for it before taking a snapshot,
// so that no write falls between the two.
func (db *DB) NextCommit() <-chan struct{} {
	db.feed.mu.Lock()
	defer db.feed.mu.Unlock()
	if db.feed.nextCommit == nil {
		db.feed.nextCommit = make(chan struct{})
	}
	return db.feed.nextCommit
}

func (f *feed) join() *watcher {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.watchers == nil {
		f.watchers = map[*watcher]struct{}{}
	}
	w := &watcher{wake: make(chan struct{}, 1)}
	f.watchers[w] = struct{}{}
	return w
}

func (f *feed) leave(w *watcher) {
	f.mu.Lock()
	defer f.mu.Unlock()
	delete(f.watchers, w)
}

func (f *feed) take(w *watcher) (changes api.Changes, some bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	changes, w.pending = w.pending, api.Changes{}
	return changes, changes.Overflow || len(changes.Documents) > 0
}

func (db *DB) Watch(ctx context.Context) (<-chan api.Changes, error) {
	if err := db.usable(ctx); err != nil {
		return nil, err
	}
	w, out := db.feed.join(), make(chan api.Changes)
	go func() {
		defer close(out)
		defer db.feed.leave(w)
		for {
			// With nothing to deliver it waits for a commit; otherwise for the reader.
			wake, deliver := w.wake, out
			changes, some := db.feed.take(w)
			if some {
				wake = nil
			} else {
				deliver = nil
			}
			select {
			case <-wake:
			case deliver <- changes:
			case <-ctx.Done():
				return
			case <-db.closing:
				return
			}
		}
	}()
	return out, nil
}
