// Package themes holds the studio's colours. A [Theme] is a small palette; [Theme.Styles] turns
// it into the styles that panes and widgets draw with, for what the terminal can show.
//
// No theme paints the terminal's background: each says which background it expects.
package themes

// Color is one colour of a palette.
type Color struct {
	// Hex is "#rrggbb".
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
	// Background is what the terminal is expected to show behind the text.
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
	Name    string
	Palette Palette
}

var builtIn = []func() Theme{Dark, Light}

// Names lists the built-in themes.
func Names() []string {
	names := make([]string, len(builtIn))
	for i, theme := range builtIn {
		names[i] = theme().Name
	}
	return names
}

// ByName finds a built-in theme.
func ByName(name string) (Theme, bool) {
	for _, build := range builtIn {
		if theme := build(); theme.Name == name {
			return theme, true
		}
	}
	return Theme{}, false
}
