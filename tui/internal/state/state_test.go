package state_test

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"corvid/tui/internal/state"
)

func synced(t *testing.T, store *state.Store) state.Contents {
	t.Helper()
	if err := store.Sync(); err != nil {
		t.Error(err)
	}
	return store.Get("query")
}

func save(store *state.Store, name string) {
	store.Change("query", func(c *state.Contents) { c.Save(state.Item{Name: name, Text: "text"}) })
}

func TestStudiosThatSaveAtOnceLoseNothing(t *testing.T) {
	const studios, each = 4, 10
	path := filepath.Join(t.TempDir(), "studio.json")
	var group sync.WaitGroup
	for studio := range studios {
		group.Go(func() {
			store := state.New(path, "data", "main")
			for n := range each {
				save(store, fmt.Sprint(studio, "-", n))
				synced(t, store)
			}
		})
	}
	group.Wait()
	if got := len(synced(t, state.New(path, "./data/", "MAIN")).Saved); got != studios*each {
		t.Errorf("%d are saved, want %d", got, studios*each)
	}
	for _, other := range []*state.Store{state.New(path, "elsewhere", "main"), state.New(path, "data", "other")} {
		if got := synced(t, other).Saved; got != nil {
			t.Errorf("another database has %v", got)
		}
	}
}

func TestChangesWaitForADamagedFileToBeRemoved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "studio.json")
	if err := os.WriteFile(path, []byte("[]"), 0o600); err != nil {
		t.Fatal(err)
	}
	store := state.New(path, "data", "main")
	save(store, "mine")
	if store.Sync() == nil {
		t.Fatal("the damage went unnoticed")
	}
	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}
	synced(t, store)
	if _, found := synced(t, state.New(path, "data", "main")).Find("MINE"); !found {
		t.Error("the item was lost")
	}
}

func TestHistoryIsBoundedAndHasNoRepeats(t *testing.T) {
	var c state.Contents
	for n := range state.MaxHistory + 5 {
		c.Remember(state.Item{Text: fmt.Sprint(n)})
	}
	c.Remember(state.Item{Name: "named", Text: "100"})
	if h := c.History; len(h) != state.MaxHistory || h[0].Text != "100" || h[0].Name != "" || h[len(h)-1].Text != "5" {
		t.Errorf("%d items, from %v to %v", len(h), h[0], h[len(h)-1])
	}
}
