package backup_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"corvid/api"
	"corvid/backup"
)

func TestFilesInBackupOrder(t *testing.T) {
	dir := t.TempDir()
	if _, _, err := backup.FilesIn(dir); !errors.Is(err, api.ErrInvalid) {
		t.Errorf("an empty folder gave %v", err)
	}
	want := []string{
		"2.ravendbdump", "10.ravendbdump", "18.ravendb-snapshot", "18.ravendb-incremental-backup",
		"18-01.ravendb-incremental-backup", "19.ravendb-incremental-backup", "orders.jsonl.gz", "people.CSV", "places.tsv",
	}
	for _, name := range append([]string{"notes.txt", ".hidden.json"}, want...) {
		must(0, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
	}
	paths, passedOver, err := backup.FilesIn(dir)
	for i, path := range paths {
		paths[i] = filepath.Base(path)
	}
	if err != nil || !slices.Equal(paths, want) || !slices.Equal(passedOver, []string{"notes.txt"}) {
		t.Errorf("got %q and %q, %v", paths, passedOver, err)
	}
}
