package backup_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"maps"
	"strings"
	"testing"
	"time"

	"corvid/api"
)

func TestCurrentDump(t *testing.T) {
	for format, file := range map[string]string{
		"RavenDB export":        currentDump,
		"RavenDB export (gzip)": gzipped(currentDump),
		"RavenDB export (zstd)": zstded(currentDump),
	} {
		t.Run(format, func(t *testing.T) {
			db := newDB(t)
			report := db.load(file)
			if report.Format != format || report.Documents != 4 || report.Attachments != 2 || report.Revisions != 2 || report.Identities != 1 {
				t.Errorf("report: %+v", report)
			}
			if got, want := db.stats().Collections, map[string]int{"Users": 2, "@hilo": 1, "@empty": 1}; !maps.Equal(got, want) || !maps.Equal(report.Collections, want) {
				t.Errorf("collections: stored %v, reported %v", got, report.Collections)
			}
			if got := leftOut(report); !maps.Equal(got, map[string]int{
				"database settings": 1, "attachments without content": 1, "conflicting versions": 1, "indexes without a name or a map": 1, "counters": 2,
				"compare-exchange values": 1, "time series segments": 2, `entries of the unknown section "Novelties"`: 2,
			}) {
				t.Errorf("left out: %v", got)
			}
			user := db.document("users/1, & CO")
			if string(user.Body) != `{"Big":9007199254740993,"Price":14.0,"Note":"a\n\u0001b"}` ||
				string(user.Metadata) != `{"Raven-Clr-Type":"Shop.User","Last-Modified":null}` ||
				!user.LastModified.Equal(time.Date(2018, 7, 27, 12, 11, 53, 20e6, time.UTC)) {
				t.Errorf("stored %s", user.JSON())
			}
			if db.attachment(user.ID, "me.png") != photo || db.attachment("users/2", "same.png") != photo {
				t.Error("an attachment changed")
			}
			if versions := must(db.History(t.Context(), "users/9")); len(versions) != 2 || !versions[0].Deleted || versions[1].Deleted {
				t.Errorf("history: %+v", versions)
			}
			if next := must(db.Put(t.Context(), api.Put{ID: "users|", JSON: []byte("{}")})); next.ID != "users/42" {
				t.Errorf("the next identity is %s", next.ID)
			}
		})
	}
}

func TestLegacyDump(t *testing.T) {
	db := newDB(t)
	report := db.load(gzipped(legacyDump))
	if got := db.stats().Collections; !maps.Equal(got, map[string]int{"Users": 1, "@files": 1}) || report.Deleted != 2 || report.Revisions != 1 {
		t.Errorf("stored %v, report %+v", got, report)
	}
	if got := leftOut(report); !maps.Equal(got, map[string]int{
		"built-in indexes": 1, "transformers without a name or a text": 1, "replication and backup state documents": 1, "deleted or unfinished attachments": 1,
	}) {
		t.Errorf("left out: %v", got)
	}
	user := db.document("users/1")
	if string(user.Body) != `{"V":2}` || string(user.Metadata) != `{"Origin":"here","@expires":"2999-01-01T00:00:00Z"}` || user.LastModified.Year() != 2010 {
		t.Errorf("stored %s", user.JSON())
	}
	if got := db.attachment("files/notes/1", "notes/1"); got != "hello" {
		t.Errorf("the attachment holds %q", got)
	}
}

func TestImportingTwiceChangesNothing(t *testing.T) {
	db := newDB(t)
	db.load(currentDump)
	before := db.stats()
	report := db.load(currentDump)
	if after := db.stats(); report.Unchanged != 4 || report.Operation != 0 || after.LastEtag != before.LastEtag || after.Revisions != before.Revisions {
		t.Errorf("report %+v, stats %+v", report, after)
	}
}

func TestUndoTakesAnImportBack(t *testing.T) {
	db := newDB(t)
	db.load(`{"Mine":true,"@metadata":{"@id":"users/2","@collection":"Users"}}`)
	report := db.load(currentDump)
	if report.Replaced != 1 {
		t.Errorf("replaced %d", report.Replaced)
	}
	must(db.Undo(t.Context(), api.UndoRequest{Operation: report.Operation}))
	if got := db.document("users/2"); db.stats().Documents != 1 || string(got.Body) != `{"Mine":true}` {
		t.Errorf("after undo: %s, %+v", got.JSON(), db.stats())
	}
}

