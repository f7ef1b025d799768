// Picture turns a terminal's screen, as `tmux capture-pane -e -p` prints it, into SVG. docs/pictures/make runs it.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"html"
	"image/color"
	"io"
	"log"
	"os"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/cellbuf"
)

// The size of a cell and of the margin, in pixels, for a font of 15.
const cellWidth, cellHeight, margin = 9, 18, 10

var (
	background = flag.String("background", "#16161e", "the terminal's own colour")
	foreground = flag.String("foreground", "#d8d8e0", "the colour of its text")
)

func main() {
	flag.Parse()
	text, err := io.ReadAll(os.Stdin)
	if err != nil {
		log.Fatal(err)
	}
	content := strings.TrimSuffix(string(text), "\n")
	lines := strings.Split(content, "\n")
	width := 0
	for _, line := range lines {
		width = max(width, ansi.StringWidth(line))
	}
	screen := cellbuf.NewBuffer(width, len(lines))
	cellbuf.SetContent(screen, content)
	fmt.Print(draw(screen))
}

// look is what a run of cells has in common.
type look struct {
	ink, paper      string
	bold, underline bool
}

func lookOf(style cellbuf.Style) look {
	hex := func(c color.Color) string {
		if c == nil {
			return ""
		}
		r, g, b, _ := c.RGBA()
		return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
	}
	l := look{cmp.Or(hex(style.Fg), *foreground), cmp.Or(hex(style.Bg), *background), style.Attrs&cellbuf.BoldAttr != 0, style.UlStyle != 0}
	if style.Attrs&cellbuf.ReverseAttr != 0 {
		l.ink, l.paper = l.paper, l.ink
	}
	return l
}

func draw(screen *cellbuf.Buffer) string {
	var papers, texts strings.Builder
	for y := range screen.Height() {
		for x := 0; x < screen.Width(); {
			start, l := x, lookOf(screen.Cell(x, y).Style)
			// Each character is given its place, so that no font can shift the columns.
			var text, places []string
			for ; x < screen.Width() && lookOf(screen.Cell(x, y).Style) == l; x += max(screen.Cell(x, y).Width, 1) {
				if cell := screen.Cell(x, y); cell.Rune > ' ' || text != nil {
					// Spaces stay, for the viewers that heed only the first place.
					text, places = append(text, strings.ReplaceAll(string(max(cell.Rune, ' ')), " ", "\u00a0")), append(places, fmt.Sprint(margin+x*cellWidth))
				}
			}
			if l.paper != *background {
				fmt.Fprintf(&papers, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`+"\n", margin+start*cellWidth, margin+y*cellHeight, (x-start)*cellWidth, cellHeight, l.paper)
			}
			if text != nil {
				fmt.Fprintf(&texts, `<text x="%s" y="%d" fill="%s"%s>%s</text>`+"\n", strings.Join(places, " "), margin+y*cellHeight+14, l.ink, l.attributes(), html.EscapeString(strings.Join(text, "")))
			}
		}
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="'DejaVu Sans Mono',Menlo,Consolas,monospace" font-size="15">
<rect width="100%%" height="100%%" rx="6" fill="%s"/>
%s%s</svg>
`, 2*margin+screen.Width()*cellWidth, 2*margin+screen.Height()*cellHeight, *background, papers.String(), texts.String())
}

func (l look) attributes() (attributes string) {
	if l.bold {
		attributes += ` font-weight="bold"`
	}
	if l.underline {
		attributes += ` text-decoration="underline"`
	}
	return attributes
}
