package csvtable

import (
	"slices"
	"strings"

	"corvid/internal/jsondoc"
)

// maxNesting keeps a header of many dots from making a document too deep to store.
const maxNesting = 32

// field is one member of the documents that rows become. It has both a column and children
// where an export had an object in some documents and something else in others.
type field struct {
	name     string
	column   *column
	children []*field
	byName   map[string]*field
}

// pathOf nests at dots, except in names such as "No." and "Avg. price".
func pathOf(name string) []string {
	path := strings.Split(name, ".")
	if len(path) > maxNesting || slices.ContainsFunc(path, func(step string) bool { return step == "" || step != strings.TrimSpace(step) }) {
		return []string{name}
	}
	return path
}

func (f *field) add(path []string, c *column) {
	if len(path) == 0 {
		f.column = c
		return
	}
	child := f.byName[path[0]]
	if child == nil {
		if f.byName == nil {
			f.byName = map[string]*field{}
		}
		child = &field{name: path[0]}
		f.byName[path[0]], f.children = child, append(f.children, child)
	}
	child.add(path[1:], c)
}

func (f *field) hasValue(row []string) bool { return f.column != nil && row[f.column.index] != "" }

func (f *field) hasNestedValue(row []string) bool {
	return slices.ContainsFunc(f.children, func(child *field) bool { return child.hasValue(row) || child.hasNestedValue(row) })
}

// optional fields are left out, not null, when they are empty.
func (f *field) optional() bool {
	return f.name == metadataField || f.column != nil && f.column.optional
}

func (t *Table) appendObject(dst []byte, f *field, row []string) []byte {
	return append(t.appendMembers(append(dst, '{'), f, "", row), '}')
}

func (t *Table) appendMembers(dst []byte, parent *field, prefix string, row []string) []byte {
	for _, f := range parent.children {
		own, nested := f.hasValue(row), f.hasNestedValue(row)
		if !own && !nested && f.optional() {
			continue
		}
		if dst[len(dst)-1] != '{' {
			dst = append(dst, ',')
		}
		dst = append(jsondoc.AppendString(dst, prefix+f.name), ':')
		switch {
		case own:
			if dst = t.appendCell(dst, f.column, row[f.column.index]); nested {
				// The name is taken, so the nested values keep their dots.
				dst = t.appendMembers(dst, f, prefix+f.name+".", row)
			}
		case nested || f.column == nil:
			dst = t.appendObject(dst, f, row)
		default:
			dst = append(dst, "null"...)
		}
	}
	return dst
}
