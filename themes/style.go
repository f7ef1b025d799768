package themes

import (
	"cmp"
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// Style colours a span of one line. It holds ready escape sequences, so drawing costs one
// concatenation. The zero Style changes nothing, and styles compare with ==.
type Style struct {
	foreground, background string
	attributes             attributes
}

type attributes uint8

const (
	bold attributes = 1 << iota
	underline
	reverse
)

var attributeSequences = [...]string{
	bold:                       "\x1b[1m",
	underline:                  "\x1b[4m",
	bold | underline:           "\x1b[1;4m",
	reverse:                    "\x1b[7m",
	bold | reverse:             "\x1b[1;7m",
	underline | reverse:        "\x1b[4;7m",
	bold | underline | reverse: "\x1b[1;4;7m",
}

const reset = "\x1b[0m"

// Render styles text that has no styles of its own.
func (s Style) Render(text string) string {
	if s == (Style{}) || text == "" {
		return text
	}
	return attributeSequences[s.attributes] + s.foreground + s.background + text + reset
}

// Fill lays s under a line whose spans came from [Style.Render], as a cursor lies under a row.
func (s Style) Fill(line string) string {
	if s.attributes&reverse != 0 {
		// Reversed, each span's colour would become a patch of background.
		return s.Render(ansi.Strip(line))
	}
	resume := reset + attributeSequences[s.attributes] + s.foreground + s.background
	return s.Render(strings.ReplaceAll(line, reset, resume))
}

// With lays top over s. Colours that top lacks show through, unless it is reverse video.
func (s Style) With(top Style) Style {
	top.attributes |= s.attributes &^ reverse
	if top.attributes&reverse == 0 {
		top.attributes |= s.attributes
		top.foreground = cmp.Or(top.foreground, s.foreground)
		top.background = cmp.Or(top.background, s.background)
	}
	return top
}

// Bold returns s in bold.
func (s Style) Bold() Style { return s.plus(bold) }

// Underline returns s underlined.
func (s Style) Underline() Style { return s.plus(underline) }

// Reverse returns s with its colours swapped.
func (s Style) Reverse() Style { return s.plus(reverse) }

func (s Style) plus(more attributes) Style {
	s.attributes |= more
	return s
}
