package query

import (
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/query/internal/plan"
	"corvid/query/internal/syntax"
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
	fields := make([]string, len(paths))
	for i, path := range paths {
		fields[i] = copiedField(path, path)
	}
	return api.IndexDefinition{Name: name, Maps: []string{mapOf(wish.Collection, fields)}}
}

// mapVariable is the document in the maps that are written here.
const mapVariable = "doc"

func copiedField(name, path string) string {
	switch reading := plan.Reading(mapVariable, path); {
	case !syntax.IsIdentifier(name):
		return strconv.Quote(name) + " = " + reading
	case name == path:
		return reading
	default:
		return name + " = " + reading
	}
}

func mapOf(collection string, fields []string) string {
	source := "docs." + collection
	if collection == api.AllDocuments {
		source = "docs"
	} else if !syntax.IsIdentifier(collection) {
		source = "docs[" + strconv.Quote(collection) + "]"
	}
	return "from " + mapVariable + " in " + source + "\n" + selectFields(fields)
}

func selectFields(fields []string) string {
	return "select new {\n  " + strings.Join(fields, ",\n  ") + "\n}"
}
