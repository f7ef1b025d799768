package engine_test

import (
	"errors"
	"fmt"
	"testing"

	"corvid/api"
	"corvid/engine"
)

func expectPrinted(t *testing.T, got any, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestAFollowerSeesTheLatestChangeToEachID(t *testing.T) {
	db := openMemory(t, engine.Options{})
	committed := db.NextCommit()
	for _, id := range []string{"cats/1", "dogs/1", "cats/2", "cats/3", "cats/1"} {
		must(db.Put(t.Context(), api.Put{ID: id, Collection: api.CollectionOfID(id), JSON: []byte("{}")}))
	}
	<-committed
	must(db.Delete(t.Context(), api.Delete{ID: "cats/2"}))

	check(t, db.View(t.Context(), func(s *engine.Snapshot) error {
		var seen []string
		cats := []string{"cats", "Cats"}
		check(t, s.Changes(cats, 4, func(c engine.Change) bool {
			seen = append(seen, fmt.Sprintf("%d %s %s %v", c.Etag, c.ID, c.Collection, c.Deleted))
			return true
		}))
		expectPrinted(t, seen, "[5 cats/1 Cats false 6 cats/2 Cats true]")
		expectPrinted(t, []any{must(s.CountChanges(cats, 0, 10)), must(s.LastChange([]string{"Dogs"}))}, "[3 2]")

		etags := func(parts ...engine.Part) (list []api.Etag) {
			for _, part := range parts {
				check(t, part(func(raw engine.Raw) bool {
					list = append(list, raw.Etag)
					return true
				}))
			}
			return list
		}
		expectPrinted(t, etags(s.At("Cats", []api.Etag{1, 2, 4, 5, 6, 7})), "[4 5]")
		expectPrinted(t, etags(must(s.ScanAfter(api.AllDocuments, 2))...), "[4 5]")
		return nil
	}))
}

func TestDefinitionsAreKeptByKindAndName(t *testing.T) {
	db, ctx := openMemory(t, engine.Options{}), t.Context()
	list := func(kind engine.DefinitionKind) string { return fmt.Sprintf("%s", must(db.Definitions(ctx, kind))) }
	expectPrinted(t, list(engine.IndexDefinitions), "[]")
	check(t, db.PutDefinition(ctx, engine.IndexDefinitions, "totals", []byte("1")))
	check(t, db.PutDefinition(ctx, engine.IndexDefinitions, "Totals", []byte("2")))
	check(t, db.PutDefinition(ctx, engine.TransformerDefinitions, "Totals", []byte("3")))
	expectPrinted(t, list(engine.IndexDefinitions), "[{Totals 2}]")

	check(t, db.DeleteDefinition(ctx, engine.IndexDefinitions, "TOTALS"))
	expectPrinted(t, errors.Is(db.DeleteDefinition(ctx, engine.IndexDefinitions, "Totals"), api.ErrNotFound), "true")
	expectPrinted(t, list(engine.TransformerDefinitions), "[{Totals 3}]")
}
