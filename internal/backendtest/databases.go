package backendtest

import (
	"strconv"
	"strings"

	"corvid/api"
)

var databaseScenarios = []scenario{
	{"databases are apart and their names ignore case", func(f *fixture) {
		ctx := f.Context()
		f.ok(f.backend.CreateDatabase(ctx, "Shop"))
		f.fails(api.ErrExists, f.backend.CreateDatabase(ctx, "shop"))
		names, err := f.backend.Databases(ctx)
		f.ok(err)
		f.equal(names, []string{"main", "Shop"})

		f.put("a/1", "{}")
		shop, err := f.backend.Database(ctx, "SHOP")
		f.ok(err)
		f.equal(shop.Name(), "Shop")
		f.fails(api.ErrNotFound, errorOf(shop.Get(ctx, "a/1")))

		f.ok(f.backend.DeleteDatabase(ctx, "shop"))
		f.fails(api.ErrNotFound, errorOf(f.backend.Database(ctx, "shop")))
		f.fails(api.ErrClosed, errorOf(shop.Stats(ctx)))
	}},
	{"the default database comes back empty", func(f *fixture) {
		f.put("a/1", "{}")
		f.ok(f.backend.DeleteDatabase(f.Context(), "main"))
		db, err := f.backend.Database(f.Context(), "main")
		f.ok(err)
		f.db = db
		f.equal(f.stats().Documents, 0)
	}},
	{"a database name is no path", func(f *fixture) {
		for _, name := range []string{"", ".", "..", "../x", "a/b", `a\b`, "a b", ".hidden", "x.", "nul", strings.Repeat("x", 129)} {
			f.fails(api.ErrInvalid, f.backend.CreateDatabase(f.Context(), name))
		}
	}},
	{"read-only mode reads and refuses writes", func(f *fixture) {
		ctx := f.Context()
		f.put("a/1", "{}")
		backend := api.ReadOnly(f.backend)
		db, err := backend.Database(ctx, "main")
		f.ok(err)
		f.equal(backend.Info().ReadOnly, true)
		f.ok(errorOf(db.Get(ctx, "a/1")))
		if f.has(api.FeatureUndo) {
			f.ok(errorOf(db.Undo(ctx, api.UndoRequest{DryRun: true})))
		}
		f.fails(api.ErrReadOnly, backend.DeleteDatabase(ctx, "main"))
		f.fails(api.ErrReadOnly, errorOf(db.Put(ctx, put("a/2", "{}"))))
		f.fails(api.ErrReadOnly, errorOf(db.Undo(ctx, api.UndoRequest{})))
		f.fails(api.ErrReadOnly, errorOf(db.Patch(ctx, api.PatchRequest{ID: "a/1", Delete: true})))
		f.equal(f.stats().Documents, 1)
	}},
	{"a watcher sees puts and deletes in order", func(f *fixture) {
		feed, err := f.db.Watch(f.Context())
		f.ok(err)
		written := f.put("a/1", "{}")
		deleted := f.remove("a/1")
		var seen []api.Change
		for len(seen) < 2 {
			seen = append(seen, (<-feed).Documents...)
		}
		f.equal(seen, []api.Change{
			{ID: "a/1", Collection: "A", Etag: written.Etag, ChangeVector: written.ChangeVector},
			{ID: "a/1", Collection: "A", Etag: deleted.Etag, ChangeVector: deleted.ChangeVector, Deleted: true},
		})
	}},
	{"a watcher that does not read holds up no writer", func(f *fixture) {
		feed, err := f.db.Watch(f.Context())
		f.ok(err)
		ids := make([]string, 2000)
		for i := range ids {
			ids[i] = "a/" + strconv.Itoa(i)
		}
		for range 6 {
			f.putEmpty(ids...)
		}
		missing := 6 * len(ids)
		for changes := range feed {
			if missing -= len(changes.Documents); changes.Overflow || missing == 0 {
				return
			}
		}
		f.Fatal("the feed ended with neither all changes nor an overflow")
	}},
}
