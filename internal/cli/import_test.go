package cli

import (
	"os"
	"path/filepath"
	"testing"
)

func TestImportAsksAboutBadRows(t *testing.T) {
	term, path := terminal{t, t.TempDir()}, filepath.Join(t.TempDir(), "items.csv")
	if err := os.WriteFile(path, []byte("A,B\n1,2\n3\n4,5\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	term.expect("y\n", exitDone, "Skipped     1 bad row", "import", path)
	term.expect("", exitDone, "2\n", "query", "Items.Count()")
	term.expect("n\n", exitInvalid, "Skip bad rows and go on? [y/N]", "import", path)
	term.expect("", exitDone, "3\n", "query", "Items.Count()")
}
