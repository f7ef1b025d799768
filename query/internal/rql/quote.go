package rql

import (
	"slices"
	"strings"

	"corvid/api"
	"corvid/query/internal/syntax"
)

// quote writes a string.
func quote(text string) string {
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
	return quote(name)
}

// CollectionName writes the name of a collection, in quotes if it needs them.
func CollectionName(name string) string {
	if name == api.AllDocuments {
		return name
	}
	return QuoteName(name)
}
