package themes

import (
	"regexp"

	"github.com/muesli/termenv"
)

var hexColor = regexp.MustCompile(`^#[0-9a-fA-F]{6}$`)

// MarkedStyles is [Theme.Styles] for a place that must not be taken for another, such as production.
// The colour is red, green, yellow, blue, magenta, cyan or "#rrggbb"; any other counts as yellow.
func (t Theme) MarkedStyles(profile termenv.Profile, color string) *Styles {
	p, s := t.Palette, t.Styles(profile)
	named := map[string]Color{"red": p.Error, "green": p.Success, "yellow": p.Warning, "blue": p.Accent, "magenta": p.Keyword, "cyan": p.Reference}
	mark, known := named[color]
	if !known {
		mark = p.Warning
	}
	ink := Style{foreground: mark.sequence(profile, false)}
	s.Badge = ink.Reverse().Bold()
	if hexColor.MatchString(color) && profile != termenv.Ascii {
		// Such a colour may be near the background, so the badge brings its own for the letters.
		letters := termenv.ANSIBrightWhite
		if lightness, _, _ := termenv.ConvertToRGB(profile.Color(color)).Lab(); lightness > 0.5 {
			letters = termenv.ANSIBlack
		}
		ink = Style{foreground: termenv.CSI + profile.Color(color).Sequence(false) + "m"}
		s.Badge = Style{
			foreground: termenv.CSI + letters.Sequence(false) + "m",
			background: termenv.CSI + profile.Color(color).Sequence(true) + "m",
		}
	}
	s.FocusedBorder = s.FocusedBorder.With(ink)
	return s
}
