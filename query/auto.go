package query

import (
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/query/internal/plan"
)

// Wish is what a query would have liked indexed: paths such as ShipTo.City and Lines[].Product.
type Wish struct {
	Collection string
	Paths      []string
}

// AutoIndex defines the index that grants a wish, named as RavenDB names them.
func AutoIndex(wish Wish) api.IndexDefinition {
	const longestName = 256
	paths := slices.Compact(slices.Sorted(slices.Values(wish.Paths)))
	collection := wish.Collection
	if collection == api.AllDocuments {
		collection = "AllDocs"
	}
	name := api.AutoIndexPrefix + collection + "/By" + strings.Join(paths, "And")
	if len(name) > longestName {
		name = fmt.Sprintf("%s%08x", strings.ToValidUTF8(name[:longestName-8], ""), crc32.ChecksumIEEE([]byte(name)))
	}
	return api.IndexDefinition{Name: name, Maps: []string{copyingMap(wish.Collection, paths, func(path string) string { return path })}}
}

// copyingMap writes a map whose fields are copies of paths.
func copyingMap(collection string, paths []string, fieldName func(path string) string) string {
	const variable = "doc"
	fields := make([]string, len(paths))
	for i, path := range paths {
		name, reading := fieldName(path), plan.Reading(variable, path)
		switch {
		case reading == variable+"."+name && plan.IsIdentifier(name):
			fields[i] = reading
		case plan.IsIdentifier(name):
			fields[i] = name + " = " + reading
		default:
			fields[i] = strconv.Quote(name) + " = " + reading
		}
	}
	source := "docs[" + strconv.Quote(collection) + "]"
	if collection == api.AllDocuments {
		source = "docs"
	} else if plan.IsIdentifier(collection) {
		source = "docs." + collection
	}
	return "from " + variable + " in " + source + "\nselect new {\n  " + strings.Join(fields, ",\n  ") + "\n}"
}
