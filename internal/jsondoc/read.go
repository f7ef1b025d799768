package jsondoc

import (
	"bytes"
	"iter"
)

// Kind is the type of a JSON value.
type Kind uint8

// The kinds of value. Missing is that of no bytes at all.
const (
	Missing Kind = iota
	Null
	Bool
	Number
	String
	Array
	Object
)

// KindOf tells a value's kind from its first byte.
func KindOf(raw []byte) Kind {
	if len(raw) == 0 {
		return Missing
	}
	switch raw[0] {
	case '"':
		return String
	case '{':
		return Object
	case '[':
		return Array
	case 'n':
		return Null
	case 't', 'f':
		return Bool
	default:
		return Number
	}
}

// String names the kind as a message would: "a number", "an array".
func (k Kind) String() string {
	return [...]string{"nothing", "null", "a boolean", "a number", "a string", "an array", "an object"}[k]
}

// Inner strips the brackets or quotes from an object, array or string.
func Inner(raw []byte) []byte {
	if len(raw) < 2 {
		return nil
	}
	return raw[1 : len(raw)-1]
}

// ValueEnd returns the offset just past the value that starts at raw[start].
// It is larger than start, unless start is past the end.
func ValueEnd(raw []byte, start int) int {
	if start >= len(raw) {
		return len(raw)
	}
	switch raw[start] {
	case '"':
		return stringEnd(raw, start)
	case '{', '[':
		return containerEnd(raw, start)
	}
	for i := start + 1; i < len(raw); i++ {
		if c := raw[i]; c == ',' || c == '}' || c == ']' {
			return i
		}
	}
	return len(raw)
}

func stringEnd(raw []byte, start int) int {
	for i := start + 1; i < len(raw); i++ {
		switch raw[i] {
		case '"':
			return i + 1
		case '\\':
			i++
		}
	}
	return len(raw)
}

func containerEnd(raw []byte, start int) int {
	depth := 0
	for i := start; i < len(raw); i++ {
		switch raw[i] {
		case '"':
			i = stringEnd(raw, i) - 1
		case '{', '[':
			depth++
		case '}', ']':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return len(raw)
}

// Member is one field of an object, as slices of the object's bytes.
type Member struct {
	// RawKey has its quotes and escapes.
	RawKey []byte
	Value  []byte
}

// Key returns the field's name.
func (m Member) Key() string { return Text(m.RawKey) }

// Is reports whether the field has exactly this name.
func (m Member) Is(name string) bool { return string(TextBytes(m.RawKey)) == name }

// Members walks an object's fields in order. Any other value has none.
func Members(object []byte) iter.Seq[Member] {
	return func(yield func(Member) bool) {
		if KindOf(object) != Object {
			return
		}
		for pos := 1; pos < len(object) && object[pos] == '"'; {
			keyEnd := stringEnd(object, pos)
			if keyEnd+1 >= len(object) {
				return
			}
			end := ValueEnd(object, keyEnd+1)
			if !yield(Member{RawKey: object[pos:keyEnd], Value: object[keyEnd+1 : end]}) {
				return
			}
			pos = end + 1
		}
	}
}

// Elements walks an array's values in order. Any other value has none.
func Elements(array []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		if KindOf(array) != Array {
			return
		}
		for pos := 1; pos < len(array)-1; {
			end := ValueEnd(array, pos)
			if !yield(array[pos:end]) {
				return
			}
			pos = end + 1
		}
	}
}

// Len counts an object's fields or an array's values.
func Len(raw []byte) int {
	n := 0
	for range Members(raw) {
		n++
	}
	for range Elements(raw) {
		n++
	}
	return n
}

// Get follows field names from an object and returns the value there, or nil.
// Where a name repeats, the first field counts.
func Get(raw []byte, path ...string) []byte {
	start := 0
	for _, name := range path {
		if start = fieldStart(raw, start, name); start < 0 {
			return nil
		}
	}
	return raw[start:ValueEnd(raw, start)]
}

// fieldStart finds where a field's value starts in the object at raw[pos], or returns -1.
// It does not look for the value's end, so a path never reads a nested object twice.
func fieldStart(raw []byte, pos int, name string) int {
	if pos >= len(raw) || raw[pos] != '{' {
		return -1
	}
	for pos++; pos < len(raw) && raw[pos] == '"'; pos++ {
		keyEnd := stringEnd(raw, pos)
		if keyEnd+1 >= len(raw) {
			break
		}
		if keyIs(raw[pos:keyEnd], name) {
			return keyEnd + 1
		}
		if pos = ValueEnd(raw, keyEnd+1); pos == len(raw) || raw[pos] != ',' {
			break
		}
	}
	return -1
}

func keyIs(rawKey []byte, name string) bool {
	key := Inner(rawKey)
	// An escape only lengthens a key, and starts with a backslash.
	if len(key) < len(name) || len(name) > 0 && key[0] != name[0] && key[0] != '\\' {
		return false
	}
	if bytes.IndexByte(key, '\\') < 0 {
		return string(key) == name
	}
	return string(unescape(key)) == name
}
