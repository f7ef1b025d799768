package node_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/node"
)

func openFolder(t *testing.T, dir string, options node.Options) *node.Node {
	n := must(node.Open(dir, options))
	t.Cleanup(func() { check(t, n.Close()) })
	return n
}

func folderOf(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, content := range files {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	return dir
}

func TestRavenDBBackupsAreRestoredInOrder(t *testing.T) {
	dump := func(version int) string {
		return fmt.Sprintf(`{"BuildVersion":52012,"Docs":[{"V":%d,"@metadata":{"@id":"a/1","@collection":"A"}}]}`, version)
	}
	backups := folderOf(t, map[string]string{
		"2026-01-01-10-00.ravendb-full-backup":           dump(1),
		"2026-01-01-11-00.ravendb-incremental-backup":    dump(2),
		"2026-01-01-11-00-01.ravendb-incremental-backup": dump(3),
	})
	data := t.TempDir()
	n := openFolder(t, data, node.Options{})
	for name, until := range map[string]time.Time{"1": time.Date(2026, 1, 1, 10, 30, 0, 0, time.Local), "3": {}} {
		must(n.Restore(t.Context(), api.RestoreRequest{Dir: backups, Database: name, Until: until}))
		if body := string(must(must(n.Database(t.Context(), name)).Get(t.Context(), "a/1")).Body); body != `{"V":`+name+`}` {
			t.Errorf("until %v: got %s", until, body)
		}
	}

	for words, files := range map[string]map[string]string{
		"export":             {"1.ravendb-snapshot": "PK\x03\x04"},
		"encrypted":          {"1.ravendb-encrypted-full-backup": "\x8f\x01\xfe\x02 nonsense"},
		"full one before it": {"2.ravendb-incremental-backup": dump(1)},
		"cut off":            {"1.ravendb-full-backup": dump(1), "2.ravendb-incremental-backup": dump(2)[:50]},
	} {
		_, err := n.Restore(t.Context(), api.RestoreRequest{Dir: folderOf(t, files), Database: "failed"})
		if left := must(os.ReadDir(filepath.Join(data, "databases"))); err == nil || !strings.Contains(err.Error(), words) || len(left) != 3 {
			t.Errorf("got %v, want %q; the folder has %v", err, words, left)
		}
	}
}

func TestRealRavenDBBackups(t *testing.T) {
	data := os.Getenv("CORVID_TEST_DATA")
	if data == "" {
		t.Skip("CORVID_TEST_DATA is not set")
	}
	n := openFolder(t, t.TempDir(), node.Options{})
	for name, want := range map[string]string{"backup-3.x": "Employees 9, 4 attachments", "backup-4.1": "Users 2, 0 attachments"} {
		must(n.Restore(t.Context(), api.RestoreRequest{Dir: filepath.Join(data, "ravendb-agpl", name), Database: name}))
		stats, collection := must(must(n.Database(t.Context(), name)).Stats(t.Context())), strings.Fields(want)[0]
		if got := fmt.Sprintf("%s %d, %d attachments", collection, stats.Collections[collection], stats.Attachments); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestAnUnfinishedPatchGoesOnAfterARestartAndInARestore(t *testing.T) {
	data, backups := t.TempDir(), t.TempDir()
	n := must(node.Open(data, node.Options{}))
	db := must(n.Database(t.Context(), "main"))
	must(db.Import(t.Context(), strings.NewReader(strings.Repeat(`{"N":0}`, 10_000)), api.ImportRequest{Collection: "A"}))
	must(db.Backup(t.Context(), api.BackupRequest{Dir: backups}))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stopped, err := db.Patch(ctx, api.PatchRequest{Query: api.QueryRequest{Text: "A"}, Script: "this.N++", Progress: func(api.Progress) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	must(db.Backup(t.Context(), api.BackupRequest{Dir: backups}))
	check(t, n.Close())

	n = openFolder(t, data, node.Options{})
	must(n.Restore(t.Context(), api.RestoreRequest{Dir: backups, Database: "copy"}))
	for _, name := range []string{"main", "copy"} {
		db := must(n.Database(t.Context(), name))
		resumed := must(db.ResumePatch(t.Context(), api.ResumeRequest{Operation: stopped.Operation}))
		once := must(db.Query(t.Context(), api.QueryRequest{Text: "A.Where(a => a.N == 1)"}, func(api.Row) error { return nil }))
		if resumed.Changed != 10_000 || once.Rows != 10_000 {
			t.Errorf("%s: changed %d, and %d were patched once", name, resumed.Changed, once.Rows)
		}
	}
}
