package replication

import (
	"context"
	"encoding/json"

	"corvid/api"
	"corvid/engine"
)

// stored is the name under which the database keeps a value of ours. All of them commit with the
// documents that they speak of, and go into backups with them.
type stored[Value any] string

// The stored values. Each sender adds one: see [inboxOf].
const (
	storedPeers     stored[peerList]      = "peers"
	storedNodes     stored[nodeTable]     = "nodes"
	storedRuns      stored[runLog]        = "runs"
	storedFork      stored[*fork]         = "fork"
	storedLedger    stored[ledger]        = "definitions"
	storedAddresses stored[[]api.Address] = "addresses"
	storedPolicies  stored[[]api.Policy]  = "policies"
)

// position is how much of one sender's writes a database has.
type position struct {
	Etag api.Etag
	// Run is the sender's, when it sent the last of them.
	Run string
	// Definitions is the digest of the sender's ledger.
	Definitions string
}

func inboxOf(writerID string) stored[position] {
	// Names ignore case, and ids do not.
	return stored[position]("inbox/" + digest([]byte(writerID)))
}

// in gives the zero value if there is none.
func (name stored[Value]) in(s *engine.Snapshot) (value Value, err error) {
	if text := s.Definition(engine.ReplicationDefinitions, string(name)); text != nil {
		if err := json.Unmarshal(text, &value); err != nil {
			return value, api.Errorf(api.ErrDamaged, "the stored state of replication (%s) cannot be read: %w", name, err)
		}
	}
	return value, nil
}

func (name stored[Value]) read(ctx context.Context, db *engine.DB) (value Value, err error) {
	err = db.View(ctx, func(s *engine.Snapshot) (err error) {
		value, err = name.in(s)
		return err
	})
	return value, err
}

// change writes only if the value ends up different, so that an idle link commits nothing.
func (name stored[Value]) change(tx *engine.Tx, change func(*Value) error) error {
	value, err := name.in(tx.Snapshot())
	if err != nil {
		return err
	}
	before, _ := json.Marshal(value) // they were all read from JSON
	if err := change(&value); err != nil {
		return err
	}
	after, err := json.Marshal(value)
	if err != nil || string(after) == string(before) {
		return err
	}
	return tx.PutDefinition(engine.ReplicationDefinitions, string(name), after)
}

func (name stored[Value]) set(tx *engine.Tx, value Value) error {
	return name.change(tx, func(old *Value) error {
		*old = value
		return nil
	})
}

func (name stored[Value]) update(ctx context.Context, db *engine.DB, change func(*Value) error) error {
	return db.UpdateReplicated(ctx, func(tx *engine.Tx) error { return name.change(tx, change) })
}
