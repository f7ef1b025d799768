package ui

import (
	"strings"

	"corvid/internal/termtext"
)

// HasWords reports whether a text holds every word of a filter, in any order and case.
func HasWords(text, filter string) bool {
	text = strings.ToLower(text)
	for word := range strings.FieldsSeq(strings.ToLower(filter)) {
		if !strings.Contains(text, word) {
			return false
		}
	}
	return true
}

// OneLine joins a text's lines, for a row of a list.
func OneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// Tail makes a text safe and keeps its end, where paths and ids differ.
func Tail(text string, width int) string {
	if text = termtext.Safe(text); termtext.Width(text) <= width {
		return text
	}
	for text != "" && termtext.Width(text) >= width {
		text = text[termtext.FirstGlyph(text).Size:]
	}
	return termtext.Ellipsis + text
}
