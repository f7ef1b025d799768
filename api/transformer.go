package api

import (
	"context"
	"encoding/json"
)

// Transformers keeps named projections. Names ignore case, and an unknown one is [ErrNotFound].
type Transformers interface {
	// Transformers lists them by name.
	Transformers(ctx context.Context) ([]Transformer, error)
	// PutTransformer adds or replaces one. One that does not compile is a [*SyntaxError].
	PutTransformer(ctx context.Context, transformer Transformer) error
	DeleteTransformer(ctx context.Context, name string) error
	// Transform passes documents through one, as [Querier.Query] does a query's rows.
	// Missing documents give no row.
	Transform(ctx context.Context, req TransformRequest, each func(Row) error) error
}

// Transformer is LINQ over `results`, which may use Parameter("Name") and LoadDocument.
type Transformer struct {
	Name   string
	Source string
	// Fault says why one that came in an import cannot be used.
	Fault string `json:",omitempty"`
}

// TransformRequest names documents, as from a load, a prefix listing or a stream.
type TransformRequest struct {
	Transformer string
	IDs         []string
	Parameters  map[string]json.RawMessage
}
