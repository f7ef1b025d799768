// Package eval compiles a syntax tree to closures and runs them over stored documents.
//
// Every worker compiles the tree for itself. Its closures then own their variables and their
// scratch memory, so evaluation takes no lock and allocates nothing. That is sound because the
// language has no recursion: no closure is entered while it is running.
//
// A run of sequence methods becomes a chain of stages, each pushing elements to the next. The
// same stages serve an array inside a document and a whole collection; see scan.go for how a
// chain over a collection is spread across cores.
package eval

import (
	"context"
	"encoding/json"
	"sync"
	"sync/atomic"
	"time"

	"corvid/api"
	"corvid/internal/script"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// Value is named here because nearly every line has one.
type Value = value.Value

// Part is a run of documents in etag order. The document is valid only during the call,
// though its bytes last.
type Part func(yield func(*value.Document) bool) error

// Store is the snapshot that a program reads. It is safe for concurrent use.
type Store interface {
	Collections() []api.Collection
	Scan(collection string) ([]Part, error)
	Load(id string) (value.Document, bool, error)
	// Describe returns a document with its metadata.
	Describe(*value.Document) (api.Document, error)
}

// Options is what a tree is compiled with.
type Options struct {
	// Text is what the tree was parsed from, for the positions in messages.
	Text       string
	Parameters map[string]json.RawMessage
	// Casing is how strings compare unless the text says otherwise.
	Casing value.Casing
	Now    time.Time
	// Purpose says which functions and sources the tree may use.
	Purpose Purpose
	// Include, if set, takes the ids that a transformer includes.
	Include func(ids Value)
}

// Purpose is what a tree is for.
type Purpose uint8

// The purposes. Checking compiles a transformer before its parameters are known.
const (
	Querying Purpose = iota
	Indexing
	Transforming
	Checking
)

// Program is one run of one tree: the state that its workers share.
type Program struct {
	ctx         context.Context
	store       Store
	options     Options
	collections []api.Collection
	input       Input
	// ranks is nil unless the query calls [RankFunction]. It maps etags to scores.
	ranks *sync.Map

	scanned atomic.Int64
	loaded  atomic.Int64
	held    atomic.Int64 // bytes that stages hold from one document to the next

	mutex      sync.Mutex // guards what follows, and the children of every path
	parameters map[string]Value
	subqueries map[syntax.Expr]*subquery
	roots      map[string]*path
	scripts    map[*syntax.Script]*script.Expression
	misses     map[fieldUse]*miss
	doubts     map[int]string // warnings by offset
}

// New returns a program that stops when ctx ends.
func New(ctx context.Context, store Store, options Options) *Program {
	return &Program{
		ctx: ctx, store: store, options: options, collections: store.Collections(),
		parameters: map[string]Value{}, subqueries: map[syntax.Expr]*subquery{},
		misses: map[fieldUse]*miss{},
		roots:  map[string]*path{}, doubts: map[int]string{}, scripts: map[*syntax.Script]*script.Expression{},
	}
}

// Scanned counts the documents that the answer needed.
func (p *Program) Scanned() int { return int(p.scanned.Load()) }

func (p *Program) position(offset int) api.Position { return api.PositionIn(p.options.Text, offset) }
