package server

import (
	"context"
	"slices"
	"strings"
	"sync"

	"corvid/api"
)

// occupied is a backend that knows the calls in each database. Deleting one waits for its readers, so
// those whose callers have stalled are cut off.
type occupied struct {
	api.Backend

	mu       sync.Mutex
	replies  map[*reply]string
	deleting []string
}

func (o *occupied) enter(out *reply, database string) (leave func()) {
	database = strings.ToLower(database)
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.replies[out] = database; slices.Contains(o.deleting, database) {
		out.losePatience()
	}
	return func() {
		o.mu.Lock()
		defer o.mu.Unlock()
		delete(o.replies, out)
	}
}

func (o *occupied) DeleteDatabase(ctx context.Context, name string) error {
	if !o.Info().ReadOnly {
		defer o.evict(strings.ToLower(name))()
	}
	return o.Backend.DeleteDatabase(ctx, name)
}

func (o *occupied) evict(database string) (done func()) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.deleting = append(o.deleting, database)
	for out, in := range o.replies {
		if in == database {
			out.losePatience()
		}
	}
	return func() {
		o.mu.Lock()
		defer o.mu.Unlock()
		at := slices.Index(o.deleting, database)
		o.deleting = slices.Delete(o.deleting, at, at+1)
	}
}
