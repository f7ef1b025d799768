package clienttest_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"corvid/api"
	"corvid/client"
	"corvid/client/clienttest"
)

type Share struct{ Parts int }

type recorder struct {
	testing.TB
	errors []string
}

func (r *recorder) Errorf(format string, args ...any) {
	r.errors = append(r.errors, fmt.Sprintf(format, args...))
}

func TestStoreWaitsReportsAndCloses(t *testing.T) {
	var store *client.Store
	t.Run("a test of an application", func(t *testing.T) {
		store = clienttest.NewStore(t, client.Conventions{Separator: "-"})
		ctx, session := t.Context(), store.OpenSession()
		index := api.IndexDefinition{Name: "Each", Maps: []string{"from s in docs.Shares select new { Each = 12 / s.Parts }"}}
		if err := errors.Join(store.DefineIndexes(ctx, index), session.Store(ctx, &Share{3}), session.Store(ctx, &Share{0}), session.SaveChanges(ctx)); err != nil {
			t.Fatal(err)
		}
		seen := &recorder{TB: t}
		clienttest.WaitForIndexes(seen, store)
		if len(seen.errors) != 1 || !strings.Contains(seen.errors[0], `index "Each" failed on "shares-2"`) {
			t.Errorf("reported %q", seen.errors)
		}
		if count, err := client.FromIndex[Share](session, "Each").Count(ctx); count != 1 {
			t.Errorf("the index has %d, %v", count, err)
		}
	})
	if _, err := store.Database().Stats(t.Context()); !errors.Is(err, api.ErrClosed) {
		t.Errorf("after the test: %v", err)
	}
}
