package themes_test

import (
	"testing"

	"github.com/muesli/termenv"

	"corvid/themes"
)

func TestAMarkShowsOnEveryTerminal(t *testing.T) {
	for _, profile := range []termenv.Profile{termenv.TrueColor, termenv.ANSI256, termenv.ANSI, termenv.Ascii} {
		for _, color := range []string{"red", "#ff0000", "#000000", "no colour"} {
			plain, marked := themes.Dark().Styles(profile), themes.Dark().MarkedStyles(profile, color)
			if marked.Badge.Render("prod") == "prod" {
				t.Errorf("the badge of %s is plain with %s", color, profile.Name())
			}
			if tinted := marked.FocusedBorder != plain.FocusedBorder; tinted != (profile != termenv.Ascii) {
				t.Errorf("the border of %s is tinted with %s: %v", color, profile.Name(), tinted)
			}
		}
	}
}

func TestABadgesLettersStandOutFromAnyColour(t *testing.T) {
	for color, want := range map[string]string{
		"#000080": "\x1b[97m\x1b[48;2;0;0;128mprod\x1b[0m",
		"#ffff00": "\x1b[30m\x1b[48;2;255;255;0mprod\x1b[0m",
	} {
		if got := themes.Dark().MarkedStyles(termenv.TrueColor, color).Badge.Render("prod"); got != want {
			t.Errorf("the badge of %s is %q, want %q", color, got, want)
		}
	}
}
