package script

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/dop251/goja/ast"

	"corvid/api"
)

// indexStart matches how JavaScript definitions begin and C# ones do not, after any comments.
var indexStart = regexp.MustCompile(`^(?:\s|//[^\n]*\n|/\*(?s:.*?)\*/)*` +
	`(?:(?:map|groupBy)\s*\(|(?:function|var|let|const)\s|["']use strict)`)

// IsIndex reports whether a map or reduce is JavaScript rather than C#.
func IsIndex(source string) bool { return indexStart.MatchString(source) }

// Index is a compiled JavaScript index.
type Index struct {
	// parts are in the order in which they run: additional sources, maps, the reduce.
	parts       []indexPart
	collections []string
	fields      []string
	loads       bool
	// refusal is the first call of one of missingFunctions.
	refusal *Error
}

// missingFunctions would otherwise fail on every document.
var missingFunctions = map[string]string{
	"createSpatialField": "spatial fields", "createVector": "vector fields", "loadVector": "vector fields", "cmpxchg": "compare-exchange values",
}

type indexPart struct {
	*program
	kind api.DefinitionPart
	// number counts the maps from zero.
	number int
}

// CompileIndex compiles maps such as "map('Orders', o => …)", a reduce such as
// "groupBy(x => …).aggregate(g => …)" or none, and additional sources by file name.
// The error is an [*api.DefinitionError], which wraps an [*api.SyntaxError] if it has a place.
func CompileIndex(mapSources []string, reduce string, sources map[string]string) (*Index, error) {
	x := &Index{}
	add := func(kind api.DefinitionPart, number int, name, source string) {
		x.parts = append(x.parts, indexPart{&program{Snippet: Snippet{Source: source}, name: name}, kind, number})
	}
	for _, file := range slices.Sorted(maps.Keys(sources)) {
		add(api.DefinitionPart("source "+file), 0, "source "+file, sources[file])
	}
	for i, source := range mapSources {
		add(api.PartMap, i, fmt.Sprintf("map %d", i+1), source)
	}
	if strings.TrimSpace(reduce) != "" {
		add(api.PartReduce, 0, "reduce", reduce)
	}
	for _, part := range x.parts {
		if err := cmp.Or(part.compile(x.inspect), x.refusal); err != nil {
			return nil, part.definitionError(err)
		}
	}

	// The collections are whatever map() is called with, which only running the parts tells.
	runner, err := x.NewRunner(context.Background(), Host{})
	if err != nil {
		return nil, err
	}
	for _, m := range runner.maps {
		if !slices.ContainsFunc(x.collections, func(name string) bool { return strings.EqualFold(name, m.collection) }) {
			x.collections = append(x.collections, m.collection)
		}
	}
	for _, part := range x.parts {
		part.standalone = true
	}
	return x, nil
}

func (p indexPart) definitionError(err error) error {
	fault, ok := errors.AsType[*Error](err)
	if !ok {
		return err
	}
	if fault.Offset >= 0 {
		err = &api.SyntaxError{Position: api.PositionIn(p.Source, min(fault.Offset, len(p.Source))), Message: fault.Message}
	}
	return &api.DefinitionError{Part: p.kind, Map: p.number, Err: err}
}

func (x *Index) inspect(tree *ast.Program) {
	walker{enter: func(node ast.Node, _ int) bool {
		if name, ok := node.(*ast.Identifier); ok && (name.Name == "load" || name.Name == "noTracking") {
			x.loads = true
		} else if ok && x.refusal == nil && missingFunctions[name.Name.String()] != "" {
			x.refusal = &Error{Offset: -1, Message: fmt.Sprintf("%s (%s) are not supported", missingFunctions[name.Name.String()], name.Name)}
		}
		return true
	}}.walk(tree)
	for _, field := range entryFields(tree) {
		if field != createdFieldsKey && !slices.Contains(x.fields, field) {
			x.fields = append(x.fields, field)
		}
	}
}

// Collections lists the collections that the maps read, each once.
func (x *Index) Collections() []string { return x.collections }

// Fields lists the names in the object literals that the maps and the reduce return. Entries can
// have others, whose names are computed.
func (x *Index) Fields() []string { return x.fields }

// Loads reports whether the index may load other documents.
func (x *Index) Loads() bool { return x.loads }