func TestIncrementalTombstones(t *testing.T) {
	attachmentTombstone := func(id, name, content string) string {
		return `{"Type":"Attachment","Key":"` + strings.Join([]string{id, "d", name, hashOf(content), "image/png"}, `\u001e`) + `"}`
	}
	db := newDB(t)
	db.load(currentDump)
	report := db.load(`{"BuildVersion":54,"Docs":[` + stream("new") +
		`,{"@metadata":{"@id":"users/2","@collection":"Users","@attachments":[` + listed("same.png", "new") + `,` + listed("kept.png", photo) + `]}},` +
		`{"@metadata":{"@id":"moved","@collection":"After"}}],"Tombstones":[` +
		`{"Key":"loose","Type":"Document","Collection":"@empty"},{"Key":"moved","Type":"Document","Collection":"Before"},` +
		`{"Key":"never","Type":"Document","Collection":"Users"},{"Key":"A:1-x","Type":"Revision"},` +
		attachmentTombstone("users/2", "same.png", photo) + "," + attachmentTombstone("users/1, & co", "me.png", photo) + `]}`)
	if _, err := db.Get(t.Context(), "loose"); !errors.Is(err, api.ErrNotFound) || report.Deleted != 1 {
		t.Errorf("deleted %d; loading the deleted document gave %v", report.Deleted, err)
	}
	if db.document("moved").Collection != "After" || db.attachment("users/2", "same.png") != "new" {
		t.Error("a tombstone removed its successor")
	}
	if db.attachment("users/2", "kept.png") != photo {
		t.Error("content from the full backup was not found")
	}
	if left := db.document("users/1, & co").Attachments; len(left) != 0 {
		t.Errorf("still attached: %v", left)
	}
}

func TestCutOffDumpKeepsWhatIsWhole(t *testing.T) {
	for name, file := range map[string]string{"plain": currentDump, "legacy": legacyDump, "gzip": gzipped(currentDump), "zstd": zstded(currentDump)} {
		t.Run(name, func(t *testing.T) {
			db, most := newDB(t), 0
			for length := 4; length < len(file); length++ {
				report, err := db.try(file[:length], api.ImportRequest{})
				if !errors.Is(err, api.ErrDamaged) || !strings.Contains(err.Error(), "cut off") {
					t.Fatalf("cut at %d: %v", length, err)
				}
				if report.Documents < most {
					t.Fatalf("cut at %d: %d documents, but a shorter file gave %d", length, report.Documents, most)
				}
				most = report.Documents
			}
			if most != 4 {
				t.Errorf("without its last byte the file gave %d documents", most)
			}
		})
	}
}

func TestDamageIsNeverTakenForSuccess(t *testing.T) {
	db, file := newDB(t), gzipped(currentDump)
	const header = 10
	for at := header; at < len(file); at += 7 {
		flipped := []byte(file)
		flipped[at] ^= 0x01
		if _, err := io.ReadAll(must(gzip.NewReader(bytes.NewReader(flipped)))); err == nil {
			continue // another way to spell the same text
		}
		if _, err := db.try(string(flipped), api.ImportRequest{}); !errors.Is(err, api.ErrDamaged) {
			t.Errorf("a flip at %d gave %v", at, err)
		}
	}
	_, err := db.try(strings.Replace(currentDump, "PNG", "JPG", 1), api.ImportRequest{})
	if !errors.Is(err, api.ErrDamaged) || !strings.Contains(err.Error(), "does not match its hash") {
		t.Errorf("changed attachment content gave %v", err)
	}
}

func FuzzImport(f *testing.F) {
	for _, seed := range []string{currentDump, legacyDump, gzipped(currentDump), `[{"a":1},{b:'c'}]`, "{}\r\n{}", "\xFF\xFE{\x00}\x00"} {
		f.Add(seed)
	}
	f.Add("Id;Price;When;A.B\r\n1;1,10;2024-01-31;\"x\"\"\"\r\n")
	f.Add(`{"_id":{"$oid":"5f"},"n":{"$numberLong":"1"},"d":{"$date":{"$numberLong":"0"}},"u":{"$binary":{"base64":"AA==","subType":"04"}}}`)
	f.Add(`{"total_rows":1,"rows":[{"id":"a","key":"a","value":{},"doc":{"_id":"a","_rev":"1-a","_attachments":{"n":{"data":"YQ=="}}}}]}`)
	f.Fuzz(func(t *testing.T, file string) {
		db := newDB(t)
		report, err := db.try(file, api.ImportRequest{})
		if err != nil && !errors.Is(err, api.ErrInvalid) && !errors.Is(err, api.ErrDamaged) {
			t.Errorf("an error of no known kind: %v", err)
		}
		if want := report.Documents - report.Replaced - report.Unchanged - report.Deleted; db.stats().Documents != want {
			t.Errorf("stored %d documents, reported %+v", db.stats().Documents, report)
		}
	})
}
