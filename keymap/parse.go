package keymap

import (
	"cmp"
	"fmt"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"
)

// namedKeys are those that Bubble Tea reports, apart from characters and without alt.
var namedKeys = sync.OnceValue(func() map[string]bool {
	named := map[string]bool{}
	for keyType := tea.KeyF20; keyType <= tea.KeyBackspace; keyType++ {
		if name := keyName(tea.KeyMsg{Type: keyType}); name != "" && keyType != tea.KeyRunes {
			named[name] = true
		}
	}
	return named
})

var otherSpellings = map[string]string{
	"↑": "up", "↓": "down", "←": "left", "→": "right", " ": "space", "pgdn": "pgdown", "pagedown": "pgdown", "pageup": "pgup",
	"del": "delete", "ins": "insert", "escape": "esc", "return": "enter",
}

// sentAs are the keys that a terminal cannot tell from others.
var sentAs = map[string]string{"ctrl+i": "tab", "ctrl+m": "enter", "ctrl+[": "esc", "ctrl+space": "ctrl+@"}

// parseKey turns a key as people write it, such as "Ctrl+S" or "shift+x", into its spelling in the table.
func parseKey(written string) (string, error) {
	held, name := map[string]bool{}, written
	for {
		modifier, rest, _ := strings.Cut(name, "+")
		if modifier = strings.ToLower(modifier); rest == "" || modifier != "ctrl" && modifier != "alt" && modifier != "shift" {
			break
		}
		held[modifier], name = true, rest
	}
	if held["ctrl"] || !isCharacter(name) {
		name = strings.ToLower(name)
	}
	name = cmp.Or(otherSpellings[name], name)
	if upper := strings.ToUpper(name); held["shift"] && !held["ctrl"] && isCharacter(name) && upper != strings.ToLower(name) {
		name, held["shift"] = upper, false
	}
	for _, modifier := range []string{"shift", "ctrl"} {
		if held[modifier] {
			name = modifier + "+" + name
		}
	}
	if same, hidden := sentAs[name]; hidden {
		return "", fmt.Errorf("terminals send %q as %q: write that, or choose another key", written, same)
	} else if !isCharacter(name) && !namedKeys()[name] {
		return "", fmt.Errorf(`%q is not a key that terminals send: write one such as "x", "ctrl+x", "alt+x", "enter" or "f5"`, written)
	}
	if held["alt"] {
		name = "alt+" + name
	}
	return name, nil
}

func isCharacter(key string) bool {
	r, size := utf8.DecodeRuneInString(key)
	return size > 0 && size == len(key) && unicode.IsPrint(r)
}

// isTextKey reports a key that a field takes as text.
func isTextKey(key string) bool { return key == "space" || isCharacter(key) }
