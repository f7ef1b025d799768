package eval

import (
	"maps"
	"slices"

	"corvid/internal/nearest"
)

func suggestKey[T any](name string, table map[string]T) string {
	return nearest.Hint(name, slices.Collect(maps.Keys(table)))
}
