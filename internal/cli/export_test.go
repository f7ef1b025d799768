package cli

import (
	"strings"
	"testing"
)

func TestExportsSpareATerminal(t *testing.T) {
	term := terminal{t, t.TempDir()}
	term.expect(`{"Text":"\u001b[2J"}`, exitDone, "Created", "put", "notes/1")
	term.expect("", exitInvalid, "not for a terminal", "export", "-", "--format", "ravendbdump")
	screen := term.expect("", exitDone, "Id,Text\nnotes/1,", "export", "-", "--format", "csv")
	if strings.ContainsAny(screen, "\x1b\uFEFF") {
		t.Errorf("got %q", screen)
	}
}
