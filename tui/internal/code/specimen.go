package code

import (
	"context"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// Specimen is enough of the user's own data to write a first query or index about.
type Specimen struct {
	// Collection is the largest one, or empty if there is none. Variable is its initial.
	Collection, Variable string
	body                 []byte
}

// FindSpecimen reads one document of the largest collection.
func FindSpecimen(ctx context.Context, db api.Lister) (Specimen, error) {
	collections, err := db.Collections(ctx)
	collections = slices.DeleteFunc(collections, func(c api.Collection) bool { return !IsIdentifier(c.Name) })
	if err != nil || len(collections) == 0 {
		return Specimen{}, err
	}
	name := slices.MaxFunc(collections, func(a, b api.Collection) int { return a.Count - b.Count }).Name
	page, err := db.List(ctx, api.ListRequest{Collection: name, Limit: 1, MaxBodyBytes: 4096})
	if err != nil || len(page.Entries) == 0 {
		return Specimen{}, err
	}
	return Specimen{Collection: name, Variable: strings.ToLower(string([]rune(name)[0])), body: page.Entries[0].Body}, nil
}

// Fields names the top-level fields that hold one of some kinds of value.
func (s Specimen) Fields(kinds ...jsondoc.Kind) (names []string) {
	for field := range jsondoc.Members(s.body) {
		if slices.Contains(kinds, jsondoc.KindOf(field.Value)) && IsIdentifier(field.Key()) {
			names = append(names, field.Key())
		}
	}
	return names
}
