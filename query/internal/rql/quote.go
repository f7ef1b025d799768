package rql

import (
	"slices"
	"strings"

	"corvid/query/internal/syntax"
)

// Quote writes a string.
func Quote(text string) string {
	quoted := []byte{'\''}
	for i := range len(text) {
		if escape := strings.IndexByte(escapeMeanings, text[i]); escape >= 0 && text[i] != '"' {
			quoted = append(quoted, '\\', escapeLetters[escape])
		} else {
			quoted = append(quoted, text[i])
		}
	}
	return string(quoted) + "'"
}

var reserved = strings.Fields("not true false null distinct index")

// QuoteName writes the name of a field or an alias, in quotes if it needs them.
func QuoteName(name string) string {
	if syntax.IsIdentifier(name) && !slices.Contains(reserved, strings.ToLower(name)) {
		return name
	}
	return Quote(name)
}
