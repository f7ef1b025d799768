package backup_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"corvid/api"
	"corvid/backup"
)

func TestEveryLayoutGivesTheSameDocuments(t *testing.T) {
	const a, b = `{"z":9007199254740993,"a":1.10,"e":1e3}`, `{"Text":"Łódź \u00e9\t🐦"}`
	utf16 := must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(a + "\r\n" + b))
	for name, scenario := range map[string]struct{ file, format string }{
		"lines":         {a + "\n" + b + "\n", "JSON Lines"},
		"blank lines":   {"\r\n" + a + "\r\n\r\n  \r\n" + b, "JSON Lines"},
		"concatenated":  {a + b, "JSON Lines"},
		"with commas":   {a + ",\n" + b + ",\n", "JSON Lines"},
		"joined files":  {"\xEF\xBB\xBF" + a + "\n\xEF\xBB\xBF" + b + "\x1A", "JSON Lines"},
		"array":         {"// export\n[\n  " + a + ",\n  " + b + ",\n]\n", "JSON array"},
		"two arrays":    {"[" + a + "][][" + b + "]", "JSON array"},
		"UTF-16, gzip":  {gzipped(utf16), "JSON Lines (UTF-16, gzip)"},
		"joined gzip":   {gzipped(a) + gzipped(b), "JSON Lines (gzip)"},
		"array in zstd": {zstded("[" + a + "," + b + "]"), "JSON array (zstd)"},
	} {
		t.Run(name, func(t *testing.T) {
			db := newDB(t)
			if report := db.load(scenario.file); report.Format != scenario.format || !slices.Equal(db.bodies(), []string{a, b}) {
				t.Errorf("%s: stored %q", report.Format, db.bodies())
			}
		})
	}
}

func TestDocumentsThatResembleAnExport(t *testing.T) {
	for _, document := range []string{
		`{"BuildVersion":12,"Branch":"main"}`, `{"BuildVersion":12}`, `{"Results":[{"Score":1}]}`, `{"Attachments":[],"Subject":"Hi"}`,
		`{"Docs":["a.pdf"]}`, `{"Docs":[]}`, `{"Indexes":3}`, `{"Counters":[{"Key":"a","Value":1}]}`, `{}`,
	} {
		db := newDB(t)
		if report := db.load(document); report.Format != "JSON object" || !slices.Equal(db.bodies(), []string{document}) {
			t.Errorf("%s was read as %s", document, report.Format)
		}
	}
}

func TestIDsAndCollections(t *testing.T) {
	const generated = "/0000000000000000001-A"
	for _, scenario := range []struct {
		file           string
		req            api.ImportRequest
		id, collection string
	}{
		{`{}`, api.ImportRequest{Name: "in/orders.jsonl.gz"}, "orders" + generated, "Orders"},
		{`{}`, api.ImportRequest{Name: "order-lines.json"}, "OrderLines" + generated, "OrderLines"},
		{`{}`, api.ImportRequest{Name: "x.json", Collection: "People"}, "people" + generated, "People"},
		{`{}`, api.ImportRequest{}, "imported" + generated, "Imported"},
		{`{"k":"users/1"}`, api.ImportRequest{IDField: "k"}, "users/1", "Users"},
		{`{"k":9007199254740993}`, api.ImportRequest{Name: "a.json", IDField: "k"}, "9007199254740993", "A"},
		{`{"_id":{"$oid":"5f"}}`, api.ImportRequest{Name: "a.json", IDField: "_id"}, "5f", "A"},
		{`{"k":1,"@metadata":{"@id":"own","@collection":"Own"}}`, api.ImportRequest{IDField: "k", Collection: "Other"}, "own", "Own"},
	} {
		db := newDB(t)
		must(db.try(scenario.file, scenario.req))
		if doc := must(db.ListSince(t.Context(), api.SinceRequest{}))[0]; doc.ID != scenario.id || doc.Collection != scenario.collection {
			t.Errorf("%s with %+v: got %s in %s", scenario.file, scenario.req, doc.ID, doc.Collection)
		}
	}
}

