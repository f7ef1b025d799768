// Package complete offers what may be typed at a place in LINQ, RQL or an index's map.
//
// The text need not parse. It is read as far as the cursor, keeping track of the shape of each
// variable, and shapes are learnt from a sample of the documents.
package complete

import (
	"cmp"
	"slices"
	"strings"

	"corvid/api"
	"corvid/query/internal/rql"
)

// The kinds of [api.Completion].
const (
	collectionKind = "collection"
	indexKind      = "index"
	fieldKind      = "field"
	methodKind     = "method"
	keywordKind    = "keyword"
)

const maxItems = 200

// Database is what completion knows of one.
type Database struct {
	Collections []api.Collection
	Indexes     []Index
	// Sample returns the bodies of some documents of a collection.
	Sample func(collection string) [][]byte
	// Load returns a document's body, or nil.
	Load func(id string) []byte
}

// Index describes one.
type Index struct {
	Name   string
	Fields []string
	// Collections are those whose documents its queries give, and none if it reduces.
	Collections []string
}

// At returns the alternatives for the word at a byte offset.
func At(db Database, text string, offset int) api.Completions {
	c := cursorAt(text, min(max(offset, 0), len(text)))
	data := &learner{Database: db, sampled: map[string]*shape{}, loaded: map[string]*shape{}}
	var items []api.Completion
	switch {
	case c.inComment:
	case len(c.before) > 0 && rql.Is(text):
		items = offerRQL(data, &c)
	default:
		items = offerLINQ(data, &c)
	}
	return api.Completions{From: c.from, To: c.to, Items: ranked(items, c.typed)}
}

// ranked keeps the items that match, the better matches first and otherwise in their order.
func ranked(items []api.Completion, typed string) []api.Completion {
	type match struct {
		api.Completion
		rank int
	}
	var matches []match
	seen := map[string]bool{}
	for _, item := range items {
		if rank, ok := rankOf(strings.TrimLeft(item.Text, "'[]."), typed); ok && !seen[item.Text] {
			matches, seen[item.Text] = append(matches, match{item, rank}), true
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(a.rank, b.rank) })
	best := make([]api.Completion, min(len(matches), maxItems))
	for i := range best {
		best[i] = matches[i].Completion
	}
	return best
}

// rankOf is least for a prefix, then for a part, then for letters that come in the same order.
func rankOf(name, typed string) (rank int, ok bool) {
	name, typed = strings.ToLower(name), strings.ToLower(typed)
	if at := strings.Index(name, typed); at >= 0 {
		return min(at, 1), true
	}
	for _, letter := range typed {
		if _, name, ok = strings.Cut(name, string(letter)); !ok {
			return 0, false
		}
	}
	return 2, true
}

func offers(kind, detail string, names ...string) []api.Completion {
	items := make([]api.Completion, len(names))
	for i, name := range names {
		items[i] = api.Completion{Text: name, Kind: kind, Detail: detail}
	}
	return items
}

func keywords(names ...string) []api.Completion { return offers(keywordKind, "", names...) }

func methods(detail, names string) []api.Completion {
	return offers(methodKind, detail, strings.Fields(names)...)
}

func verbatim(name string) string { return name }
