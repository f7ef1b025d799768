package backup_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"corvid/api"
	"corvid/backup"
)

func TestBadRowsStopOrAreSkipped(t *testing.T) {
	want := []string{`{"A":1,"B":2}`, `{"A":3,"B":4}`}
	lines := func(bad string) string { return want[0] + "\n\n" + bad + "\n" + want[1] + "\n" }
	table := func(bad string) string { return "\uFEFFA,B\r1,2\r" + bad + "\r3,4\r" }
	for file, cause := range map[string]string{
		table("1,2,3"):               "the row has 3 cells, but the header on line 1 has 2",
		table("1"):                   "the row has 1 cell,",
		table(`1,"open`):             "never closed",
		table(`1,"a"b`):              "follows a closing quote",
		table("1,\xE9"):              "--encoding",
		lines(`{"A":nope}`):          "nope",
		lines(`{"A":1,`):             "expected",
		lines("{\n  \"A\": nope\n}"): "at line 4",
		lines("7"):                   "must be a JSON object",
		lines(`{"@metadata":3}`):     "@metadata",
		"\n\nexported today\n" + want[0] + want[1]:   "expected a value",
		"[" + want[0] + ",\n\nnull," + want[1] + "]": "must be a JSON object",
	} {
		_, err := newDB(t).try(file, api.ImportRequest{})
		if row, ok := errors.AsType[*api.RowError](err); !ok || row.Position.Line != 3 || !strings.Contains(row.Message, cause) {
			t.Errorf("%q: got %v, want %q", file, err, cause)
		}
		db := newDB(t)
		report, err := db.try(file, api.ImportRequest{SkipBadRows: true})
		if err != nil || !slices.Equal(db.bodies(), want) || report.BadRowCount != 1 || report.BadRows[0].Position.Line != 3 {
			t.Errorf("%q: stored %q, skipped %v, %v", file, db.bodies(), report.BadRows, err)
		}
	}
}

func TestOnlyTheFirstBadRowsAreListed(t *testing.T) {
	report := must(newDB(t).try(strings.Repeat("{}\n1\n", 9000), api.ImportRequest{SkipBadRows: true}))
	if report.Documents != 9000 || report.BadRowCount != 9000 || len(report.BadRows) != 100 || report.BadRows[99].Position.Line != 200 {
		t.Errorf("%d documents, %d bad rows, %d listed", report.Documents, report.BadRowCount, len(report.BadRows))
	}
}

func TestWhatTheDatabaseRefusesIsSkipped(t *testing.T) {
	file := `{"BuildVersion":42,"Identities":[{"Key":"` + strings.Repeat("x", 513) + `","Value":"1"}],"Docs":[{}]}`
	if report := must(newDB(t).try(file, api.ImportRequest{SkipBadRows: true})); report.Documents != 1 || report.BadRowCount != 1 || report.Identities != 0 {
		t.Errorf("got %+v", report)
	}
}

func TestPreviewNeedsNoDatabase(t *testing.T) {
	for file, want := range map[string]string{
		"N,Text\n0,\n1,x\nbad\n": `things/ {"N":1,"Text":"x"}`,
		numberedLines(5):         `things/ {"N":1,"Text":"x"}`,
		currentDump:              `users/2 {}`,
	} {
		report, err := backup.Import(t.Context(), backup.Target{}, strings.NewReader(file), api.ImportRequest{Name: "things.csv", Preview: 2})
		if err != nil || len(report.Samples) != 2 || report.Samples[1].ID+" "+string(report.Samples[1].Body) != want {
			t.Errorf("%.30q: got %+v, %v", file, report, err)
		}
	}
}
