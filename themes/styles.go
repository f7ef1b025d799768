package themes

import (
	"strconv"

	"github.com/muesli/termenv"
)

// Styles is a theme made ready for one terminal. Widgets share one by pointer, so assigning to
// it changes the theme everywhere.
type Styles struct {
	// Canvas is the background of the whole screen. It is plain where the terminal's own colours are used.
	Canvas Style

	Text, Muted, Accent, Title Style
	Border, FocusedBorder      Style
	Success, Warning, Error    Style
	// KeyHint is the name of a key, in the footer and in help.
	KeyHint Style
	// Badge names a place in its own colour: see [Theme.MarkedStyles].
	Badge Style

	// CursorRow and IdleCursorRow lie under the current row of a list with and without the
	// focus. Apply them with [Style.With] or [Style.Fill].
	CursorRow, IdleCursorRow Style
	// Caret is the cell under a text cursor.
	Caret               Style
	Marked, Selection   Style
	Match, CurrentMatch Style

	// Added and Removed are lines of a diff; AddedPart and RemovedPart, what changed in them.
	Added, Removed, AddedPart, RemovedPart Style
	LineNumber, CurrentLineNumber          Style

	// Tokens of JSON and of code.
	Key, String, Number, Bool, Null, Punctuation, Reference Style
	Keyword, Function, Comment                              Style
}

// Styles builds the theme's styles for a colour profile. With [termenv.Ascii], as under
// NO_COLOR, they keep bold, underline and reverse video, so that cursors stay visible.
func (t Theme) Styles(profile termenv.Profile) *Styles {
	p := t.Palette
	ink := func(c Color) Style { return Style{foreground: c.sequence(profile, false)} }
	tinted := func(c Color, otherwise attributes) Style {
		if background := c.sequence(profile, true); background != "" {
			return Style{background: background}
		}
		return Style{attributes: otherwise}
	}
	s := &Styles{
		Text: ink(p.Text), Muted: ink(p.Muted), Accent: ink(p.Accent), Title: ink(p.Text).Bold(),
		Border: ink(p.Border), FocusedBorder: ink(p.Accent),
		Success: ink(p.Success), Warning: ink(p.Warning), Error: ink(p.Error),
		KeyHint: ink(p.Accent).Bold(),

		CursorRow:     tinted(p.CursorTint, reverse),
		IdleCursorRow: tinted(p.IdleCursorTint, bold),
		Caret:         ink(p.Text).Reverse(),
		Marked:        ink(p.Warning).Bold(),
		Selection:     ink(p.Text).With(tinted(p.SelectionTint, reverse)),
		Match:         ink(p.Text).With(tinted(p.MatchTint, bold|underline)),
		CurrentMatch:  ink(p.Warning).Reverse().Bold().Underline(),

		Added: ink(p.Success), Removed: ink(p.Error),
		AddedPart:   ink(p.Text).With(tinted(p.AddedTint, reverse)).Bold(),
		RemovedPart: ink(p.Text).With(tinted(p.RemovedTint, reverse)).Bold(),
		LineNumber:  ink(p.Muted), CurrentLineNumber: ink(p.Accent).Bold(),

		Key: ink(p.Key), String: ink(p.String), Number: ink(p.Number), Bool: ink(p.Keyword),
		Null: ink(p.Muted), Punctuation: ink(p.Muted), Reference: ink(p.Reference).Underline(),
		Keyword: ink(p.Keyword), Function: ink(p.Key), Comment: ink(p.Muted),
	}
	if background := p.Background.sequence(profile, true); background != "" {
		s.Canvas = s.Text.With(Style{background: background})
	}
	if profile == termenv.Ascii {
		s.FocusedBorder, s.Error = s.FocusedBorder.Bold(), s.Error.Bold()
	}
	return s
}

// sequence is the escape sequence that selects c, or "" where the profile has none.
func (c Color) sequence(profile termenv.Profile, background bool) string {
	if c.Hex == "" && profile != termenv.Ascii {
		profile = termenv.ANSI
	}
	var color termenv.Color
	switch {
	case profile == termenv.TrueColor:
		color = termenv.RGBColor(c.Hex)
	case profile == termenv.ANSI256:
		color = termenv.ANSI256Color(c.ANSI256)
	case profile == termenv.ANSI && c.ANSI != TerminalDefault:
		color = profile.Color(strconv.Itoa(c.ANSI))
	default:
		return ""
	}
	return termenv.CSI + color.Sequence(background) + "m"
}
