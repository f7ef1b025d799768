//go:build sqlite_fts5

package main

import "testing"

// measure fails where the answers differ.
func TestBothSidesAgree(t *testing.T) {
	f, err := measure(t.TempDir(), 2000, 1, works)
	if err != nil || len(f.times) != len(works) || f.disk[corvid] == 0 {
		t.Fatalf("measured %d of %d rows: %v", len(f.times), len(works), err)
	}
}
