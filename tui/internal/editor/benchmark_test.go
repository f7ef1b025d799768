package editor

import (
	"fmt"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/termtext/screentest"
)

func document(fields int, separator string) string {
	var text strings.Builder
	for i := range fields {
		fmt.Fprintf(&text, `  "f%06d": %6d,%s`, i, i, separator)
	}
	return "{" + separator + text.String() + "}"
}

// BenchmarkKeyPress measures a key in the middle of a document, and all that a pane then asks for.
func BenchmarkKeyPress(b *testing.B) {
	for _, c := range []struct {
		name, text string
		wrap       bool
	}{
		{"1kB", document(50, "\n"), false},
		{"10MB-lines", document(500_000, "\n"), false},
		{"10MB-one-line", document(500_000, " "), false},
		{"10MB-one-line-wrapped", document(500_000, " "), true},
	} {
		for _, pair := range [][2]string{{"x", "backspace"}, {"down", "up"}} {
			b.Run(pair[0]+"/"+c.name, func(b *testing.B) {
				f := open(b, Options{Language: JSON, SoftWrap: c.wrap}, c.text)
				f.SetSize(100, 40)
				middle := len(c.text) / 2
				f.MoveTo(middle + strings.IndexByte(c.text[middle:], ','))
				keys := [2]tea.KeyMsg{screentest.Key(pair[0]), screentest.Key(pair[1])}
				for i := 0; b.Loop(); i++ {
					if keys[0].Type == tea.KeyRunes {
						// A new character each time keeps the line out of the highlighter's cache.
						keys[0].Runes[0] = '一' + rune(i%20_000)
					}
					f.Update(keys[i%2])
					f.View()
					f.Dirty()
					f.Position()
				}
			})
		}
	}
}
