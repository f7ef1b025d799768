package engine_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/engine"
)

// What every backend must do is tested in internal/backendtest. These tests are of the file itself.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// openMemory checks the database's consistency when the test ends.
func openMemory(t *testing.T, options engine.Options) *engine.DB {
	db := must(engine.OpenMemory(options))
	t.Cleanup(func() { check(t, errors.Join(checkAll(db), db.Close())) })
	return db
}

func createFile(t testing.TB) (string, *engine.DB) {
	path := filepath.Join(t.TempDir(), "documents.db")
	check(t, engine.Create(path))
	return path, must(engine.Open(path, engine.Options{}))
}

func put(t testing.TB, db *engine.DB, id, json string) {
	must(db.Put(t.Context(), api.Put{ID: id, JSON: []byte(json)}))
}

func attach(t *testing.T, db *engine.DB, id, content string) {
	must(db.PutAttachment(t.Context(), api.AttachmentPut{ID: id, Name: "file"}, strings.NewReader(content)))
}

func TestANewerFormatIsRefusedUntouched(t *testing.T) {
	path, db := createFile(t)
	check(t, db.Close())
	file := must(bolt.Open(path, 0, nil))
	check(t, file.Update(func(tx *bolt.Tx) error { return tx.Bucket([]byte("meta")).Put([]byte("format"), []byte("99")) }))
	check(t, file.Close())

	before := must(os.ReadFile(path))
	if _, err := engine.Open(path, engine.Options{}); !errors.Is(err, api.ErrNewerFormat) {
		t.Errorf("got %v", err)
	}
	if !bytes.Equal(before, must(os.ReadFile(path))) {
		t.Error("the file changed")
	}
}

func TestAFlippedByteIsNoticed(t *testing.T) {
	path, db := createFile(t)
	put(t, db, "a/1", `{"text":"needle"}`)
	put(t, db, "a/2", `{}`)
	attach(t, db, "a/2", "haystack")
	check(t, db.Close())
	content := strings.NewReplacer("needle", "noodle", "haystack", "hayshack").Replace(string(must(os.ReadFile(path))))
	check(t, os.WriteFile(path, []byte(content), 0o600))

	db = must(engine.Open(path, engine.Options{}))
	defer func() { check(t, db.Close()) }()
	_, getErr := db.Get(t.Context(), "a/1")
	_, reader, err := db.OpenAttachment(t.Context(), "a/2", "file")
	check(t, err)
	_, readErr := io.ReadAll(reader)
	for _, err := range []error{getErr, readErr, checkAll(db)} {
		if !errors.Is(err, api.ErrDamaged) {
			t.Errorf("got %v", err)
		}
	}
}

func TestOverwrittenPagesGiveErrorsNotPanics(t *testing.T) {
	path, db := createFile(t)
	for n := range 200 {
		put(t, db, fmt.Sprint("a/", n%150), fmt.Sprintf(`{"text":%q}`, strings.Repeat("x", n)))
	}
	size := int(must(db.Stats(t.Context())).SizeBytes)
	check(t, db.Close())
	sound, noticed := must(os.ReadFile(path)), 0
	const page = 8 << 10
	for start := 2 * page; start < size; start += page {
		content := bytes.Clone(sound)
		must(rand.NewChaCha8([32]byte{byte(start / page)}).Read(content[start : start+page]))
		spoiled := filepath.Join(t.TempDir(), "documents.db")
		check(t, os.WriteFile(spoiled, content, 0o600))
		db, err := engine.Open(spoiled, engine.Options{})
		if err == nil {
			err = checkAll(db)
			check(t, db.Close())
		}
		if errors.Is(err, api.ErrDamaged) {
			noticed++
		} else if err != nil {
			t.Errorf("page %d: %v", start/page, err)
		}
	}
	if noticed < 8 {
		t.Errorf("only %d damaged pages were noticed", noticed)
	}
}

