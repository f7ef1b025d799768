package tui

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"corvid/api"
)

func writeFile(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// wrote checks that a file holds some texts in this order, and none of those that start with "!".
func (s *studio) wrote(path string, texts ...string) *studio {
	s.Helper()
	content := string(must(os.ReadFile(path)))
	rest := content
	for _, text := range texts {
		found := false
		if absent, negated := strings.CutPrefix(text, "!"); negated {
			found = !strings.Contains(content, absent)
		} else {
			_, rest, found = strings.Cut(rest, text)
		}
		if !found {
			s.Fatalf("%s fails %q:\n%.500s", path, text, content)
		}
	}
	return s
}

func TestAFileIsPickedPreviewedAndImported(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "in/people.jsonl", "{\"Name\":\"Ada\"}\n{\"Name\":\"Bo\"}\n")
	writeFile(t, "in/notes.txt", "")
	s := open(t).press("I").sees("in/").press("enter").sees("notes.txt", "people.jsonl", "29 B")
	s.press("backspace").sees("!notes.txt").press("nowhere/").sees("✕").press("ctrl+u", "in/peo").sees("!notes.txt")
	s.press("enter").sees("preview of 2 documents", "JSON Lines", "Ada").press("esc").sees("in/peo")
	if stored := must(s.db.Collections(t.Context())); len(stored) > 0 {
		t.Errorf("the preview stored %v", stored)
	}
	s.press("enter", "enter").sees("Imported 2 documents", "People · 2", "Ada")
}

func TestOptionsChangeThePreviewAndTheImport(t *testing.T) {
	path := writeFile(t, filepath.Join(t.TempDir(), "list.csv"), "Code;Size\nitems/1;12\nitems/2;7\n")
	s := open(t, "items/1", "{}").press("I").paste(path).press("enter").sees("CSV", "list/…")
	s.press("o", "Items", "tab", "Code", "up", "up", "Size", "up", "x", "enter").sees("not a whole number")
	s.press("backspace", "enter").sees(`collection "Items"`, "▸ items/1").press("enter").sees("Imported list.csv", "Replaced 1 document")
	if body := string(must(s.db.Get(t.Context(), "items/2")).Body); !strings.Contains(body, `"Size":"7"`) {
		t.Errorf("stored %s", body)
	}
	s.press("esc", "u", "y").stores("items/1", "{}").stores("items/2", "")
}

func TestABadRowStopsAnImportOrIsSkipped(t *testing.T) {
	good := strings.Repeat("{\"N\":1}\n", 3000)
	path := writeFile(t, filepath.Join(t.TempDir(), "items.jsonl"), good+"{\"N\":}\n"+good)
	start := func() *studio {
		return open(t).press("I").paste(path).press("enter", "enter").sees("A bad row", "line 3001")
	}
	start().press("esc").sees("✕", "line 3001", "!A bad row")
	start().press("y").sees("Skipped  1 bad row", "line 3001").press("esc").sees("Items · 6,000")
}

// gated is a database whose real imports wait for a sign.
type gated struct {
	database
	open chan struct{}
}

func (g gated) Import(ctx context.Context, r io.Reader, req api.ImportRequest) (api.ImportReport, error) {
	if req.Preview == 0 {
		<-g.open
	}
	return g.database.Import(ctx, r, req)
}

func TestAReportWaitsWhileTextIsTyped(t *testing.T) {
	path, gate := writeFile(t, filepath.Join(t.TempDir(), "items.jsonl"), "{\"N\":1}\n{\"N\":}\n{\"N\":3}\n"), make(chan struct{})
	s := openWrapped(t, func(db api.Database) api.Database { return gated{db, gate} })
	s.press("I").paste(path).press("enter").sees("Bad rows line 2").press("s", "2", "12345").seesWhileBusy("12345")
	close(gate)
	s.sees("The import is done", "!Skipped").press("esc").sees("Skipped  1 bad row", "!The import is done")
}

func TestEachPaneExportsWhatItShows(t *testing.T) {
	t.Chdir(t.TempDir())
	s := open(t, numbered(20)...).press("l", "s", "s").sees("▸ items/20").press("/", "Rest == 3", "enter").sees("3 matching")
	s.press("X").sees("Export Items, as filtered").press("enter").sees("Exported 3 documents")
	s.wrote("Items.json", `"items/17"`, `"items/10"`, `"items/3"`, `!"items/4"`)

	s.press("space", "X").sees("1 marked document").press("enter").sees("exists already").press("esc").sees("› Items.json")
	s.wrote("Items.json", `"items/10"`).press("enter", "y").sees("Exported 1 document").wrote("Items.json", `"items/17"`, `!"items/10"`)

	s.press("2").paste("Items.Where(i => i.N > 18).Select(i => new { i.N })").press("ctrl+r").sees("2 rows")
	s.press("alt+e", "ctrl+u", "rows.txt", "enter").sees("end the name with").press("ctrl+u", "no/rows.csv", "enter").sees("there is no folder")
	s.press("ctrl+u", "rows.csv", "enter").sees("Exported 2 rows").wrote("rows.csv", "N", "19", "20")

	s.press("alt+6", "X", "enter").sees("Exported 20 documents")
	open(t).press("I", "main.raven", "enter", "enter").sees("Items · 20")
}

func (stalled) Export(ctx context.Context, w io.Writer, _ api.ExportRequest) (api.ExportReport, error) {
	if _, err := io.WriteString(w, "half"); err != nil {
		return api.ExportReport{}, err
	}
	<-ctx.Done()
	return api.ExportReport{}, ctx.Err()
}

func TestACancelledExportLeavesTheFolderAsItWas(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "main.ravendbdump", "old")
	s := openWrapped(t, func(db api.Database) api.Database { return stalled{db} })
	s.press("6", "X", "enter", "y").seesWhileBusy("Exporting").press("ctrl+c").sees("Cancelled").wrote("main.ravendbdump", "old", "!half")
	if left := must(os.ReadDir(".")); len(left) != 1 {
		t.Errorf("the folder holds %v", left)
	}
}
