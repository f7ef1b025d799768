package themes

import (
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/muesli/termenv"
)

func TestContrastIsAsWCAGDefinesIt(t *testing.T) {
	if got := contrast(termenv.RGBColor("#767676"), termenv.RGBColor("#ffffff")); got < 4.54 || got > 4.55 {
		t.Errorf("got %v, want 4.54", got)
	}
}

func TestEveryTextColorIsReadable(t *testing.T) {
	for _, theme := range BuiltIn() {
		p, least, onCursor := theme.Palette, 4.5, 4.0
		if theme.Name == "terminal" {
			continue // its colours are the user's
		} else if theme.Name == "high-contrast" {
			least, onCursor = 7, 7
		}
		check := func(role string, ink, ground Color, least float64) {
			if got := contrast(termenv.ANSI256Color(ink.ANSI256), termenv.ANSI256Color(ground.ANSI256)); got < least {
				t.Errorf("%s, %s: colour %d on %d has contrast %.2f, want %.1f", theme.Name, role, ink.ANSI256, ground.ANSI256, got, least)
			}
			if got := contrast(termenv.RGBColor(ink.Hex), termenv.RGBColor(ground.Hex)); got < least {
				t.Errorf("%s, %s: %s on %s has contrast %.2f, want %.1f", theme.Name, role, ink.Hex, ground.Hex, got, least)
			}
		}
		for role, c := range p.roles() {
			switch {
			case role == "background":
			case role == "border":
				check(role, *c, p.Background, 2)
			case strings.HasSuffix(role, "_tint"):
				check(role, p.Text, *c, least)
			default:
				check(role, *c, p.Background, least)
				check(role, *c, p.CursorTint, onCursor)
				check(role, *c, p.IdleCursorTint, least)
			}
		}
	}
}

func TestEveryColorHasARole(t *testing.T) {
	if got, want := len(Roles()), reflect.TypeFor[Palette]().NumField(); got != want {
		t.Errorf("%d roles for %d colours", got, want)
	}
}

func TestTheTerminalThemeUsesOnlyTheTerminalsColors(t *testing.T) {
	basic, styles := regexp.MustCompile(`^(\x1b\[[39][0-7]m)?$`), terminal().Styles(termenv.TrueColor)
	for field, value := range reflect.ValueOf(*styles).Fields() {
		if style, is := reflect.TypeAssert[Style](value); is && (!basic.MatchString(style.foreground) || style.background != "") {
			t.Errorf("%s is %+v", field.Name, style)
		}
	}
	if got := styles.String.Render("a"); got != "\x1b[32ma\x1b[0m" {
		t.Errorf("a string is %q", got)
	}
}
