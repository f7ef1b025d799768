package jsonview

import (
	"slices"
	"strings"

	"corvid/internal/jsondoc"
)

const (
	referenceMark = " →"
	// maxReferenceSize is the longest id, with its quotes.
	maxReferenceSize = 512 + 2
	// candidateReach is how many bytes are read in search of ids, from each starting point.
	candidateReach = 64 << 10
)

// SetReferences says which string values are ids of documents. They are drawn with an arrow.
func (m *Model) SetReferences(ids map[string]bool) {
	m.references = ids
	m.scrollToCursor()
}

// Reference returns the id under the cursor, if it is one of those given to [Model.SetReferences].
func (m *Model) Reference() (id string, ok bool) {
	if m.root == nil || !m.isReference(m.cursor.node) {
		return "", false
	}
	return jsondoc.Text(m.Value()), true
}

func (m *Model) isReference(n *node) bool {
	return len(m.references) > 0 && n.kind() == jsondoc.String && len(n.value()) <= maxReferenceSize &&
		m.references[string(jsondoc.TextBytes(n.value()))]
}

// ReferenceCandidates lists at most limit distinct string values that might be ids, starting with
// those on screen. It reads only a bounded part of a large document, so ask again after scrolling.
func (m *Model) ReferenceCandidates(limit int) []string {
	if m.root == nil {
		return nil
	}
	start := m.top.node.start
	if m.top.closing {
		start = m.top.offset()
	}
	var found []string
	for _, part := range [][]byte{m.root.raw[start:], m.root.raw[:start]} {
		part = part[:min(len(part), candidateReach)]
		for i := 0; i < len(part) && len(found) < limit; i++ {
			if part[i] != '"' {
				continue
			}
			end := jsondoc.ValueEnd(part, i)
			if end < len(part) && part[end] != ':' && end-i <= maxReferenceSize {
				if text := jsondoc.Text(part[i:end]); mightBeID(text) && !slices.Contains(found, text) {
					found = append(found, text)
				}
			}
			i = end - 1
		}
	}
	return found
}

// mightBeID leaves out prose, unless it has the slash that most ids have.
func mightBeID(text string) bool {
	return text != "" && (strings.Contains(text, "/") || !strings.ContainsAny(text, " \t\n"))
}
