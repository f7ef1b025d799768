package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"testing/iotest"
	"time"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/node"
)

// terminal runs commands on one data folder as if a person typed them.
type terminal struct {
	t   *testing.T
	dir string
}

func (term terminal) run(typed string, args ...string) (screen string, code int) {
	var text strings.Builder
	c := console{stdin: strings.NewReader(typed), stdout: &text, stderr: &text, inTerminal: true, outTerminal: true, errTerminal: true, width: 70}
	code = run(term.t.Context(), append(args, "--data", term.dir), c)
	return text.String(), code
}

func (term terminal) expect(typed string, wantCode int, want string, args ...string) string {
	term.t.Helper()
	screen, code := term.run(typed, args...)
	if code != wantCode || !strings.Contains(screen, want) {
		term.t.Fatalf("%q exited with %d and lacks %q:\n%s", args, code, want, screen)
	}
	return screen
}

func TestBulkChangesAskFirst(t *testing.T) {
	term := terminal{t, t.TempDir()}
	term.expect("", exitDone, "Loaded", "sample")
	for _, answer := range []string{"n\n", "\n", ""} {
		term.expect(answer, exitFailed, "Would delete 3 documents.\nGo ahead in main? [y/N]", "delete", "--query", "Shippers")
	}
	term.expect("yes\n", exitDone, "Deleted 3 documents (undo 2 takes it back).", "delete", "--query", "Shippers")
	term.expect("n\n", exitFailed, "add shippers/1-A", "undo")
	term.expect("", exitDone, "3 restored", "undo", "--yes")
	term.expect("n\n", exitFailed, "cannot be undone", "history", "purge", "shippers/1-A")
	term.expect("n\n", exitFailed, "for good", "db", "retention", "--age", "1h")
	term.expect("n\n", exitFailed, "Delete database main with its 1,0", "db", "delete", "main")
	term.expect("", exitDone, "3\n", "query", "Shippers.Count()")
}

func TestIndexesInWords(t *testing.T) {
	term := terminal{t, t.TempDir()}
	term.expect("", exitDone, "Loaded", "sample")
	term.expect("", exitDone, "Products/Sold", "index", "wait")
	screen := term.expect("", exitDone, "  Map 1       from product in docs.Products\n              select new {\n", "index", "show", "products/search")
	if !strings.Contains(screen, "State       up to date") || !strings.Contains(screen, "Field       Name: search") {
		t.Errorf("got:\n%s", screen)
	}
	term.expect("", exitDone, "Index Orders/ByCompany\n  Why", "query", `Index("Orders/ByCompany")`, "--explain")
	term.expect("", exitDone, "5 entries from 5 documents, reduced to", "index", "test", "Orders/ByCompany", "--documents", "5")
	term.expect("n\n", exitFailed, "Delete index Orders/Totals?", "index", "delete", "orders/totals")
	term.expect("y\n", exitDone, "Deleted index Orders/Totals.", "index", "delete", "orders/totals")
}

// slowIndexes never catch up.
type slowIndexes struct{ api.Database }

func (slowIndexes) WaitForIndex(ctx context.Context, _ string) error {
	<-ctx.Done()
	return ctx.Err()
}

func (slowIndexes) Indexes(context.Context) ([]api.IndexStats, error) {
	return []api.IndexStats{
		{Name: "A", State: api.IndexNormal, Stale: true, Lag: 10},
		{Name: "B", State: api.IndexNormal, Stale: true, Lag: 3000, Progress: 0.25, Rate: 400},
		{Name: "C", State: api.IndexPaused, Stale: true, Lag: 9000},
	}, nil
}

