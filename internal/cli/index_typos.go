package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/nearest"
	"corvid/internal/termtext"
)

// warnOfTypos looks for what would leave a new index quietly empty. Neither is an error, since an
// index may come before its documents.
func (a *app) warnOfTypos(ctx context.Context, db api.Database, definition api.IndexDefinition) error {
	indexes, err := db.Indexes(ctx)
	at := slices.IndexFunc(indexes, func(index api.IndexStats) bool { return strings.EqualFold(index.Name, definition.Name) })
	// The description of an index that is being replaced may still be the old one's.
	if err != nil || at < 0 || indexes[at].Replacing {
		return err
	}
	if err := a.warnOfCollections(ctx, db, indexes[at].Collections); err != nil {
		return err
	}
	return a.warnOfFields(ctx, db, definition, indexes[at].Fields)
}

func (a *app) warnOfCollections(ctx context.Context, db api.Database, wanted []string) error {
	collections, err := db.Collections(ctx)
	if err != nil {
		return err
	}
	var names []string
	for _, collection := range collections {
		names = append(names, collection.Name)
	}
	for _, name := range wanted {
		if name != api.AllDocuments && !slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(name, other) }) {
			a.note(fmt.Sprintf("warning: there is no collection %q%s", name, nearest.Hint(name, names)))
		}
	}
	return nil
}

// warnOfFields names the fields that no entry of a sample has, if a document has a name like them.
func (a *app) warnOfFields(ctx context.Context, db api.Database, definition api.IndexDefinition, fields []string) error {
	sample, err := db.TestIndex(ctx, api.IndexTestRequest{Definition: definition})
	if err != nil || len(sample.Entries) == 0 {
		return err
	}
	documents, err := db.GetMany(ctx, []string{sample.Entries[0].ID})
	if err != nil || documents[0] == nil {
		return err
	}
	var names []string
	for member := range jsondoc.Members(documents[0].Body) {
		names = append(names, member.Key())
	}
	for _, field := range fields {
		has := func(entry api.Row) bool { return jsondoc.Get(entry.JSON, field) != nil }
		if hint := nearest.Hint(field, names); hint != "" && !slices.Contains(names, field) && !slices.ContainsFunc(sample.Entries, has) {
			a.note(fmt.Sprintf("warning: no entry from the first %s has the field %q%s", termtext.Plural(sample.Documents, "document"), field, hint))
		}
	}
	return nil
}
