package themes_test

import (
	"strings"
	"testing"

	"github.com/alecthomas/chroma/v2"
	"github.com/muesli/termenv"

	"corvid/themes"
)

// contrast is the ratio that WCAG defines.
func contrast(a, b termenv.Color) float64 {
	luminance := func(c termenv.Color) float64 {
		r, g, b := termenv.ConvertToRGB(c).LinearRgb()
		return 0.2126*r + 0.7152*g + 0.0722*b + 0.05
	}
	return max(luminance(a), luminance(b)) / min(luminance(a), luminance(b))
}

func TestEveryTextColorIsReadable(t *testing.T) {
	for _, name := range themes.Names() {
		theme, _ := themes.ByName(name)
		p := theme.Palette
		check := func(ink, ground themes.Color, least float64) {
			if got := contrast(termenv.ANSI256Color(ink.ANSI256), termenv.ANSI256Color(ground.ANSI256)); got < least {
				t.Errorf("%s: colour %d on %d has contrast %.2f, want %.1f", name, ink.ANSI256, ground.ANSI256, got, least)
			}
			if got := contrast(termenv.RGBColor(ink.Hex), termenv.RGBColor(ground.Hex)); got < least {
				t.Errorf("%s: %s on %s has contrast %.2f, want %.1f", name, ink.Hex, ground.Hex, got, least)
			}
		}
		for _, ink := range []themes.Color{
			p.Text, p.Muted, p.Accent, p.Success, p.Warning, p.Error, p.Key, p.String, p.Number, p.Keyword, p.Reference,
		} {
			check(ink, p.Background, 4.5)
			check(ink, p.CursorTint, 4)
			check(ink, p.IdleCursorTint, 4.5)
		}
		for _, ground := range []themes.Color{p.SelectionTint, p.MatchTint, p.AddedTint, p.RemovedTint} {
			check(p.Text, ground, 4.5)
		}
		check(p.Border, p.Background, 2)
	}
}

func TestStylesFollowTheProfile(t *testing.T) {
	plain, basic := themes.Dark().Styles(termenv.Ascii), themes.Dark().Styles(termenv.ANSI)
	for _, c := range []struct{ name, got, want string }{
		{"no colour", plain.String.Render("a"), "a"},
		{"the cursor survives without colour", plain.CursorRow.Render("a"), "\x1b[7ma\x1b[0m"},
		{"16 colours", basic.String.Render("a"), "\x1b[32ma\x1b[0m"},
		{"reverse video hides colours", basic.String.With(basic.CursorRow).Render("a"), "\x1b[7ma\x1b[0m"},
		{"and so does filling", basic.CursorRow.Fill(basic.String.Render("a") + "b"), "\x1b[7mab\x1b[0m"},
		{"a fill resumes after a span", basic.IdleCursorRow.Fill(basic.String.Render("a") + "b"), "\x1b[1m\x1b[32ma\x1b[0m\x1b[1mb\x1b[0m"},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, c.got, c.want)
		}
	}
	rich := themes.Dark().Styles(termenv.ANSI256)
	if got := rich.String.With(rich.CursorRow).Render("a"); !strings.Contains(got, "[38;5;") || !strings.Contains(got, "[48;5;") {
		t.Errorf("a token on the cursor row lost a colour: %q", got)
	}
}

func TestChromaStyleHasThePalettesColors(t *testing.T) {
	theme := themes.Light()
	style, err := theme.Chroma()
	if err != nil {
		t.Fatal(err)
	}
	if got := style.Get(chroma.LiteralStringDouble).Colour.String(); got != theme.Palette.String.Hex {
		t.Errorf("strings are %s", got)
	}
	if styles := theme.Styles(termenv.TrueColor); styles.Token(chroma.LiteralStringDouble) != styles.String {
		t.Error("a string token does not have the string style")
	}
}

func TestUnknownNameIsNotFound(t *testing.T) {
	if _, found := themes.ByName("plaid"); found {
		t.Error("found a theme that does not exist")
	}
}