func TestWaitSaysWhatIsBehind(t *testing.T) {
	for name, want := range map[string]string{"": "2 indexes are still stale, up to 3,000 writes behind", "a": "index A is still stale, 10 writes behind"} {
		err := new(app).waitForIndexes(t.Context(), slowIndexes{}, name, time.Nanosecond)
		if exitCode(err) != exitFailed || !errors.Is(err, api.ErrStale) || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if got := buildingLine(building(t.Context(), slowIndexes{}, "")); !strings.HasSuffix(got, " 25%  3,000 to go, 8s  B and 1 more") {
		t.Errorf("got %q", got)
	}
}

func TestAWriterSaysWhatItLeavesStale(t *testing.T) {
	overdue, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	var stderr strings.Builder
	a := &app{console: console{stderr: &stderr, errTerminal: true}, database: "shop"}
	err := a.withGrace(overdue, slowIndexes{}, func(api.Database) error { return nil })
	if err != nil || !strings.HasSuffix(stderr.String(), "3,000 writes behind; 'corvid index wait --db shop' finishes the job.\n") {
		t.Errorf("got %v, %q", err, stderr.String())
	}
}

func TestTablesFitTheTerminal(t *testing.T) {
	term := terminal{t, t.TempDir()}
	term.expect("", exitDone, "Loaded", "sample")
	for line := range strings.Lines(term.expect("", exitDone, "900 rows", "query", "Orders")) {
		if termtext.Width(line) > 70 {
			t.Fatalf("too wide: %q", line)
		}
	}
}

func TestStoredControlCharactersStayOffTheTerminal(t *testing.T) {
	const id, document = "a\x1b[2J/1", `{"K\u001b":"\u001b]0;x\u0007` + "\u009b" + `"}`
	term := terminal{t, t.TempDir()}
	for _, step := range []struct {
		typed string
		code  int
		args  []string
	}{
		{document, exitDone, []string{"put", id}},
		{"{}", exitDone, []string{"put", id}},
		{"", exitDone, []string{"undo", "--dry-run"}},
		{"", exitDone, []string{"undo"}},
		{"", exitDone, []string{"get", id}},
		{"", exitDone, []string{"get", id, "--format", "table"}},
		{"", exitDone, []string{"get", "--prefix", "a", "--format", "csv"}},
		{"", exitDone, []string{"history", id}},
		{"", exitDone, []string{"undo", "--list"}},
		{"", exitDone, []string{"stats"}},
		{"{\"a\":\"\x1b\" \x1b}", exitInvalid, []string{"put", "b"}},
		{`{"@metadata":{"@collection":"\u001b"}}`, exitDone, []string{"import", "-"}},
		{"x", exitDone, []string{"attachment", "put", id, "\u009b", "-"}},
		{"", exitInvalid, []string{"attachment", "get", id, "\u009b"}},
	} {
		if screen := term.expect(step.typed, step.code, "", step.args...); screen == "" || strings.ContainsAny(screen, "\x1b\a\u009b") {
			t.Errorf("%q showed %q", step.args, screen)
		}
	}
}

func TestReadersShareAFolderThatWritersCannot(t *testing.T) {
	term := terminal{t, t.TempDir()}
	term.expect("{}", exitDone, "Created", "put", "users/1")
	reader, err := node.Open(term.dir, node.Options{ReadOnly: true})
	if err != nil {
		t.Fatal(err)
	}
	term.expect("", exitDone, "users/1", "get", "users/1")
	term.expect("", exitDone, "users/1", "query", "Users", "--wait")
	term.expect("", exitFailed, "in use", "delete", "users/1")
	if err := reader.Close(); err != nil {
		t.Fatal(err)
	}
}

type closedPipe struct{}

func (closedPipe) Write([]byte) (int, error) { return 0, syscall.EPIPE }

func TestClosedPipeEndsQuietly(t *testing.T) {
	term := terminal{t, t.TempDir()}
	term.expect("", exitDone, "Loaded", "sample")
	var stderr strings.Builder
	code := run(t.Context(), []string{"query", "Orders", "--data", term.dir}, console{stdout: closedPipe{}, stderr: &stderr})
	if code != exitDone || stderr.Len() > 0 {
		t.Errorf("exited with %d: %s", code, stderr.String())
	}
}

func TestClosedPipeHidesNoFailure(t *testing.T) {
	term, backups := terminal{t, t.TempDir()}, t.TempDir()
	term.expect("", exitDone, "Wrote", "backup", "run", backups)
	if err := os.WriteFile(filepath.Join(backups, "000002.corvidbackup"), []byte("half"), 0o600); err != nil {
		t.Fatal(err)
	}
	var stderr strings.Builder
	code := run(t.Context(), []string{"backup", "verify", backups, "--data", term.dir}, console{stdout: closedPipe{}, stderr: &stderr})
	if code != exitFailed || !strings.Contains(stderr.String(), "cut off") {
		t.Errorf("exited with %d: %s", code, stderr.String())
	}
}

func TestInterruptEndsAnImportThatWaitsForInput(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	stdin, feed := io.Pipe()
	t.Cleanup(func() { feed.CloseWithError(nil) })
	go func() {
		defer interrupt()
		_, _ = io.WriteString(feed, strings.Repeat(`{"Text":"`+strings.Repeat("x", 100)+`"}`, 30_000))
	}()
	var stdout, stderr strings.Builder
	code := run(ctx, []string{"import", "-", "--memory"}, console{stdin: stdin, stdout: &stdout, stderr: &stderr})
	if code != exitInterrupted || !strings.Contains(stderr.String(), "interrupted; ") || !strings.Contains(stdout.String(), `"Operation":1`) {
		t.Errorf("exited with %d: %s%s", code, stdout.String(), stderr.String())
	}
}

func TestProgressBarFollowsTheInput(t *testing.T) {
	var stderr strings.Builder
	bar := console{stderr: &stderr, errTerminal: true, width: 80}.newProgressBar("from a.json")
	if _, err := io.CopyN(io.Discard, bar.follow(strings.NewReader("0123456789"), 10), 5); err != nil {
		t.Fatal(err)
	}
	bar.due = time.Time{}
	bar.update(api.Progress{Done: 1200})
	bar.clear()
	if got := stderr.String(); !strings.Contains(got, " 50%  1,200 documents  from a.json") || !strings.HasSuffix(got, "\r"+termtext.Spaces(79)+"\r") {
		t.Errorf("got %q", got)
	}
}

func TestFailedSaveKeepsTheOldFile(t *testing.T) {
	dir, failure := t.TempDir(), errors.New("failure")
	path := filepath.Join(dir, "photo")
	if err := saveFile(path, strings.NewReader("old")); err != nil {
		t.Fatal(err)
	}
	err := saveFile(path, io.MultiReader(strings.NewReader("new"), iotest.ErrReader(failure)))
	content, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(dir); !errors.Is(err, failure) || string(content) != "old" || len(files) != 1 {
		t.Errorf("got %v; the file holds %q, the folder %v", err, content, files)
	}
}

func TestPutTakesUTF16(t *testing.T) {
	term := terminal{t, t.TempDir()}
	term.expect("\xFF\xFE{\x00a\x00:\x00'\x00\x41\x01'\x00}\x00", exitDone, "Created users/1 in Users", "put", "users/1")
	term.expect("", exitDone, `{"a":"Ł","@metadata"`, "get", "users/1")
}
