package replication

import (
	"context"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/engine"
)

func (r *Replicator) Senders(ctx context.Context) ([]api.Sender, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	senders := slices.DeleteFunc(slices.Clone(r.senders), hasFallenSilent)
	slices.SortFunc(senders, func(a, b api.Sender) int { return strings.Compare(a.Node, b.Node) })
	return senders, ctx.Err()
}

func hasFallenSilent(sender api.Sender) bool { return time.Since(sender.LastContact) > 3*heartbeat }

func (r *Replicator) heardFrom(node engine.Writer) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.senders = slices.DeleteFunc(r.senders, func(s api.Sender) bool { return s.DatabaseID == node.ID || hasFallenSilent(s) })
	r.senders = append(r.senders, api.Sender{Node: node.Tag, DatabaseID: node.ID, LastContact: time.Now()})
}
