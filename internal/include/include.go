// Package include finds the ids that a document refers to at a path.
package include

import (
	"iter"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// Path leads to references, through any arrays on its way.
type Path struct {
	names          []string
	prefix, suffix string
}

// Parse takes "Lines.Product", and also RavenDB's forms: "Lines[].Product", "Lines,Product", "Prices.$Keys",
// "Sellers.$Values.Id", "Customer(customers/)" for ids stored without their prefix, and
// "Customer[{0}/details]" for ids that go on after the stored one.
func Parse(text string) (p Path) {
	if path, prefix, found := strings.Cut(text, "("); found && strings.HasSuffix(prefix, ")") {
		text, p.prefix = path, strings.TrimSuffix(prefix, ")")
	} else if path, suffix, found := strings.Cut(text, "[{0}"); found && strings.HasSuffix(suffix, "]") {
		text, p.suffix = path, strings.TrimSuffix(suffix, "]")
	}
	p.names = strings.FieldsFunc(strings.ReplaceAll(text, "[]", ""), func(r rune) bool { return r == '.' || r == ',' })
	return p
}

// Referenced lists the ids that documents hold at some paths, in lower case, sorted and each once. A document may be nil.
func Referenced(docs []*api.Document, paths []string) (ids []string) {
	for _, text := range paths {
		path := Parse(text)
		for _, doc := range docs {
			if doc == nil {
				continue
			}
			for id := range path.IDs(*doc) {
				ids = append(ids, strings.ToLower(id))
			}
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// IDs yields the references in a document, in order and with any repeats.
func (p Path) IDs(doc api.Document) iter.Seq[string] {
	document := []byte(doc.Body)
	if len(p.names) > 0 && p.names[0] == "@metadata" {
		document = doc.JSON()
	}
	return func(yield func(string) bool) { p.walk(document, p.names, yield) }
}

func (p Path) walk(value []byte, names []string, yield func(string) bool) bool {
	switch kind := jsondoc.KindOf(value); {
	case kind == jsondoc.Array:
		for element := range jsondoc.Elements(value) {
			if !p.walk(element, names, yield) {
				return false
			}
		}
	case kind == jsondoc.Object && len(names) > 0:
		for member := range jsondoc.Members(value) {
			next := member.Value
			if names[0] == "$Keys" {
				next = member.RawKey
			} else if names[0] != "$Values" && !member.Is(names[0]) {
				continue
			}
			if !p.walk(next, names[1:], yield) {
				return false
			}
		}
	case len(names) > 0:
	case kind == jsondoc.String && len(value) > len(`""`):
		id := jsondoc.Text(value)
		// An id may have been stored whole, although the path supplies a part.
		return yield(p.prefix+id+p.suffix) && (p.prefix+p.suffix == "" || yield(id))
	case kind == jsondoc.Number && p.prefix+p.suffix != "":
		return yield(p.prefix + string(value) + p.suffix)
	}
	return true
}
