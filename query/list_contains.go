package query

import (
	"strings"

	"corvid/internal/jsondoc"
	"corvid/query/internal/value"
)

// containsText looks for text, without case, in a document's id and values but not its keys.
func containsText(d *value.Document, text string) bool {
	has := func(in []byte) bool { return value.IgnoreCase.Index(value.View(in), text) >= 0 }
	if has(d.ID) {
		return true
	}
	// Only an escape can hide text from a search of the whole body, which rules most out.
	if !strings.Contains(value.View(d.Body), `\`) && !has(d.Body) {
		return false
	}
	for body, at := d.Body, 0; at < len(body); {
		if strings.IndexByte("{}[],:", body[at]) >= 0 {
			at++
			continue
		}
		end := jsondoc.ValueEnd(body, at)
		token := body[at:end]
		if token[0] == '"' {
			token = jsondoc.TextBytes(token)
		}
		if isKey := end < len(body) && body[end] == ':'; !isKey && has(token) {
			return true
		}
		at = end
	}
	return false
}
