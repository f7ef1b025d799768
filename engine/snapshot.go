package engine

import (
	"cmp"
	"context"
	"slices"
	"sync"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/internal/boltfile"
	"corvid/internal/include"
)

// Snapshot is the database as of one moment. It is safe for concurrent use.
type Snapshot struct {
	db      *DB
	tx      *bolt.Tx
	catalog *catalog
	// committed is the quick way to single keys, unless a write is pending.
	committed boltfile.Tree

	// pending is set for a snapshot of a write in progress, whose caches mu then guards.
	pending *Tx
	mu      sync.Mutex
}

// Snapshot shows the transaction's state to readers. It is valid until the next write.
func (tx *Tx) Snapshot() *Snapshot {
	return &Snapshot{db: tx.db, tx: tx.bolt, catalog: tx.catalog, pending: tx}
}

// store is how documents are read, by a [Snapshot] or by a [Tx] that sees its own writes.
type store interface {
	entry(id string) *entry
	bucket(name []byte) *boltfile.Bucket
	// shelved looks up an entry's current record.
	shelved(e *entry) []byte
	schema() *catalog
}

func (s *Snapshot) schema() *catalog { return s.catalog }
func (tx *Tx) schema() *catalog      { return tx.catalog }

func (s *Snapshot) bucket(name []byte) *boltfile.Bucket {
	if s.pending != nil {
		s.mu.Lock()
		defer s.mu.Unlock()
	}
	return boltfile.Needed(s.tx, name)
}

func (s *Snapshot) shelved(e *entry) []byte {
	name := e.collection.bucket(e.shelf())
	if s.pending != nil {
		return s.bucket(name).Get(boltfile.NumberKey(e.etag))
	}
	return boltfile.GetNumber(s.committed.Bucket(name), e.etag)
}

func (s *Snapshot) entry(id string) *entry {
	if s.pending != nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		return new(*s.pending.entry(id))
	}
	var key [64]byte
	return new(decodeEntry(s.committed.Bucket(idsBucket).Get(append(key[:0], fold(id)...))))
}

// storedCurrent returns the record of the document or its tombstone, or nil.
func storedCurrent(s store, e *entry) []byte {
	if e.state == stateAbsent {
		return nil
	}
	if e.stored == nil {
		e.stored = s.shelved(e)
	}
	if e.stored == nil {
		panic(damage("an id leads to no document"))
	}
	return e.stored
}

// current returns the document or its tombstone, or nil.
func current(s store, e *entry) *record {
	stored := storedCurrent(s, e)
	if stored == nil {
		return nil
	}
	r := decodeRecord(stored)
	return &r
}

// peek is [current] for a caller that leaves the record as it is.
func (tx *Tx) peek(e *entry) *record {
	if e.decoded == nil {
		e.decoded = current(tx, e)
	}
	return e.decoded
}

// existing returns a live document, or fails with [api.ErrNotFound] or [api.ErrConflict].
func existing(s store, id string) (*record, error) {
	if r := current(s, s.entry(id)); r.live() {
		return r, unconflicted(s, s.entry(id))
	}
	return nil, notFound(id)
}

func notFound(id string) error { return api.Errorf(api.ErrNotFound, "document %q not found", id) }

// LastEtag is the etag of the latest write.
func (s *Snapshot) LastEtag() api.Etag { return s.catalog.self().Etag }

// DatabaseID tells this database from every other.
func (s *Snapshot) DatabaseID() string { return s.catalog.databaseID() }

// Collections lists the collections that hold documents, by name.
func (s *Snapshot) Collections() []api.Collection {
	list := slices.DeleteFunc(slices.Clone(s.catalog.collections), func(c api.Collection) bool { return c.Count == 0 })
	slices.SortFunc(list, func(a, b api.Collection) int { return cmp.Compare(fold(a.Name), fold(b.Name)) })
	return list
}

func (db *DB) Get(ctx context.Context, id string) (api.Document, error) {
	return view(ctx, db, func(s *Snapshot) (api.Document, error) {
		doc, err := s.get(id)
		if doc == nil || err != nil {
			return api.Document{}, cmp.Or(err, notFound(id))
		}
		return *doc, nil
	})
}

func (s *Snapshot) get(id string) (*api.Document, error) {
	e := s.entry(id)
	doc := s.catalog.liveDocument(current(s, e))
	if doc != nil {
		doc.HasRevisions = e.revisions() > 0
	}
	return doc, unconflicted(s, e)
}

func (db *DB) GetMany(ctx context.Context, ids []string) ([]*api.Document, error) {
	loaded, err := db.GetIncluding(ctx, api.LoadRequest{IDs: ids})
	return loaded.Documents, err
}

func (db *DB) GetIncluding(ctx context.Context, req api.LoadRequest) (api.Loaded, error) {
	return view(ctx, db, func(s *Snapshot) (loaded api.Loaded, err error) {
		loaded.Documents = make([]*api.Document, len(req.IDs))
		for i, id := range req.IDs {
			if loaded.Documents[i], err = s.get(id); err != nil {
				return api.Loaded{}, err
			}
		}
		for _, id := range include.Referenced(loaded.Documents, req.Include) {
			if doc, _ := s.get(id); doc != nil { // its only error is a conflict, which the document tells of too
				loaded.Included = append(loaded.Included, *doc)
			}
		}
		return loaded, nil
	})
}

func (db *DB) Collections(ctx context.Context) ([]api.Collection, error) {
	return view(ctx, db, func(s *Snapshot) ([]api.Collection, error) { return s.Collections(), nil })
}

func (db *DB) Stats(ctx context.Context) (api.Stats, error) {
	return view(ctx, db, func(s *Snapshot) (api.Stats, error) {
		c := s.catalog
		stats := api.Stats{
			Collections:        map[string]int{},
			Attachments:        c.Attachments,
			AttachmentContents: c.Blobs,
			Revisions:          c.Revisions,
			KeptRevisions:      c.KeptRevisions,
			Conflicts:          c.Conflicts,
			Reviews:            c.Reviews,
			Tombstones:         c.Tombstones,
			Indexes:            []api.IndexStats{},
			LastEtag:           s.LastEtag(),
			DatabaseID:         c.databaseID(),
			ChangeVector:       c.spell(c.vector()),
			SizeBytes:          s.tx.Size(),
		}
		for _, collection := range s.Collections() {
			stats.Documents += collection.Count
			stats.Collections[collection.Name] = collection.Count
		}
		return stats, nil
	})
}
