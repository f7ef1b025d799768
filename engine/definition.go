package engine

import (
	"context"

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
	tx.put(definitionsBucket, kind.key(name), boltfile.AppendBytes(boltfile.AppendBytes(nil, name), json))
	return nil
}

// DeleteDefinition removes a definition, or fails with [api.ErrNotFound].
func (db *DB) DeleteDefinition(ctx context.Context, kind DefinitionKind, name string) error {
	return db.update(ctx, func(tx *Tx) error {
		if bucket := tx.bolt.Bucket(definitionsBucket); bucket == nil || bucket.Get(kind.key(name)) == nil {
			return api.Errorf(api.ErrNotFound, "%q is not defined", name)
		}
		tx.remove(definitionsBucket, kind.key(name))
		return nil
	})
}
