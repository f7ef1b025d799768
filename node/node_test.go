package node_test

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"corvid/api"
	"corvid/internal/backendtest"
	"corvid/node"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestContractOnDisk(t *testing.T) {
	backendtest.Run(t, func(t *testing.T) api.Backend { return must(node.Open(t.TempDir(), node.Options{})) })
}

func TestContractInMemory(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	backendtest.Run(t, func(*testing.T) api.Backend { return must(node.OpenMemory()) })
	if left := must(os.ReadDir(temp)); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

// usedFolder returns a closed data folder with an edited document, and its database file.
func usedFolder(t *testing.T) (dir, file string) {
	dir = t.TempDir()
	n := must(node.Open(dir, node.Options{}))
	db := must(n.Database(t.Context(), "main"))
	must(db.Put(t.Context(), api.Put{ID: "a/1", JSON: []byte(`{"v":1}`)}))
	must(db.Put(t.Context(), api.Put{ID: "a/1", JSON: []byte(`{"v":2}`)}))
	check(t, n.Close())
	return dir, filepath.Join(dir, "databases", "main", "documents.db")
}

func contents(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	check(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if files[path] = ""; err == nil && !entry.IsDir() {
			files[path] = string(must(os.ReadFile(path)))
		}
		return err
	}))
	return files
}

func openMain(t *testing.T, dir string, options node.Options) (api.Database, error) {
	n, err := node.Open(dir, options)
	if err != nil {
		return nil, err
	}
	t.Cleanup(func() { check(t, n.Close()) })
	return n.Database(t.Context(), "main")
}

func TestUndoWorksAfterARestart(t *testing.T) {
	dir, _ := usedFolder(t)
	db := must(openMain(t, dir, node.Options{}))
	must(db.Undo(t.Context(), api.UndoRequest{}))
	if body := string(must(db.Get(t.Context(), "a/1")).Body); body != `{"v":1}` {
		t.Errorf("got %s", body)
	}
}

func TestUnusableFoldersAreNamedAndLeftUntouched(t *testing.T) {
	write := func(t *testing.T, path, content string) { check(t, os.WriteFile(path, []byte(content), 0o600)) }
	protect := func(t *testing.T, path string) {
		check(t, os.Chmod(path, 0o500))
		t.Cleanup(func() { check(t, os.Chmod(path, 0o700)) })
	}
	cases := []struct {
		name  string
		spoil func(t *testing.T, dir, file string)
		kind  error
		words string
	}{
		{"in use", func(t *testing.T, dir, _ string) { must(openMain(t, dir, node.Options{})) }, api.ErrInUse, "in use"},
		{"newer", func(t *testing.T, dir, _ string) { write(t, dir+"/corvid.json", `{"format":2}`) }, api.ErrNewerFormat, "upgrade"},
		{"bad marker", func(t *testing.T, dir, _ string) { write(t, dir+"/corvid.json", "{") }, api.ErrDamaged, "corvid.json"},
		{"read-only folder", func(t *testing.T, dir, _ string) { protect(t, dir) }, api.ErrReadOnly, "--read-only"},
		{"read-only file", func(t *testing.T, _, file string) { protect(t, file) }, api.ErrReadOnly, "--read-only"},
		{"empty file", func(t *testing.T, _, file string) { write(t, file, "") }, api.ErrDamaged, "empty"},
		{"missing file", func(t *testing.T, _, file string) { check(t, os.Remove(file)) }, api.ErrDamaged, "missing"},
		{"other content", func(t *testing.T, _, file string) { write(t, file, strings.Repeat("junk", 1<<15)) }, api.ErrDamaged, "restore"},
		{"cut off", func(t *testing.T, _, file string) { check(t, os.Truncate(file, 20_000)) }, api.ErrDamaged, "cut off"},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			dir, file := usedFolder(t)
			c.spoil(t, dir, file)
			before := contents(t, dir)
			_, err := openMain(t, dir, node.Options{})
			if !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.words) {
				t.Errorf("got %v, want %v with %q", err, c.kind, c.words)
			}
			if !maps.Equal(before, contents(t, dir)) {
				t.Error("the folder changed")
			}
		})
	}
}

func TestReadersShareAFolderAndWriteNothing(t *testing.T) {
	dir, _ := usedFolder(t)
	before := contents(t, dir)
	for range 2 {
		db := must(openMain(t, dir, node.Options{ReadOnly: true}))
		must(db.Get(t.Context(), "a/1"))
		if _, err := db.Delete(t.Context(), api.Delete{ID: "a/1"}); !errors.Is(err, api.ErrReadOnly) {
			t.Errorf("delete: %v", err)
		}
	}
	if _, err := node.Open(dir, node.Options{}); !errors.Is(err, api.ErrInUse) {
		t.Errorf("a writer beside readers: %v", err)
	}
	if !maps.Equal(before, contents(t, dir)) {
		t.Error("the folder changed")
	}
	if _, err := node.Open(filepath.Join(dir, "none"), node.Options{ReadOnly: true}); !errors.Is(err, api.ErrNotFound) {
		t.Errorf("a missing folder: %v", err)
	}
}
