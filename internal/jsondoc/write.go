package jsondoc

import (
	"bytes"
	"encoding/json"
	"slices"
)

// Marshal is [json.Marshal] without its escapes for HTML, which would also change a [json.RawMessage].
func Marshal[Value any](value Value) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return bytes.TrimSuffix(text.Bytes(), []byte("\n")), err
}

// ArrayOf makes an array of compact values.
func ArrayOf(elements [][]byte) []byte {
	return slices.Concat([]byte("["), bytes.Join(elements, []byte(",")), []byte("]"))
}

// Without copies an object but for the fields whose names drop chooses. Any other value stays as it is.
func Without(object []byte, drop func(name string) bool) []byte {
	if KindOf(object) != Object {
		return object
	}
	var rest ObjectBuilder
	for member := range Members(object) {
		if !drop(member.Key()) {
			rest.AddMember(member)
		}
	}
	return rest.Bytes()
}

// ObjectBuilder assembles a compact object. Its zero value is an empty one.
type ObjectBuilder struct{ open []byte }

// Add appends a field whose value is compact JSON.
func (b *ObjectBuilder) Add(name string, value []byte) {
	b.open = append(append(AppendString(b.next(), name), ':'), value...)
}

// AddText appends a field whose value is a string.
func (b *ObjectBuilder) AddText(name, text string) {
	b.open = AppendString(append(AppendString(b.next(), name), ':'), text)
}

// AddMember appends a field of another object, byte for byte.
func (b *ObjectBuilder) AddMember(m Member) {
	b.open = append(append(append(b.next(), m.RawKey...), ':'), m.Value...)
}

func (b *ObjectBuilder) next() []byte {
	if b.Empty() {
		return append(b.open, '{')
	}
	return append(b.open, ',')
}

// Empty reports whether no field was added.
func (b *ObjectBuilder) Empty() bool { return len(b.open) == 0 }

// Bytes returns the object. The builder must not be used afterwards.
func (b *ObjectBuilder) Bytes() []byte {
	if b.Empty() {
		return []byte("{}")
	}
	return append(b.open, '}')
}

// Indent lays a value out with one field or element to a line, two spaces to a level.
func Indent(compact []byte) []byte {
	out := make([]byte, 0, 2*len(compact))
	depth := 0
	newLine := func() {
		out = append(out, '\n')
		for range depth {
			out = append(out, ' ', ' ')
		}
	}
	for i := 0; i < len(compact); i++ {
		switch c := compact[i]; c {
		case '"':
			end := stringEnd(compact, i)
			out = append(out, compact[i:end]...)
			i = end - 1
		case '{', '[':
			out = append(out, c)
			if i+1 < len(compact) && (compact[i+1] == '}' || compact[i+1] == ']') {
				i++
				out = append(out, compact[i])
				continue
			}
			depth++
			newLine()
		case '}', ']':
			depth--
			newLine()
			out = append(out, c)
		case ',':
			out = append(out, c)
			newLine()
		case ':':
			out = append(out, c, ' ')
		default:
			out = append(out, c)
		}
	}
	return out
}