func TestHistoryAndOperationsExpireButImportedRevisionsStay(t *testing.T) {
	var days atomic.Int64
	db := openMemory(t, engine.Options{Now: func() time.Time { return time.Date(2026, 1, 1+int(days.Load()), 0, 0, 0, 0, time.UTC) }})
	ctx := t.Context()
	check(t, db.BeginOperation(api.OperationImport, "").Update(ctx, func(tx *engine.Tx) error {
		_, err := tx.ImportRevision(engine.Draft{ID: "a/1", Body: []byte(`{"v":0}`)}, false)
		return err
	}))
	put(t, db, "a/1", `{"v":1}`)
	attach(t, db, "a/1", "content")
	must(db.DeleteAttachment(ctx, api.AttachmentDelete{ID: "a/1", Name: "file"}))
	days.Store(60)
	put(t, db, "a/1", `{"v":2}`)
	days.Store(100)
	check(t, db.Expire(ctx))

	var got []string
	for _, version := range must(db.History(ctx, "a/1")) {
		got = append(got, string(must(db.GetVersion(ctx, "a/1", version.Etag)).Body))
	}
	if want := `[{"v":2} {"v":1} {"v":0}]`; fmt.Sprint(got) != want {
		t.Errorf("history is %v, want %v", got, want)
	}
	if ops := must(db.Operations(ctx, 0)); len(ops) != 1 || ops[0].Description != "Edit a/1" {
		t.Errorf("operations are %+v", ops)
	}
}

func TestUnfinishedUploadsAreDroppedAtOpen(t *testing.T) {
	path, db := createFile(t)
	blob := must(db.StageBlob(t.Context(), strings.NewReader("never attached")))
	has := func() (found bool) {
		check(t, db.BeginOperation(api.OperationImport, "").Update(t.Context(), func(tx *engine.Tx) error {
			found = tx.HasBlob(blob.Hash)
			return nil
		}))
		return found
	}
	staged := has()
	check(t, db.Close())
	db = must(engine.Open(path, engine.Options{}))
	if kept := has(); !staged || kept {
		t.Errorf("staged %t, kept after opening %t", staged, kept)
	}
	check(t, errors.Join(checkAll(db), db.Close()))
}

func TestUndoKeepsAnEditMadeInTheMiddleOfAnOperation(t *testing.T) {
	db := openMemory(t, engine.Options{})
	put(t, db, "a/1", `{"by":"first"}`)
	op := db.BeginOperation(api.OperationImport, "")
	write := func(body string) {
		check(t, op.Update(t.Context(), func(tx *engine.Tx) error {
			_, err := tx.Import(engine.Draft{ID: "a/1", Body: []byte(body)})
			return err
		}))
	}
	write(`{"by":"import"}`)
	put(t, db, "a/1", `{"by":"hand"}`)
	write(`{"by":"import again"}`)
	if ops := must(db.Operations(t.Context(), 0)); !ops[1].Unfinished {
		t.Errorf("operations are %+v", ops)
	}
	must(db.Undo(t.Context(), api.UndoRequest{Operation: op.ID()}))
	if body := string(must(db.Get(t.Context(), "a/1")).Body); body != `{"by":"hand"}` {
		t.Errorf("got %s", body)
	}
}

func TestAnOperationCannotPushItsOwnUndoOutOfHistory(t *testing.T) {
	db := openMemory(t, engine.Options{})
	check(t, db.SetRetention(t.Context(), api.Retention{Versions: 2}))
	put(t, db, "totals/1", `{"N":0}`)
	op := db.BeginOperation(api.OperationPatch, "Count")
	for range 5 {
		check(t, op.Update(t.Context(), func(tx *engine.Tx) error {
			_, err := tx.Put(must(engine.DraftOfPut(api.Put{ID: "totals/1", JSON: []byte(`{"N":1}`)})), "", api.Expectation{})
			return err
		}))
	}
	check(t, op.Finish())
	if undone := must(db.Undo(t.Context(), api.UndoRequest{})); undone.Restored != 1 || string(must(db.Get(t.Context(), "totals/1")).Body) != `{"N":0}` {
		t.Errorf("the undo gives %+v", undone)
	}
}
