package api

import "context"

// Assistant helps with writing queries.
type Assistant interface {
	// Complete offers what may be typed at a place in a query or a map, which need not parse.
	Complete(ctx context.Context, text string, offset int) (Completions, error)
	// SuggestIndex drafts an index that would serve a query, or fails with [ErrInvalid] and says why not.
	SuggestIndex(ctx context.Context, req QueryRequest) (IndexDefinition, error)
}

// Completions are alternatives, best first, for the text between two byte offsets.
type Completions struct {
	From, To int
	Items    []Completion
}

// Completion is one alternative.
type Completion struct {
	// Text is inserted as it is.
	Text string
	// Kind is "collection", "index", "field", "method" or "keyword".
	Kind string
	// Detail is a few words, such as a field's type.
	Detail string
}
