package node_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/node"
)

// exportDB is a database with the steps that these tests share.
type exportDB struct {
	api.Database
	t *testing.T
}

func newExportDB(t *testing.T, file []byte) exportDB {
	n := must(node.OpenMemory())
	t.Cleanup(func() { check(t, n.Close()) })
	db := exportDB{must(n.Database(t.Context(), api.DefaultDatabase)), t}
	if file != nil {
		must(db.Import(t.Context(), bytes.NewReader(file), api.ImportRequest{Collection: "Things"}))
	}
	return db
}

func (db exportDB) put(id, json string) {
	must(db.Put(db.t.Context(), api.Put{ID: id, JSON: []byte(json), DefaultCollection: api.CollectionOfID(id)}))
}

func (db exportDB) attach(id, name, content string) {
	must(db.PutAttachment(db.t.Context(), api.AttachmentPut{ID: id, Name: name, ContentType: "a/b"}, strings.NewReader(content)))
}

func (db exportDB) dump(req api.ExportRequest) ([]byte, api.ExportReport) {
	var file bytes.Buffer
	req.Format = api.ExportDump
	report := must(db.Export(db.t.Context(), &file, req))
	return file.Bytes(), report
}

func unpackDump(file []byte) string {
	return string(must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(file))))))
}

// portable lists what must survive a round trip: all but etags and current change vectors.
func (db exportDB) portable() (facts []string) {
	ctx := db.t.Context()
	for _, doc := range must(db.ListSince(ctx, api.SinceRequest{})) {
		facts = append(facts, db.versionsOf(doc.ID)...)
		for _, attachment := range doc.Attachments {
			_, content, err := db.OpenAttachment(ctx, doc.ID, attachment.Name)
			check(db.t, err)
			facts = append(facts, fmt.Sprintf("%s %s %q", doc.ID, attachment.Name, must(io.ReadAll(content))))
			check(db.t, content.Close())
		}
	}
	for _, index := range must(db.Indexes(ctx)) {
		facts = append(facts, fmt.Sprintf("%+v %s", must(db.Index(ctx, index.Name)), index.State))
	}
	return append(facts, fmt.Sprint(must(db.Transformers(ctx))))
}

func (db exportDB) versionsOf(id string) (facts []string) {
	for _, version := range must(db.History(db.t.Context(), id)) {
		doc := must(db.GetVersion(db.t.Context(), id, version.Etag))
		if version.Current && !version.Deleted {
			doc.ChangeVector = ""
		}
		facts = append(facts, fmt.Sprint(string(doc.JSON()), doc.Deleted))
	}
	slices.Sort(facts) // versions of the same instant have no order
	return facts
}

func sameFacts(t *testing.T, got, want []string) {
	t.Helper()
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			t.Fatalf("got  %.900s\nwant %.900s", got[i], want[i])
		}
	}
	if len(got) != len(want) {
		t.Fatalf("got %d facts, want %d", len(got), len(want))
	}
}

func sameReport(t *testing.T, got, want api.ExportReport) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestRealExportsSurviveADump(t *testing.T) {
	dir := os.Getenv("CORVID_TEST_DATA")
	if dir == "" {
		t.Skip("CORVID_TEST_DATA does not name a folder of real exports")
	}
	for name, want := range map[string]api.ExportReport{
		"ravendb-agpl/northwind-4.x.ravendbdump": {Documents: 1059, Attachments: 17, Revisions: 3815, Indexes: 4},
		"ravendb-agpl/northwind-3.5.ravendbdump": {Documents: 1059, Identities: 1, Indexes: 3, Transformers: 1},
	} {
		t.Run(name, func(t *testing.T) {
			db := newExportDB(t, must(os.ReadFile(filepath.Join(dir, name))))
			file, report := db.dump(api.ExportRequest{})
			sameReport(t, report, want)
			sameFacts(t, newExportDB(t, file).portable(), db.portable())
		})
	}
}

const awkwardIndexes = `{"BuildVersion":42,"Indexes":[
{"IndexDefinition":{"Name":"Faulty","Maps":["from u in"],"Fields":{"At":{"Spatial":{}}}}},
{"IndexDefinition":{"Name":"Script","Maps":["map('Users', u => ({N: twice(u.N)}))"],"AdditionalSources":{"a.js":"function twice(n) { return 2*n }"}}},
{"IndexDefinition":{"Name":"Fields","Maps":["from u in docs.Users select new { u.A, u.B, u.C }"],
  "Fields":{"__all_fields":{"Storage":"Yes","Indexing":"Exact"},"A":{"Storage":"No","Indexing":"Default"},"B":{"Indexing":"Search","Analyzer":"WhitespaceAnalyzer"}}}},
{"IndexDefinition":{"Name":"Counts","Maps":["from u in docs.Users select new { u.N, Count = 1 }"],"OutputReduceToCollection":"Counts",
  "Reduce":"from r in results group r by r.N into g select new { N = g.Key, Count = g.Sum(x => x.Count) }"}},
{"IndexDefinition":{"Name":"Auto/Users/ByAt.CityAndTags[]","Collections":["Users"],"MapFields":[{"Name":"At.City","Indexing":"Search"},{"Name":"Tags[]"}]}}],
"Transformers":[{"Name":"Names","TransformResults":"from r in results select r.Name"}]}`

