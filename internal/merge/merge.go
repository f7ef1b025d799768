// Package merge compares the versions of a conflict field by field, and builds a document from a
// choice for each field. Whatever it passes on keeps its text.
package merge

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// Undecided is [Field.From] where the versions changed a field in different ways.
const Undecided = -1

// Field is a place where the versions differ from their ancestor, or without one from each other.
// Objects are compared member by member; an array or an attachment is one value. Nil is no value.
type Field struct {
	// Path starts with @metadata for the collection, the document's own metadata and its attachments.
	Path   []string
	Before []byte
	// Values has one for each version, and nil for a version that is a delete.
	Values [][]byte
	// From is the first version that has the merged value, or [Undecided].
	From int
}

// Name is the path with dots.
func (f Field) Name() string { return strings.Join(f.Path, ".") }

// Plan is how the versions of a conflict fit together. Deletes take no part in it.
type Plan struct {
	// Fields are in the order of the document.
	Fields []Field
	// HasAncestor is false where it is not known which side changed a field.
	HasAncestor bool
	HasDelete   bool
	root        part
}

// part is a value that all agree on, a field, or an object with such parts.
type part struct {
	rawKey  []byte
	agreed  []byte
	field   int
	members []part
	kind    partKind
}

type partKind uint8

const (
	agreedPart partKind = iota
	fieldPart
	objectPart
)

// Of compares a conflict's versions.
func Of(conflict api.Conflict) Plan {
	c := comparison{}
	var before []byte
	if c.HasAncestor = conflict.Ancestor != nil && !conflict.Ancestor.Deleted; c.HasAncestor {
		before = tree(*conflict.Ancestor)
	}
	values := make([][]byte, len(conflict.Versions))
	for i, version := range conflict.Versions {
		if version.Deleted {
			c.HasDelete = true
		} else {
			values[i], c.live = tree(version.Document), append(c.live, i)
		}
	}
	if len(c.live) > 0 {
		c.root = c.compare(nil, before, values)
	}
	return c.Plan
}

type comparison struct {
	Plan
	// live has the versions that are not deletes.
	live []int
}

func (c *comparison) compare(path []string, before []byte, values [][]byte) part {
	first, alike, objects := values[c.live[0]], true, before == nil || jsondoc.KindOf(before) == jsondoc.Object
	for _, i := range c.live {
		alike = alike && bytes.Equal(values[i], first)
		objects = objects && values[i] != nil && jsondoc.KindOf(values[i]) == jsondoc.Object
	}
	switch {
	case alike && (!c.HasAncestor || bytes.Equal(before, first)):
		return part{agreed: first}
	case objects && !isAttachment(path):
		return c.compareMembers(path, before, values)
	}
	c.Fields = append(c.Fields, Field{Path: path, Before: before, Values: values, From: c.changedIn(before, values)})
	return part{kind: fieldPart, field: len(c.Fields) - 1}
}

// changedIn finds the one way in which a field was changed.
func (c *comparison) changedIn(before []byte, values [][]byte) int {
	from := Undecided
	for _, i := range c.live {
		switch {
		case c.HasAncestor && bytes.Equal(values[i], before):
		case from == Undecided:
			from = i
		case !bytes.Equal(values[i], values[from]):
			return Undecided
		}
	}
	return from
}

// slot is a member's name, and how many of that name came before it in its object.
type slot struct {
	name       string
	occurrence int
}

func (c *comparison) compareMembers(path []string, before []byte, values [][]byte) part {
	type member struct {
		name   string
		rawKey []byte
		// sides ends with the ancestor's value.
		sides [][]byte
	}
	var ordered []*member
	bySlot, sides := map[slot]*member{}, append(slices.Clone(values), before)
	for _, side := range slices.Concat([]int{len(values)}, c.live) {
		seen := map[string]int{}
		for m := range jsondoc.Members(sides[side]) {
			at := slot{m.Key(), seen[m.Key()]}
			if seen[at.name]++; bySlot[at] == nil {
				bySlot[at] = &member{name: at.name, rawKey: m.RawKey, sides: make([][]byte, len(sides))}
				ordered = append(ordered, bySlot[at])
			}
			bySlot[at].sides[side] = m.Value
		}
	}
	// What is added to a document goes before its metadata.
	slices.SortStableFunc(ordered, func(a, b *member) int {
		return rank(path == nil && a.name == metadataKey) - rank(path == nil && b.name == metadataKey)
	})
	object := part{kind: objectPart}
	for _, m := range ordered {
		compared := c.compare(append(slices.Clip(path), m.name), m.sides[len(values)], m.sides[:len(values)])
		compared.rawKey = m.rawKey
		object.members = append(object.members, compared)
	}
	return object
}

func rank(last bool) int {
	if last {
		return 1
	}
	return 0
}

// Merged gives the value of each field, and nil for one that is undecided.
func (p Plan) Merged() [][]byte {
	values := make([][]byte, len(p.Fields))
	for i, field := range p.Fields {
		if field.From != Undecided {
			values[i] = field.Values[field.From]
		}
	}
	return values
}

// Obstacle says why the versions do not merge by themselves, and is empty if they do.
func (p Plan) Obstacle() string {
	var names []string
	for _, field := range p.Fields {
		if field.From == Undecided {
			names = append(names, field.Name())
		}
	}
	const shown = 5
	if len(names) > shown {
		names = append(names[:shown], "and "+strconv.Itoa(len(names)-shown)+" more")
	}
	switch {
	case p.HasDelete:
		return "one side deleted it"
	case len(names) == 0:
		return ""
	case !p.HasAncestor:
		return "no common ancestor is known, and the versions differ in " + strings.Join(names, ", ")
	}
	return "more than one side changed " + strings.Join(names, ", ")
}
