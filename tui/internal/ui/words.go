package ui

import "strings"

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
