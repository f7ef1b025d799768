package engine_test

import (
	"testing"

	"corvid/api"
	"corvid/engine"
)

func TestListLatestKeepsItsLimitWithANegativeSkip(t *testing.T) {
	db, err := engine.OpenMemory(engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	for range 4 {
		if _, err := db.Put(t.Context(), api.Put{ID: "a/", JSON: []byte("{}")}); err != nil {
			t.Fatal(err)
		}
	}
	for _, skip := range []int{-1, -5} {
		listed := 0
		err := db.ListLatest(t.Context(), api.LatestRequest{Skip: skip, Limit: 2}, func(api.Document) error {
			listed++
			return nil
		})
		if err != nil || listed != 2 {
			t.Errorf("skip %d: listed %d, %v; want 2", skip, listed, err)
		}
	}
}
