package cli

import (
	"slices"
	"strings"

	"corvid/internal/termtext"
)

const sheetLabelWidth = 14

// sheet is a title and labelled lines under it, for people to read.
type sheet struct {
	// width is zero for no bound.
	width int
	lines []string
}

func newSheet(width int, title string) *sheet { return &sheet{width: width, lines: []string{title}} }

// add lists the parts that are not empty, wrapped. Without any it adds nothing.
func (s *sheet) add(label string, parts ...string) {
	text := strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }), ", ")
	if s.width > 2*sheetLabelWidth {
		text = strings.Join(termtext.Wrap(termtext.Safe(text), s.width-sheetLabelWidth-1), "\n")
	}
	s.addCode(label, text)
}

// addCode keeps the lines of text as they are.
func (s *sheet) addCode(label, text string) {
	for line := range strings.Lines(text) {
		s.lines, label = append(s.lines, termtext.Pad("  "+label, sheetLabelWidth)+strings.TrimRight(line, "\r\n")), ""
	}
}

func (s *sheet) String() string { return strings.Join(s.lines, "\n") }
