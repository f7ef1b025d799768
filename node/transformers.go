package node

import (
	"context"
	"encoding/json"
	"strings"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/nearest"
	"corvid/query"
)

func (d *database) Transformers(ctx context.Context) ([]api.Transformer, error) {
	stored, err := d.Definitions(ctx, engine.TransformerDefinitions)
	transformers := make([]api.Transformer, len(stored))
	for i, definition := range stored {
		if err := json.Unmarshal(definition.JSON, &transformers[i]); err != nil {
			return nil, api.Errorf(api.ErrDamaged, "transformer %q cannot be read: %w", definition.Name, err)
		}
	}
	return transformers, err
}

func (d *database) PutTransformer(ctx context.Context, transformer api.Transformer) error {
	if err := query.CheckTransformer(transformer.Source); err != nil {
		return err
	}
	transformer.Fault = ""
	return d.saveTransformer(ctx, transformer)
}

// importTransformer keeps one that does not compile, so that it can be mended.
func (d *database) importTransformer(ctx context.Context, transformer api.Transformer) (fault string, err error) {
	if err := query.CheckTransformer(transformer.Source); err != nil {
		transformer.Fault = err.Error()
	}
	return transformer.Fault, d.saveTransformer(ctx, transformer)
}

func (d *database) saveTransformer(ctx context.Context, transformer api.Transformer) error {
	if strings.TrimSpace(transformer.Name) == "" {
		return api.Errorf(api.ErrInvalid, "a transformer needs a name")
	}
	encoded, err := json.Marshal(transformer)
	if err != nil {
		return err
	}
	return d.PutDefinition(ctx, engine.TransformerDefinitions, transformer.Name, encoded)
}

func (d *database) DeleteTransformer(ctx context.Context, name string) error {
	if _, err := d.findTransformer(ctx, name); err != nil {
		return err
	}
	return d.DeleteDefinition(ctx, engine.TransformerDefinitions, name)
}

func (d *database) findTransformer(ctx context.Context, name string) (api.Transformer, error) {
	transformers, err := d.Transformers(ctx)
	if err != nil {
		return api.Transformer{}, err
	}
	var names []string
	for _, transformer := range transformers {
		if strings.EqualFold(transformer.Name, name) {
			return transformer, nil
		}
		names = append(names, transformer.Name)
	}
	return api.Transformer{}, api.Errorf(api.ErrNotFound, "transformer %q not found%s", name, nearest.Hint(name, names))
}

func (d *database) usableTransformer(ctx context.Context, name string) (api.Transformer, error) {
	transformer, err := d.findTransformer(ctx, name)
	if transformer.Fault != "" {
		err = api.Errorf(api.ErrInvalid, "transformer %q is faulty: %s", transformer.Name, transformer.Fault)
	}
	return transformer, err
}

func (d *database) Transform(ctx context.Context, req api.TransformRequest, each func(api.Row) error) error {
	if req.Transformer == "" {
		return api.Errorf(api.ErrInvalid, "no transformer is named")
	}
	_, err := read(ctx, d, api.QueryRequest{Transformer: req.Transformer}, func(s *reading) (struct{}, error) {
		return struct{}{}, query.Transform(ctx, s, req, each)
	})
	return err
}
