package value

import (
	"strings"

	"corvid/internal/jsondoc"
)

// FromJSON returns the value of compact, valid JSON, and points into it.
func FromJSON(raw []byte) Value {
	v, _ := readBounded(View(raw))
	return v
}

// read returns the value that text starts with, and its length. It does not look for the end
// of an array or object, which a path through it never needs.
func read(text string) (v Value, length int) {
	if text == "" {
		return Value{}, 0
	}
	switch text[0] {
	case '"':
		end := 1 + strings.IndexByte(text[1:], '"')
		if end > 0 && strings.IndexByte(text[1:end], '\\') < 0 {
			return fromBytes(String, plain, text[1:end]), end + 1
		}
		end = jsondoc.ValueEnd(unview(text), 0)
		return fromBytes(String, stored, text[:end]), end
	case '{':
		return fromBytes(Object, unbounded, text), len(text)
	case '[':
		return fromBytes(Array, unbounded, text), len(text)
	case 'n':
		return Value{tag: tagOf(Null, stored)}, len("null")
	case 't':
		return FromBool(true), len("true")
	case 'f':
		return FromBool(false), len("false")
	}
	end := 1
	for end < len(text) && text[end] != ',' && text[end] != '}' && text[end] != ']' {
		end++
	}
	return fromBytes(Number, stored, text[:end]), end
}

func readBounded(text string) (v Value, length int) {
	if v, length = read(text); v.form() == unbounded {
		length = containerLength(text)
		v = fromBytes(v.Kind(), stored, text[:length])
	}
	return v, length
}

func containerLength(text string) int {
	// Most objects inside arrays are flat, and vector searches prove that faster than a walk.
	if text[0] == '{' {
		if end := strings.IndexByte(text, '}'); end > 0 {
			inner := text[1:end]
			if lacks(inner, '{') && lacks(inner, '\\') && strings.Count(inner, `"`)%2 == 0 {
				return end + 1
			}
		}
	}
	return jsondoc.ValueEnd(unview(text), 0)
}

func lacks(text string, c byte) bool { return strings.IndexByte(text, c) < 0 }

// FieldName is a name prepared for looking up.
type FieldName struct {
	name string
	// needle is how the name ends a key, or empty where a search for it could mislead.
	needle string
}

// NewFieldName prepares a name that is looked up many times.
func NewFieldName(name string) *FieldName {
	if name == "" || strings.ContainsAny(name[:1], ",:]}") || strings.ContainsAny(name, `"\`) {
		return &FieldName{name: name}
	}
	return &FieldName{name, name + `":`}
}

// find returns the field of a stored object. It searches for the key instead of walking the
// fields before it, then proves that the key found belongs to this object and no nested one.
func (f *FieldName) find(object string, bounded bool) Value {
	if f.needle == "" {
		return walkTo(object, f.name)
	}
	at := strings.Index(object, f.needle)
	if at < 0 && lacks(object, '\\') {
		return Value{}
	}
	// A quote after "," or "{" is not escaped, and one before the name cannot close a string.
	if at >= 2 && object[at-1] == '"' && (object[at-2] == ',' || object[at-2] == '{') {
		before, rest := object[1:at], object[at+len(f.needle):]
		if lacks(before, '{') && (bounded || lacks(before, '}')) ||
			bounded && strings.IndexByte(rest, '}') == len(rest)-1 || staysAtTop(before[:len(before)-1]) {
			v, _ := read(rest)
			return v
		}
	}
	return walkTo(object, f.name)
}

// staysAtTop reports whether the start of an object's content closes exactly the objects that
// it opens. It says false where it cannot tell quickly.
func staysAtTop(content string) bool {
	if !lacks(content, '\\') {
		return false
	}
	for depth := 0; ; {
		end := strings.IndexByte(content, '}')
		if end < 0 {
			return depth == 0 && lacks(content, '{')
		}
		run := content[:end]
		for {
			between, after, opens := strings.Cut(run, "{")
			if strings.Count(between, `"`)%2 != 0 {
				return false
			}
			if !opens {
				break
			}
			depth, run = depth+1, after
		}
		if depth--; depth < 0 {
			return false
		}
		content = content[end+1:]
	}
}

func walkTo(object, name string) Value {
	return FromJSON(jsondoc.Get(unview(object), name))
}
