package replication

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/engine"
)

// Definitions are a database's indexes and transformers.
type Definitions interface {
	// List leaves out what each node makes for itself, such as auto indexes.
	List(ctx context.Context) ([]Definition, error)
	// Apply stores one, or without JSON deletes it.
	Apply(ctx context.Context, definition Definition) error
}

// Definition is an index or transformer in a form that only [Definitions] reads.
type Definition struct {
	Kind, Name string
	JSON       json.RawMessage `json:",omitempty"`
}

// definition is the latest word on a name, which may be that it was deleted. The later of two wins.
type definition struct {
	Definition
	Changed time.Time
}

func (d Definition) key() string { return d.Kind + "/" + strings.ToLower(d.Name) }

type ledger struct {
	// Seen is when the database's definitions had last changed, as of the entries.
	Seen    time.Time
	Entries []definition
	// Here has the digest of each definition as it was last found here. A lock may keep that from being the entry's.
	Here map[string]string
}

func (l *ledger) digest() string {
	if len(l.Entries) == 0 {
		return ""
	}
	text, _ := json.Marshal(l.Entries) // never fails
	return digest(text)
}

// place returns a name's entry, and makes it if need be.
func (l *ledger) place(d Definition) *definition {
	at, found := slices.BinarySearchFunc(l.Entries, d.key(), func(entry definition, key string) int { return cmp.Compare(entry.key(), key) })
	if !found {
		l.Entries = slices.Insert(l.Entries, at, definition{Definition: Definition{Kind: d.Kind, Name: d.Name}})
	}
	return &l.Entries[at]
}

func (r *Replicator) currentLedger(ctx context.Context) (ledger, error) {
	r.ledger.Lock()
	defer r.ledger.Unlock()
	return r.updateLedger(ctx, nil)
}

// updateLedger enters what has changed here, and then what was just taken from a peer.
func (r *Replicator) updateLedger(ctx context.Context, taken []definition) (l ledger, err error) {
	var changed time.Time
	err = r.db.View(ctx, func(s *engine.Snapshot) (err error) {
		l, err = storedLedger.in(s)
		changed = s.DefinitionsChanged()
		return err
	})
	if err != nil || l.Seen.Equal(changed) && taken == nil {
		return l, err
	}
	present, err := r.options.Definitions.List(ctx)
	if err != nil {
		return l, err
	}
	here := map[string]string{}
	note := func(d Definition) {
		entry := l.place(d)
		// A change comes after what it changed, whatever the clocks say.
		*entry = definition{d, slices.MaxFunc([]time.Time{changed, entry.Changed.Add(time.Microsecond)}, time.Time.Compare)}
	}
	for _, d := range present {
		if here[d.key()] = digest(d.JSON); here[d.key()] != l.Here[d.key()] {
			note(d)
		}
	}
	for _, entry := range l.Entries {
		if here[entry.key()] == "" && l.Here[entry.key()] != "" {
			note(Definition{Kind: entry.Kind, Name: entry.Name})
		}
	}
	for _, d := range taken {
		*l.place(d.Definition) = d
	}
	l.Seen, l.Here = changed, here
	return l, r.db.UpdateReplicated(ctx, func(tx *engine.Tx) error { return storedLedger.set(tx, l) })
}

func (r *Replicator) takeDefinitions(ctx context.Context, incoming []definition) error {
	r.ledger.Lock()
	defer r.ledger.Unlock()
	// Stopping halfway would make the peer's definitions look like changes of our own.
	ctx = context.WithoutCancel(ctx)
	l, err := r.updateLedger(ctx, nil)
	var taken []definition
	for _, d := range incoming {
		known := l.place(d.Definition)
		if err != nil || cmp.Or(d.Changed.Compare(known.Changed), bytes.Compare(d.JSON, known.JSON)) <= 0 {
			continue
		}
		// One that is refused here must not stop the documents.
		if err = r.options.Definitions.Apply(ctx, d.Definition); err == nil || errors.Is(err, api.ErrInvalid) || errors.Is(err, api.ErrNotFound) {
			taken, err = append(taken, d), nil
		}
	}
	_, saveErr := r.updateLedger(ctx, taken)
	return errors.Join(err, saveErr)
}
