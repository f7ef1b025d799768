package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"corvid/api"
	"corvid/engine"
)

func TestScatteredIDsFillATransaction(t *testing.T) {
	db, err := engine.OpenMemory(engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	const count = 12_000
	id := func(n int) string { return fmt.Sprintf("%05d%s", n, strings.Repeat("x", 500)) }
	var batch api.Batch
	for n := range count {
		batch.Commands = append(batch.Commands, api.Put{ID: id(n), JSON: []byte("{}")})
	}
	if _, err := db.Batch(t.Context(), batch); err != nil {
		t.Fatal(err)
	}
	for stride, want := range map[int]bool{1: false, 30: true} {
		err := db.UpdateDerived(t.Context(), func(tx *engine.Tx) error {
			for n := range count / 30 {
				tx.Etag(id(n * stride))
			}
			if tx.Full() != want {
				t.Errorf("with ids %d apart, full is %t", stride, !want)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}
