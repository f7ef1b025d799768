package node

import (
	"context"
	"encoding/json"
	"errors"

	"corvid/api"
	"corvid/engine"
	"corvid/replication"
)

// The kinds of definition, as peers are told.
const (
	indexKind       = "index"
	transformerKind = "transformer"
)

// sharedDefinitions are the indexes and transformers that go to peers.
type sharedDefinitions struct{ d *database }

// List reads what is stored, so that it agrees with [engine.Snapshot.DefinitionsChanged].
func (s sharedDefinitions) List(ctx context.Context) (list []replication.Definition, err error) {
	indexes, err := s.d.Definitions(ctx, engine.IndexDefinitions)
	for _, stored := range indexes {
		// This leaves out what is the node's own business, such as a pause.
		var definition api.IndexDefinition
		err = errors.Join(err, json.Unmarshal(stored.JSON, &definition))
		if text, _ := json.Marshal(definition); !api.IsAutoIndex(stored.Name) {
			list = append(list, replication.Definition{Kind: indexKind, Name: stored.Name, JSON: text})
		}
	}
	transformers, transformersErr := s.d.Transformers(ctx)
	for _, transformer := range transformers {
		text, _ := json.Marshal(api.Transformer{Name: transformer.Name, Source: transformer.Source})
		list = append(list, replication.Definition{Kind: transformerKind, Name: transformer.Name, JSON: text})
	}
	return list, errors.Join(err, transformersErr)
}

func (s sharedDefinitions) Apply(ctx context.Context, definition replication.Definition) error {
	switch deleted := definition.JSON == nil; {
	case definition.Kind == indexKind && deleted:
		return s.d.ControlIndex(ctx, definition.Name, api.DeleteIndex)
	case definition.Kind == indexKind:
		return importJSON(ctx, definition.JSON, s.d.indexes.Import)
	case definition.Kind == transformerKind && deleted:
		return s.d.DeleteTransformer(ctx, definition.Name)
	case definition.Kind == transformerKind:
		return importJSON(ctx, definition.JSON, s.d.importTransformer)
	}
	return api.Errorf(api.ErrInvalid, "a definition of the unknown kind %q", definition.Kind)
}

// importJSON keeps one that does not compile here as faulty, where its reason shows.
func importJSON[Definition any](ctx context.Context, text []byte, store func(context.Context, Definition) (fault string, err error)) error {
	var definition Definition
	if err := json.Unmarshal(text, &definition); err != nil {
		return api.Errorf(api.ErrInvalid, "a definition cannot be read: %w", err)
	}
	_, err := store(ctx, definition)
	return err
}
