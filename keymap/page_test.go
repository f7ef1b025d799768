package keymap

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write docs/keys.md from the table")

const pagePath = "../docs/keys.md"

// pageHead has an apostrophe for each backquote.
const pageHead = `# Keys

<!-- Generated from keymap/ by: go test ./keymap -update -->

Every action of the [studio](studio.md), with its built-in keys. In the studio, '?' lists those that work at that moment, and ':' finds any by name.

## Rebinding

Name the action under '[keys]' in the settings file: 'corvid/settings.toml' in the user's configuration folder ('~/.config' on Linux),
or the file that 'CORVID_CONFIG' names. The footer, help and the palette then show your keys.

'''toml
[keys]
documents.edit = "i"             # replaces all of its keys
app.quit = ["Q", "ctrl+q"]       # the footer shows the first
documents.delete = []            # no key: only the palette runs it
'''

A key is a character, or one of 'space', 'enter', 'tab', 'esc', 'backspace', 'delete', 'insert', 'up', 'down', 'left', 'right', 'home', 'end',
'pgup', 'pgdown' and 'f1' to 'f20'. 'alt+' goes with any key, and 'ctrl+' and 'shift+' where terminals send them. Characters are text while you type,
so an action needs another kind of key to work there.

The studio does not start on an unknown action, an unknown key, or a key with two meanings in one place. It names the line.
Cursor movement within a one-line field is fixed.
`

func page() string {
	var out strings.Builder
	out.WriteString(strings.NewReplacer("user's", "user's", "'", "`").Replace(pageHead))
	m := Default()
	for _, section := range table {
		fmt.Fprintf(&out, "\n## %s\n\n| Keys | Action | Does |\n| --- | --- | --- |\n", section.scope)
		for _, action := range m.In(section.scope) {
			cells := []string{"`" + strings.Join(action.KeyLabels(), "` `") + "`", "`" + string(action.ID) + "`", action.Help}
			for _, cell := range cells {
				out.WriteString("| " + strings.ReplaceAll(cell, "|", `\|`) + " ")
			}
			out.WriteString("|\n")
		}
	}
	return out.String()
}

func TestThePageOfKeysIsCurrent(t *testing.T) {
	if *update {
		if err := os.WriteFile(pagePath, []byte(page()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	written, err := os.ReadFile(pagePath)
	if err != nil || strings.ReplaceAll(string(written), "\r\n", "\n") != page() {
		t.Errorf("docs/keys.md differs from the table (%v): run go test ./keymap -update", err)
	}
}

func TestThePagesExampleHasNoClash(t *testing.T) {
	if _, err := Rebound([]Rebinding{{DocumentEdit, keys{"i"}}, {Quit, keys{"Q", "ctrl+q"}}, {DocumentDelete, nil}}); err != nil {
		t.Error(err)
	}
}
