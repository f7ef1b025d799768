package engine

import (
	"bytes"
	"context"
	"time"

	"corvid/api"
	"corvid/internal/boltfile"
)

// DefinitionKind says what a [Definition] defines. Each kind has names of its own.
type DefinitionKind byte

// The kinds of definition.
const (
	IndexDefinitions       DefinitionKind = 'I'
	TransformerDefinitions DefinitionKind = 'T'
	MigrationDefinitions   DefinitionKind = 'M'
	ScheduleDefinitions    DefinitionKind = 'S'
	ReplicationDefinitions DefinitionKind = 'R'
	// SecretDefinitions are left out of dumps.
	SecretDefinitions DefinitionKind = 'K'
)

// Definition is a named piece of JSON that the database keeps for the packages above it.
// Writing one takes no etag.
type Definition struct {
	Name string
	JSON []byte
}

func (kind DefinitionKind) key(name string) []byte { return append([]byte{byte(kind)}, fold(name)...) }

// Definitions lists those of one kind, by name.
func (db *DB) Definitions(ctx context.Context, kind DefinitionKind) ([]Definition, error) {
	return view(ctx, db, func(s *Snapshot) (list []Definition, err error) {
		err = s.EachDefinition(ctx, kind, func(definition Definition) error {
			list = append(list, definition)
			return nil
		})
		return list, err
	})
}

// PutDefinition stores a definition, in place of any whose name differs only in case.
func (db *DB) PutDefinition(ctx context.Context, kind DefinitionKind, name string, json []byte) error {
	return db.update(ctx, func(tx *Tx) error { return tx.PutDefinition(kind, name, json) })
}

// PutDefinition is [DB.PutDefinition] as a part of a transaction. Undo does not take it back.
func (tx *Tx) PutDefinition(kind DefinitionKind, name string, json []byte) error {
	if name == "" {
		return api.Errorf(api.ErrInvalid, "a definition needs a name")
	}
	if err := checkName("the name", name); err != nil {
		return err
	}
	_, err := tx.bolt.CreateBucketIfNotExists(definitionsBucket)
	boltfile.Must(err)
	tx.noteDefinition(kind)
	tx.put(definitionsBucket, kind.key(name), boltfile.Seal(kind.key(name), boltfile.AppendBytes(boltfile.AppendBytes(nil, name), json)))
	return nil
}

// DeleteDefinition removes a definition, or fails with [api.ErrNotFound].
func (db *DB) DeleteDefinition(ctx context.Context, kind DefinitionKind, name string) error {
	return db.update(ctx, func(tx *Tx) error {
		if bucket := boltfile.Find(tx.bolt, definitionsBucket); bucket == nil || bucket.Get(kind.key(name)) == nil {
			return api.Errorf(api.ErrNotFound, "%q is not defined", name)
		}
		tx.noteDefinition(kind)
		tx.remove(definitionsBucket, kind.key(name))
		return nil
	})
}

// Definition returns the JSON of one, which is valid within the snapshot, or nil.
func (s *Snapshot) Definition(kind DefinitionKind, name string) []byte {
	bucket := boltfile.Find(s.tx, definitionsBucket)
	if bucket == nil {
		return nil
	}
	d := boltfile.Decode(bucket.Get(kind.key(name)))
	if !d.More() {
		return nil
	}
	d.Bytes() // the name
	return d.Bytes()
}

func (tx *Tx) noteDefinition(kind DefinitionKind) {
	if kind == IndexDefinitions || kind == TransformerDefinitions {
		h := tx.changeHeader()
		h.DefinitionsChanged = max(tx.now, h.DefinitionsChanged+1)
	}
}

// DefinitionsChanged is when an index or transformer was last written. It is later after each such write.
func (s *Snapshot) DefinitionsChanged() time.Time { return s.catalog.DefinitionsChanged.time() }

// DeleteDefinitions removes those whose names start alike.
func (tx *Tx) DeleteDefinitions(kind DefinitionKind, prefix string) {
	for bucket := boltfile.Find(tx.bolt, definitionsBucket); bucket != nil; {
		key, _ := bucket.Cursor().Seek(kind.key(prefix))
		if !bytes.HasPrefix(key, kind.key(prefix)) {
			return
		}
		tx.remove(definitionsBucket, key)
	}
}
