package themes

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/muesli/termenv"
)

// roles gives each colour of the palette under its name in theme files.
func (p *Palette) roles() map[string]*Color {
	return map[string]*Color{
		"background": &p.Background, "text": &p.Text, "muted": &p.Muted, "border": &p.Border, "accent": &p.Accent,
		"success": &p.Success, "warning": &p.Warning, "error": &p.Error,
		"key": &p.Key, "string": &p.String, "number": &p.Number, "keyword": &p.Keyword, "reference": &p.Reference,
		"cursor_tint": &p.CursorTint, "idle_cursor_tint": &p.IdleCursorTint, "selection_tint": &p.SelectionTint,
		"match_tint": &p.MatchTint, "added_tint": &p.AddedTint, "removed_tint": &p.RemovedTint,
	}
}

// Roles lists the names of a palette's colours, such as "text" and "cursor_tint".
func Roles() []string { return slices.Sorted(maps.Keys(new(Palette).roles())) }

// ParseHex reads "#rrggbb" or "#rgb", and gives the former.
func ParseHex(text string) (string, error) {
	hex := strings.ToLower(strings.TrimSpace(text))
	if len(hex) == len("#rgb") {
		hex = string([]byte{hex[0], hex[1], hex[1], hex[2], hex[2], hex[3], hex[3]})
	}
	if !hexColor.MatchString(hex) {
		return "", fmt.Errorf(`%q is not a colour: write it as "#rrggbb"`, text)
	}
	return hex, nil
}

// ForBackground returns [Dark] or [Light], whichever suits a background of "#rrggbb".
func ForBackground(hex string) Theme {
	if ground := termenv.RGBColor(hex); contrast(ground, termenv.RGBColor("#000000")) > contrast(ground, termenv.RGBColor("#ffffff")) {
		return Light()
	}
	return Dark()
}

// Recolored returns the theme under another name, with "#rrggbb" colours for some of the [Roles].
// It chooses their stand-ins for 256 colours, and keeps those for 16.
func (t Theme) Recolored(name, about string, colors map[string]string) Theme {
	t.Name, t.About = name, about
	p := &t.Palette
	roles := p.roles()
	// Grounds come first, since what is readable depends on them.
	restand := func(chosen func(role string) bool, fits func(own, standIn termenv.Color) bool) {
		for role, hex := range colors {
			if c := roles[role]; c != nil && chosen(role) {
				c.Hex, c.ANSI256 = hex, nearest256(termenv.RGBColor(hex), fits)
			}
		}
	}
	isTint := func(role string) bool { return strings.HasSuffix(role, "_tint") }
	restand(func(role string) bool { return role == "background" }, func(_, _ termenv.Color) bool { return true })
	restand(isTint, func(own, standIn termenv.Color) bool {
		ground := termenv.ANSI256Color(p.Background.ANSI256)
		return standIn != ground && contrast(standIn, ground) < 1.2*contrast(own, termenv.RGBColor(p.Background.Hex))
	})
	restand(func(role string) bool { return role != "background" && !isTint(role) }, func(own, standIn termenv.Color) bool {
		return !slices.ContainsFunc([]Color{p.Background, p.CursorTint, p.IdleCursorTint}, func(ground Color) bool {
			return contrast(standIn, termenv.ANSI256Color(ground.ANSI256)) < levelOf(contrast(own, termenv.RGBColor(ground.Hex)))
		})
	})
	return t
}

// levelOf rounds a contrast down to the level of WCAG that it meets, if any.
func levelOf(ratio float64) float64 {
	const minimum, enhanced = 4.5, 7
	if ratio >= enhanced {
		return enhanced
	}
	return min(ratio, minimum)
}

// firstFixed is the first of the 256 colours that terminals agree on.
const firstFixed = 16

var fixedColors = sync.OnceValue(func() (labs [256][3]float64) {
	for i := firstFixed; i < len(labs); i++ {
		labs[i][0], labs[i][1], labs[i][2] = termenv.ConvertToRGB(termenv.ANSI256Color(i)).Lab()
	}
	return labs
})

// nearest256 prefers any colour that fits to one that does not.
func nearest256(own termenv.Color, fits func(own, standIn termenv.Color) bool) (best uint8) {
	const misfit = 100
	l, a, b := termenv.ConvertToRGB(own).Lab()
	least, labs := math.Inf(1), fixedColors()
	for i := firstFixed; i < len(labs); i++ {
		distance := math.Hypot(l-labs[i][0], math.Hypot(a-labs[i][1], b-labs[i][2]))
		if distance < least && !fits(own, termenv.ANSI256Color(i)) {
			distance += misfit
		}
		if distance < least {
			best, least = uint8(i), distance
		}
	}
	return best
}

// contrast is the ratio that WCAG defines.
func contrast(a, b termenv.Color) float64 {
	luminance := func(c termenv.Color) float64 {
		r, g, b := termenv.ConvertToRGB(c).LinearRgb()
		return 0.2126*r + 0.7152*g + 0.0722*b + 0.05
	}
	x, y := luminance(a), luminance(b)
	return max(x, y) / min(x, y)
}