func awkwardDB(t *testing.T) exportDB {
	db := newExportDB(t, []byte(awkwardIndexes))
	db.put("users|", `{"N":1,"Big":9007199254740993,"Price":14.0,"Text":"\"@flags\":\"HasAttachments\u0000","@metadata":{"@collection":"Users","Own":{"a":null}}}`)
	db.attach("users/1", "photo", "only in history")
	db.attach("users/1", "photo", strings.Repeat("\x00\"}],{\xFF", 100_000))
	db.put("Pets/1, & co", `{}`)
	db.attach("Pets/1, & co", "empty", "")
	db.attach("Pets/1, & co", "also empty", "")
	db.put("pets/gone", `{"N":2}`)
	db.attach("pets/gone", "note", "of a deleted document")
	must(db.Delete(t.Context(), api.Delete{ID: "pets/gone"}))
	check(t, db.WaitForIndex(t.Context(), ""))
	return db
}

func TestADumpCarriesEverything(t *testing.T) {
	db := awkwardDB(t)
	file, report := db.dump(api.ExportRequest{})
	sameReport(t, report, api.ExportReport{Documents: 3, Attachments: 3, Revisions: 7, Identities: 1, Indexes: 5, Transformers: 1})
	text := unpackDump(file)
	for part, want := range map[string]int{
		`{"BuildVersion":42000,"Docs":[`: 1, `"@flags":"HasAttachments, HasRevisions"`: 2, `"HasRevisions, DeleteRevision"`: 1,
		`"Artificial, FromIndex"`: 1, `{"Type":"JavaScriptMap",`: 1, `{"Type":"MapReduce",`: 1, `{"Type":"AutoMap",`: 1,
		`"Size":0,"Tag"`: 2, `"Identities":[{"Key":"users|","Value":"1"}]}`: 1,
	} {
		if got := strings.Count(text, part); got != want {
			t.Errorf("the dump has %s %d times, want %d", part, got, want)
		}
	}

	again := newExportDB(t, file)
	check(t, again.WaitForIndex(t.Context(), ""))
	gone := db.versionsOf("pets/gone")
	sameFacts(t, again.versionsOf("pets/gone"), gone)
	// A deleted document comes back as history, without a tombstone.
	sameFacts(t, again.portable(), slices.DeleteFunc(db.portable(), func(fact string) bool { return slices.Contains(gone, fact) }))
}

func TestAPartialDumpHasOnlyWhatBelongsToItsDocuments(t *testing.T) {
	db := awkwardDB(t)
	for _, req := range []api.ExportRequest{
		{Collections: []string{"users"}},
		{Query: &api.QueryRequest{Text: `from p in docs select LoadDocument("users/1")`}},
	} {
		file, report := db.dump(req)
		sameReport(t, report, api.ExportReport{Documents: 1, Attachments: 1, Revisions: 2})
		sameFacts(t, newExportDB(t, file).versionsOf("users/1"), db.versionsOf("users/1"))
		if strings.Contains(strings.ToLower(unpackDump(file)), "pets") {
			t.Errorf("the dump of %+v has pets", req)
		}
	}
}

func TestADumpWarnsOfWhatItChanges(t *testing.T) {
	db := newExportDB(t, []byte(`{"BuildVersion":42,"Indexes":[{"IndexDefinition":{"Name":"Auto/Users/ByCount","Collections":["Users"],
		"MapFields":[{"Name":"Count","Aggregation":1}],"GroupByFields":[{"Name":"N"}]}}]}`))
	db.put("users/1", `{"N":1,"@metadata":{"@export-type":"Attachment","Own":1}}`)
	file, report := db.dump(api.ExportRequest{})
	again := newExportDB(t, file)
	must(again.Index(t.Context(), "Legacy/Auto/Users/ByCount"))
	if got := must(again.Get(t.Context(), "users/1")).Metadata; string(got) != `{"Own":1}` || len(report.Warnings) != 2 {
		t.Errorf("got metadata %s and warnings %v", got, report.Warnings)
	}
}

func numberedDB(t *testing.T, count int) exportDB {
	var file []byte
	for n := range count {
		file = fmt.Appendf(file, `{"N":%d,"@metadata":{"@id":"things/%[1]d"}}`+"\n", n)
	}
	return newExportDB(t, file)
}

func TestASortedExportShowsOneMomentAcrossPages(t *testing.T) {
	const count = 70_000
	db := numberedDB(t, count)
	var file bytes.Buffer
	must(db.Export(t.Context(), &file, api.ExportRequest{
		Format: api.ExportJSONLines, Collections: []string{"Things"}, Sort: api.Sort{Path: []string{"N"}, Descending: true},
		Progress: func(progress api.Progress) {
			if progress.Total != count {
				t.Errorf("got progress %+v", progress)
			}
			db.put("things/0", `{"N":"changed meanwhile"}`)
		},
	}))
	next := count
	for line := range bytes.Lines(file.Bytes()) {
		if next--; string(jsondoc.Get(bytes.TrimSpace(line), "N")) != fmt.Sprint(next) {
			t.Fatalf("got %s, want N %d", line, next)
		}
	}
	if next != 0 {
		t.Errorf("%d documents are missing", next)
	}
}

func TestAnExportStopsWhenCancelledMidway(t *testing.T) {
	const count = 5000
	db := numberedDB(t, count)
	for _, format := range []api.ExportFormat{api.ExportDump, api.ExportJSON, api.ExportJSONLines, api.ExportCSV} {
		ctx, cancel := context.WithCancel(t.Context())
		report, err := db.Export(ctx, io.Discard, api.ExportRequest{Format: format, Progress: func(api.Progress) { cancel() }})
		if !errors.Is(err, context.Canceled) || report.Documents == 0 || report.Documents == count {
			t.Errorf("%s: got %v after %d documents", format, err, report.Documents)
		}
	}
}
