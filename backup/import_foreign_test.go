package backup_test

import (
	"encoding/json"
	"errors"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"corvid/api"
)

func TestMongoIDs(t *testing.T) {
	for _, scenario := range []struct{ file, idField, id, body string }{
		{`{"N":{"$numberLong":"9007199254740993"},"_id":{"$oid":"5f"}}`, "", "5f", `{"N":9007199254740993}`},
		{`[{"_id":{"$date":0}}]`, "", "1970-01-01T00:00:00.0000000Z", `{"_id":"1970-01-01T00:00:00.0000000Z"}`},
		{`{"_id":{"$numberInt":"7"}}`, "", "7", `{"_id":7}`},
		{`{"_id":{"a":1}}`, "", `{"a":1}`, `{"_id":{"a":1}}`},
		{`{"_id":"\u00e9","$price":1.10}`, "", "é", `{"_id":"\u00e9","$price":1.10}`},
		{`{"_id":{"$oid":"5f"},"k":"x"}`, "k", "x", `{"_id":"5f","k":"x"}`},
		{`{"k":"x","When":{"$date":0}}`, "k", "x", `{"k":"x","When":{"$date":0}}`},
		{`{"_id":{"$oid":"5f"},"@metadata":{"@id":"own"}}`, "", "own", `{"_id":{"$oid":"5f"}}`},
	} {
		db := newDB(t)
		must(db.try(scenario.file, api.ImportRequest{IDField: scenario.idField}))
		if body := string(db.document(scenario.id).Body); body != scenario.body {
			t.Errorf("%s became %s", scenario.file, body)
		}
	}
}

func TestCouchRows(t *testing.T) {
	db := newDB(t)
	report := db.load(`{"total_rows":6,"offset":0,"rows":[
		{"id":"a","key":"a","value":{"rev":"1-x"},"doc":{"_id":"a","_rev":"1-x","N":1.10,
			"_attachments":{"hi.txt":{"content_type":"text/plain","data":"aGk="},"far.png":{"stub":true}}}},
		{"id":"b","key":"b","value":{"rev":"2-x","deleted":true},"doc":null},
		{"key":"c","error":"not_found"},
		{"id":"_design/d","key":"_design/d","value":{"rev":"1-x"},"doc":{"_id":"_design/d"}},
		{"id":"e","key":5,"value":{"_id":"e","_rev":"1-x","N":2}},
		{"id":"e","key":6,"value":3}]}`)
	if want := []string{`{"N":1.10}`, `{"N":2}`, `{"id":"e","key":6,"value":3}`}; !slices.Equal(db.bodies(), want) || db.attachment("a", "hi.txt") != "hi" {
		t.Errorf("stored %q", db.bodies())
	}
	want := counts{"deleted documents": 1, "design documents": 1, "rows that CouchDB did not find": 1, "attachments without content": 1}
	if !maps.Equal(leftOut(report), want) {
		t.Errorf("left out %v", report.LeftOut)
	}
	_, err := db.try(`{"total_rows":1,"rows":[{"id":"a","key":"a","value":{"rev":"1-x"}}]}`, api.ImportRequest{})
	if !errors.Is(err, api.ErrInvalid) || !strings.Contains(err.Error(), "include_docs=true") {
		t.Errorf("got %v", err)
	}
	if report := db.load(`{"total_rows":1,"rows":[{"id":1,"name":"x"}]}`); report.Format != "JSON object" {
		t.Errorf("a document with rows was read as %s", report.Format)
	}
}

func TestJSONInWindows1252(t *testing.T) {
	db := newDB(t)
	report := db.load(numberedLines(10_000) + "{\"Text\":\"caf\xE9 \x80\"}")
	if last := db.bodies()[10_000]; last != `{"Text":"café €"}` || len(report.Notes) != 1 {
		t.Errorf("stored %s, noted %q", last, report.Notes)
	}
}

func importReal(t *testing.T, name string) testDB {
	t.Helper()
	file, db := must(os.ReadFile(realFile(t, name))), newDB(t)
	db.load(string(file))
	return db
}

func TestRealMongoValues(t *testing.T) {
	yields, nulls, highest := importReal(t, "mongodb/treasury-yields.json"), 0, 0.0
	for _, body := range yields.bodies() {
		var day struct{ Bc10Year, Bc20Year *float64 }
		must(0, json.Unmarshal([]byte(body), &day))
		if day.Bc20Year == nil {
			nulls++
		}
		if day.Bc10Year != nil {
			highest = max(highest, *day.Bc10Year)
		}
	}
	if first := string(yields.document("1990-01-02T00:00:00.0000000Z").Body); nulls != 939 || highest != 9.09 || !strings.Contains(first, "TUESDAY") {
		t.Errorf("%d nulls, at most %v, first %s", nulls, highest, first)
	}
	body := string(importReal(t, "mongodb/restaurants.json").document("55f14312c7447c3da7051b26").Body)
	if !strings.Contains(body, `"address line 2":"Cardiff"`) || strings.Contains(body, "$oid") {
		t.Errorf("got %s", body)
	}
}

func TestRealCouchIDs(t *testing.T) {
	doc := importReal(t, "couchdb/icmr-testing-view.json").document("2020-03-13T10:00:00.00+05:30|tests")
	if !strings.HasPrefix(string(doc.Body), `{"report_time":"2020-03-13T10:00:00.00+05:30","samples":6500,`) {
		t.Errorf("got %s", doc.Body)
	}
}
