// Package clienttest gives an application's tests a database of their own, in memory.
package clienttest

import (
	"context"
	"testing"
	"time"

	"corvid/client"
	"corvid/client/embedded"
)

// NewStore opens an empty store, which is closed when the test ends. It takes at most one set of conventions.
func NewStore(t testing.TB, conventions ...client.Conventions) *client.Store {
	t.Helper()
	if len(conventions) > 1 {
		t.Fatal("a store has one set of conventions")
	}
	store, err := embedded.Open(t.Context(), "Memory=true", append(conventions, client.Conventions{})[0])
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := store.Close(); err != nil {
			t.Error(err)
		}
	})
	return store
}

// WaitForIndexes returns once every index is current. It fails the test after a minute, or if an index had to skip a document.
func WaitForIndexes(t testing.TB, store *client.Store) {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatalf("waiting for indexes: %v", err)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	check(store.WaitForIndexes(ctx))
	indexes, err := store.Database().Indexes(ctx)
	check(err)
	for _, index := range indexes {
		if index.Errors == 0 {
			continue
		}
		skipped, err := store.Database().IndexErrors(ctx, index.Name)
		check(err)
		for _, fault := range skipped {
			t.Errorf("index %q failed on %q: %s", index.Name, fault.ID, fault.Message)
		}
	}
}
