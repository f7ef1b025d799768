package ui

import (
	"corvid/internal/termtext"
	"corvid/themes"
)

// Sheet lays out facts, each beside a short label.
type Sheet struct {
	Lines  []string
	styles *themes.Styles
	width  int
}

const labelWidth = 9

// NewSheet starts an empty sheet.
func NewSheet(styles *themes.Styles, width int) *Sheet { return &Sheet{styles: styles, width: width} }

// Room is the width beside the labels.
func (s *Sheet) Room() int { return s.width - labelWidth }

// Add wraps plain text, which may be stored text. An empty one is left out.
func (s *Sheet) Add(label string, style themes.Style, text string) {
	if text != "" {
		s.AddLines(label, Paragraph(style, text, s.Room()))
	}
}

// AddLines adds lines that are styled and safe already.
func (s *Sheet) AddLines(label string, lines []string) {
	for _, line := range lines {
		s.Lines, label = append(s.Lines, termtext.Pad(s.styles.Muted.Render(label), labelWidth)+line), ""
	}
}

// Gap parts what follows from what came before, if anything did.
func (s *Sheet) Gap() {
	if len(s.Lines) > 0 {
		s.Lines = append(s.Lines, "")
	}
}
