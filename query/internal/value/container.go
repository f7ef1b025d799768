package value

import (
	"unicode/utf8"
	"unsafe"

	"corvid/api"
)

// maxWeight bounds the values reachable from one, counting a shared one each time. Arrays
// that share their parts take little memory, yet could take for ever to compare or write.
const maxWeight = 1 << 26

// FromList returns an array of items, without a copy.
func FromList(items []Value) Value { return container(Array, items) }

// FromFields returns an object of names and values that alternate, without a copy.
func FromFields(pairs []Value) Value { return container(Object, pairs) }

func container(kind Kind, items []Value) Value {
	depth, weight := measure(items, Value{})
	return Value{unsafe.Pointer(unsafe.SliceData(items)), int64(len(items)), withDetails(tagOf(kind, plain), depth, weight)}
}

func measure(items []Value, key Value) (depth uint16, weight uint32) {
	total := len(items)
	add := func(v Value) {
		if v.Kind() >= Array {
			depth, total = max(depth, v.smallDetail()), total+int(v.wideDetail())
		}
	}
	add(key)
	for _, item := range items {
		add(item)
	}
	if depth >= api.MaxDocumentDepth {
		Fail("the value is nested deeper than the limit of %d", api.MaxDocumentDepth)
	}
	if total > maxWeight {
		failTooLarge()
	}
	return depth + 1, uint32(total)
}

// Items returns the values given to [FromList].
func (v Value) Items() []Value { return v.values() }

// Field returns an object's field. It is missing for any other value.
func (v Value) Field(name *FieldName) Value {
	if v.Kind() != Object {
		return Value{}
	}
	switch v.form() {
	case document:
		return name.find(View(v.Document().Body), true)
	case plain:
		pairs := v.values()
		for i := 0; i < len(pairs); i += 2 {
			if pairs[i].Text() == name.name {
				return pairs[i+1]
			}
		}
		return Value{}
	default:
		return name.find(v.bytes(), v.form() == stored)
	}
}

// FieldNamed is [Value.Field] for a name that is used once.
func (v Value) FieldNamed(name string) Value { return v.Field(&FieldName{name: name}) }

// Cursor walks through a value.
type Cursor struct {
	items []Value
	// text is the stored content still ahead, or the characters of a string.
	text       string
	characters bool
}

// Walk returns a cursor over an array's elements, a string's characters, or an object's names
// and values in turn. Null has none.
func (v Value) Walk() Cursor {
	switch kind := v.Kind(); {
	case kind == Null:
		return Cursor{}
	case kind == String:
		return Cursor{text: v.Text(), characters: true}
	case kind < Array:
		v.Mismatch("a sequence")
	}
	switch v.form() {
	case plain:
		return Cursor{items: v.values()}
	case grouping:
		return Cursor{items: v.Group().Items}
	case document:
		return Cursor{text: skip(View(v.Document().Body), 1)}
	default:
		return Cursor{text: skip(v.bytes(), 1)}
	}
}

func skip(text string, n int) string { return text[min(n, len(text)):] }

// Next returns the next value, if there is one.
func (c *Cursor) Next() (v Value, ok bool) {
	switch {
	case len(c.items) > 0:
		v, c.items = c.items[0], c.items[1:]
		return v, true
	case c.text == "":
		return Value{}, false
	case c.characters:
		_, size := utf8.DecodeRuneInString(c.text)
		v, c.text = FromText(c.text[:size]), c.text[size:]
		return v, true
	case c.text[0] == ']' || c.text[0] == '}':
		return Value{}, false
	}
	v, length := readBounded(c.text)
	if length < len(c.text) && (c.text[length] == ',' || c.text[length] == ':') {
		length++
	}
	c.text = skip(c.text, length)
	return v, true
}

// NextField returns an object's next field, if there is one.
func (c *Cursor) NextField() (name, v Value, ok bool) {
	name, _ = c.Next()
	v, ok = c.Next()
	return name, v, ok
}

// Len counts an array's elements, a string's characters or an object's fields.
func (v Value) Len() int {
	cursor := v.Walk()
	n := len(cursor.items)
	if n == 0 {
		for _, ok := cursor.Next(); ok; _, ok = cursor.Next() {
			n++
		}
	}
	if v.Kind() == Object {
		return n / 2
	}
	return n
}

// At returns an array's element or a string's character. It is missing when out of range.
func (v Value) At(index int) Value {
	cursor := v.Walk()
	if index >= 0 && index < len(cursor.items) {
		return cursor.items[index]
	}
	for item, ok := cursor.Next(); ok && index >= 0; item, ok = cursor.Next() {
		if index--; index < 0 {
			return item
		}
	}
	return Value{}
}
