package themes_test

import (
	"strings"
	"testing"

	"github.com/alecthomas/chroma/v2"
	"github.com/muesli/termenv"

	"corvid/themes"
)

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

func TestATokenHasItsStyle(t *testing.T) {
	if styles := themes.Light().Styles(termenv.TrueColor); styles.Token(chroma.LiteralStringDouble) != styles.String {
		t.Error("a string token does not have the string style")
	}
}

func TestUnknownNameIsNotFound(t *testing.T) {
	if _, found := themes.ByName("plaid"); found {
		t.Error("found a theme that does not exist")
	}
}
