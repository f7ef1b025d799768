// Package screentest helps tests press keys and read screens.
package screentest

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
)

// Key builds the message for a key as the key table spells it. Any other text arrives as
// quickly typed runes do.
func Key(name string) tea.KeyMsg {
	name, alt := strings.CutPrefix(name, "alt+")
	if name == "space" || name == " " {
		return tea.KeyMsg{Type: tea.KeySpace, Runes: []rune{' '}, Alt: alt}
	}
	for keyType := tea.KeyF20; keyType <= tea.KeyBackspace; keyType++ {
		if keyType != tea.KeyRunes && keyType.String() == name {
			return tea.KeyMsg{Type: keyType, Alt: alt}
		}
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(name), Alt: alt}
}

// Paste builds the message of a bracketed paste.
func Paste(text string) tea.KeyMsg {
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(text), Paste: true}
}

// Failer is the part of a test that [Read] needs.
type Failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Read checks that a view is exactly width by height cells and holds no control sequence but
// styles. It returns the text without styles and trailing blanks.
func Read(t Failer, view string, width, height int) string {
	t.Helper()
	lines := strings.Split(view, "\n")
	if len(lines) != height {
		t.Fatalf("the view has %d lines, want %d:\n%s", len(lines), height, view)
	}
	for i, line := range lines {
		plain := styleSequence.ReplaceAllString(line, "")
		if ansi.StringWidth(line) != width || !utf8.ValidString(plain) || strings.ContainsFunc(plain, unicode.IsControl) {
			t.Fatalf("line %d is not %d harmless cells: %q", i+1, width, line)
		}
		lines[i] = strings.TrimRight(plain, " ")
	}
	return strings.TrimRight(strings.Join(lines, "\n"), "\n")
}

var styleSequence = regexp.MustCompile("\x1b\\[[0-9;]*m")