func TestBadInputNamesCauseAndPlace(t *testing.T) {
	for _, scenario := range []struct {
		file, name, idField, want string
		stored                    int
	}{
		{file: "{}\r\n{\"é\": nope}\r\n{}", want: "line 2, column 7: expected a value, found the word nope; text needs quotes; 1 document was", stored: 1},
		{file: "{\"a\":1\n{}\n", want: "line 1: expected ',' or '}', found '{' at line 2, column 1; nothing was"},
		{file: "[{},{},\n 3]", want: "line 2, column 2: a document must be a JSON object, but this is a number; 2 documents were", stored: 2},
		{file: "[{} {}]", want: "line 1, column 5: expected ',' or ']'", stored: 1},
		{file: "{\"é\":\"caf\xE9 au lait\"}", want: "line 1, column 10: byte 0xE9 is not valid UTF-8"},
		{file: "{}\n" + `{"@metadata":{"@id":"` + strings.Repeat("x", 513) + `"}}`, want: "line 2, column 1: the id", stored: 1},
		{file: strings.Repeat(`{"a":`, 300), want: "nested deeper than the limit"},
		{file: `{"Id":1,"Name":2}`, idField: "id", want: `no id field "id"; its fields are ["Id" "Name"]`},
		{file: `{"id":null}`, idField: "id", want: "holds null, not a string or a number"},
		{file: `{"id":"a/"}`, idField: "id", want: "cannot be blank or end in /"},
		{
			file: `{"BuildVersion":42,"Docs":[{}],"Identities":[{"Key":"` + strings.Repeat("x", 513) + `","Value":"1"}]}`,
			want: "line 1, column 46: the identity", stored: 1,
		},
		{file: `{"BuildVersion":42,"Docs":{}}`, want: "Docs must be an array"},
		{file: " \n", want: "the file is empty"},
		{file: "PK\x03\x04 SmugglerValues.ravendump", want: "RavenDB snapshot"},
		{file: "PK\x03\x04 orders.json", want: "ZIP archive"},
		{file: "{\x93\x01\x02\x03\x80\x81\x90\x05\x06", name: "a.ravendb-encrypted-full-backup", want: "an encrypted RavenDB backup"},
		{file: "\x93\x01\x02\x03\x80\x81\x90\x05\x06", want: "binary data"},
		{file: "<html>", want: "XML or HTML"},
		{file: "PK\x03\x04", name: "a.xlsx", want: "save the sheet as CSV"},
		{file: "hello\n", want: `it starts with "hello"`},
	} {
		db := newDB(t)
		report, err := db.try(scenario.file, api.ImportRequest{Name: scenario.name, IDField: scenario.idField})
		if !errors.Is(err, api.ErrInvalid) || !strings.Contains(err.Error(), scenario.want) {
			t.Errorf("%.40q: got %v, want %q", scenario.file, err, scenario.want)
		}
		if stored := db.stats().Documents; stored != scenario.stored || report.Documents != stored {
			t.Errorf("%.40q: stored %d, reported %d, want %d", scenario.file, stored, report.Documents, scenario.stored)
		}
	}
}

func numberedLines(count int) string {
	var lines strings.Builder
	for n := range count {
		fmt.Fprintf(&lines, `{"N":%d,"Text":"%s"}`+"\n", n, strings.Repeat("x", n%40))
	}
	return lines.String()
}

func TestManyBatchesKeepOrderAndLineNumbers(t *testing.T) {
	db, lines := newDB(t), numberedLines(30_000)
	_, err := db.try(lines+`{"N":`, api.ImportRequest{})
	if !errors.Is(err, api.ErrDamaged) || err.Error() != "the file is cut off at line 30001, column 6; 30,000 documents were imported before that" {
		t.Errorf("got %v", err)
	}
	if !slices.Equal(db.bodies(), strings.Fields(lines)) {
		t.Error("the stored documents differ from the file's")
	}
	if operation := must(db.Operations(t.Context(), 5)); len(operation) != 1 || !operation[0].Unfinished {
		t.Errorf("operations: %+v", operation)
	}
}

func TestDocumentLargerThanABatch(t *testing.T) {
	db, large := newDB(t), `{"Text":"`+strings.Repeat("é", 3<<20)+`"}`
	db.load("{}\n" + large + "\n{}")
	if !slices.Equal(db.bodies(), []string{"{}", large, "{}"}) {
		t.Error("the stored documents differ from the file's")
	}
}

func TestCancelStopsBetweenBatches(t *testing.T) {
	db := newDB(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	report, err := backup.Import(ctx, backup.Target{DB: db.DB}, strings.NewReader(numberedLines(50_000)), api.ImportRequest{Progress: func(api.Progress) { cancel() }})
	if !errors.Is(err, context.Canceled) || report.Documents == 0 || report.Documents == 50_000 || report.Documents != db.stats().Documents {
		t.Errorf("got %v; reported %d, stored %d", err, report.Documents, db.stats().Documents)
	}
}

func TestReadFailureIsNotCalledDamage(t *testing.T) {
	failure, packed := errors.New("disk on fire"), gzipped(numberedLines(20_000))
	file := io.MultiReader(strings.NewReader(packed[:len(packed)/2]), iotest.ErrReader(failure))
	if _, err := backup.Import(t.Context(), backup.Target{DB: newDB(t).DB}, file, api.ImportRequest{}); !errors.Is(err, failure) || errors.Is(err, api.ErrDamaged) {
		t.Errorf("got %v", err)
	}
}
