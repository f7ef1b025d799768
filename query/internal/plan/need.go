package plan

import (
	"slices"

	"corvid/query/internal/value"
	"corvid/query/internal/words"
)

// Need is something that every match must have. Nil is nothing.
type Need interface {
	// Paths appends the paths that it is about.
	Paths(paths []string) []string
}

// KeyNeed is a key in some ranges.
type KeyNeed struct {
	Path, Field    string
	whole, element ranges
}

// SearchNeed is a match of a search.
type SearchNeed struct {
	Field  string
	Search words.Search
	Boost  float64
}

// AllOf is every one of several needs.
type AllOf []Need

// AnyOf is at least one of several needs.
type AnyOf []Need

// Ranges are in order.
func (n KeyNeed) Ranges() []Range {
	return append(n.whole.in(wholeSpace), n.element.in(elementSpace)...)
}

func (n KeyNeed) Paths(paths []string) []string    { return withPath(paths, n.Path) }
func (n SearchNeed) Paths(paths []string) []string { return withPath(paths, n.Field) }
func (n AnyOf) Paths(paths []string) []string      { return AllOf(n).Paths(paths) }

func (n AllOf) Paths(paths []string) []string {
	for _, part := range n {
		paths = part.Paths(paths)
	}
	return paths
}

func withPath(paths []string, path string) []string {
	if slices.Contains(paths, path) {
		return paths
	}
	return append(paths, path)
}

// Both joins needs that must hold together.
func Both(a, b Need) Need {
	if a == nil {
		return b
	}
	all, isList := a.(AllOf)
	if !isList {
		all = AllOf{a}
	}
	switch b := b.(type) {
	case nil:
		return a
	case AllOf:
		for _, part := range b {
			a = Both(a, part)
		}
		return a
	case KeyNeed:
		for i, part := range all {
			if other, isKey := part.(KeyNeed); isKey && other.Field == b.Field && len(other.element) == 0 == (len(b.element) == 0) {
				// Two conditions may hold for different elements of an array, so either's keys will do for those.
				other.whole = intersection(other.whole, b.whole)
				all[i] = other
				return all
			}
		}
	}
	return append(all, b)
}

func either(a, b Need) Need {
	if a == nil || b == nil {
		return nil
	}
	if list, isList := a.(AnyOf); isList {
		return append(list, b)
	}
	return AnyOf{a, b}
}

// OrderRanges gives the keys of a field, in the order of OrderBy, among which a need's matches lie.
func OrderRanges(need Need, field string) []Range {
	parts, isList := need.(AllOf)
	if !isList {
		parts = AllOf{need}
	}
	found := allValues
	for _, part := range parts {
		if key, isKey := part.(KeyNeed); isKey && key.Field == field {
			found = intersection(found, union(key.whole, ranges{ofKind(value.Array)}))
		}
	}
	return found.in(wholeSpace)
}
