package rows

import (
	"slices"
	"strings"

	"corvid/internal/jsondoc"
)

// A field's key is its path with a separator in front of each name, which keeps it apart from
// these two, and "a.b" apart from b inside a.
const (
	separator = "\x00"
	idKey     = "id"
	valueKey  = "value"
)

// eachField visits what a row shows: a document's id in place of its @metadata, and a row that
// is no object as one field. With flatten it visits the fields of nested objects.
func eachField(row []byte, flatten bool, visit func(key, value []byte)) {
	if jsondoc.KindOf(row) != jsondoc.Object {
		visit([]byte(valueKey), row)
		return
	}
	eachMember(row, make([]byte, 0, 128), flatten, visit)
}

func eachMember(object, parent []byte, flatten bool, visit func(key, value []byte)) {
	for member := range jsondoc.Members(object) {
		if len(parent) == 0 && member.Is("@metadata") {
			if id := jsondoc.Get(member.Value, "@id"); id != nil {
				visit([]byte(idKey), id)
				continue
			}
		}
		key := append(append(parent, separator...), jsondoc.TextBytes(member.RawKey)...)
		if flatten && jsondoc.KindOf(member.Value) == jsondoc.Object && len(member.Value) > len("{}") {
			eachMember(member.Value, key, flatten, visit)
		} else {
			visit(key, member.Value)
		}
	}
}

// Columns is the union of the fields of many rows: the id, then the others as first seen.
type Columns struct {
	keys  []string
	index map[string]int
}

// Len counts the columns.
func (c *Columns) Len() int { return len(c.keys) }

// Lacks counts the columns of other that c does not have.
func (c *Columns) Lacks(other *Columns) (count int) {
	for _, key := range other.keys {
		if _, known := c.index[key]; !known {
			count++
		}
	}
	return count
}

// Learn adds a row's fields, and with flatten those of its nested objects in their place.
func (c *Columns) Learn(row []byte, flatten bool) {
	eachField(row, flatten, func(key, _ []byte) {
		if _, known := c.index[string(key)]; known {
			return
		}
		if c.index == nil {
			c.index = map[string]int{}
		}
		if string(key) != idKey {
			c.index[string(key)] = len(c.keys)
			c.keys = append(c.keys, string(key))
			return
		}
		c.keys = slices.Insert(c.keys, 0, idKey)
		for i, key := range c.keys {
			c.index[key] = i
		}
	})
}

// Values has nil for the columns that a row lacks.
func (c *Columns) Values(row []byte, flatten bool) [][]byte {
	values := make([][]byte, len(c.keys))
	eachField(row, flatten, func(key, value []byte) {
		if i, known := c.index[string(key)]; known && values[i] == nil {
			values[i] = value
		}
	})
	return values
}

// Title joins a nested field's names with dots.
func (c *Columns) Title(column int) string {
	switch key := c.keys[column]; key {
	case valueKey:
		return "Value"
	case idKey:
		if _, taken := c.index[separator+"Id"]; taken {
			return "@id"
		}
		return "Id"
	default:
		return strings.ReplaceAll(key[len(separator):], separator, ".")
	}
}

// PlainText is a string's text, and any other value's JSON.
func PlainText(value []byte) string {
	if jsondoc.KindOf(value) == jsondoc.String {
		return jsondoc.Text(value)
	}
	return string(value)
}
