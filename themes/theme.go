// Package themes holds the studio's colours. A [Theme] is a small palette; [Theme.Styles] turns
// it into the styles that panes and widgets draw with, for what the terminal can show.
//
// A theme that the user chose lays [Styles.Canvas] under the screen. [Auto] leaves the terminal's background.
package themes

import (
	"slices"
	"strings"
	"sync"
)

// Auto is the name that stands for [Dark] or [Light], whichever suits the terminal's background.
const Auto = "auto"

// Color is one colour of a palette.
type Color struct {
	// Hex is "#rrggbb". Without it, ANSI is used on every terminal.
	Hex string
	// ANSI256 is the stand-in on a terminal of 256 colours. Conversion would turn some reds grey.
	ANSI256 uint8
	// ANSI is the stand-in on a terminal of 16 colours, from 0 to 15, or [TerminalDefault].
	ANSI int
}

// TerminalDefault is the stand-in that leaves the terminal's own colour.
const TerminalDefault = -1

// Palette is the colours of a theme.
type Palette struct {
	// Background is what lies behind the text.
	Background Color

	Text, Muted, Border, Accent Color
	Success, Warning, Error     Color

	// Colours of syntax.
	Key, String, Number, Keyword, Reference Color

	// Tints lie behind text. On 16 colours, reverse video and underlining take their place.
	CursorTint, IdleCursorTint, SelectionTint, MatchTint, AddedTint, RemovedTint Color
}

// Theme is a named palette.
type Theme struct {
	Name string
	// About describes it in a few words.
	About   string
	Palette Palette
}

var builtIn = sync.OnceValue(func() []Theme {
	return []Theme{Dark(), ember(), fjord(), Light(), paper(), highContrast(), terminal()}
})

// BuiltIn lists the themes that come with Corvid.
func BuiltIn() []Theme { return slices.Clone(builtIn()) }

// Names lists the built-in themes.
func Names() (names []string) {
	for _, theme := range builtIn() {
		names = append(names, theme.Name)
	}
	return names
}

// ByName finds a built-in theme, whatever the case.
func ByName(name string) (Theme, bool) {
	for _, theme := range builtIn() {
		if strings.EqualFold(theme.Name, name) {
			return theme, true
		}
	}
	return Theme{}, false
}
