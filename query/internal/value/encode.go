package value

import (
	"strconv"

	"corvid/internal/jsondoc"
)

// DocumentWriter appends a document's JSON.
type DocumentWriter func(dst []byte, d *Document) []byte

// AppendBody is the [DocumentWriter] that leaves metadata out.
func AppendBody(dst []byte, d *Document) []byte { return append(dst, d.Body...) }

// AppendJSON appends the value as compact JSON. What was stored comes out as it was stored.
func (v Value) AppendJSON(dst []byte, documents DocumentWriter) []byte {
	if len(dst) > MaxScratchBytes {
		failTooLarge()
	}
	switch kind, f := v.Kind(), v.form(); {
	case kind == Null:
		return append(dst, "null"...)
	case kind == Bool:
		return strconv.AppendBool(dst, v.n != 0)
	case f == stored:
		return append(dst, v.bytes()...)
	case f == unbounded:
		return append(dst, v.bytes()[:containerLength(v.bytes())]...)
	case f == document:
		return documents(dst, v.Document())
	case f == grouping:
		dst = v.Group().Key.AppendJSON(append(dst, `{"Key":`...), documents)
		return append(appendItems(append(dst, `,"Items":`...), v.Group().Items, "[,,]", documents), '}')
	case kind == Array:
		return appendItems(dst, v.values(), "[,,]", documents)
	case kind == Object:
		return appendItems(dst, v.values(), "{,:}", documents)
	case kind == String:
		return jsondoc.AppendString(dst, v.bytes())
	case kind == Number:
		return v.number().appendTo(dst)
	default:
		return append(v.AppendText(append(dst, '"')), '"')
	}
}

// appendItems takes the opening bracket, the separators before even and odd items, and the
// closing bracket.
func appendItems(dst []byte, items []Value, punctuation string, documents DocumentWriter) []byte {
	dst = append(dst, punctuation[0])
	for i, item := range items {
		if i > 0 {
			dst = append(dst, punctuation[1+i%2])
		}
		dst = item.AppendJSON(dst, documents)
	}
	return append(dst, punctuation[3])
}

// AppendText appends the value as concatenation shows it. Null is empty.
func (v Value) AppendText(dst []byte) []byte {
	if len(dst) > MaxScratchBytes {
		failTooLarge()
	}
	switch v.Kind() {
	case Null:
		return dst
	case Bool:
		return append(dst, [...]string{"False", "True"}[v.n]...)
	case String:
		return append(dst, v.Text()...)
	case Date:
		return appendDate(dst, v)
	case Span:
		return appendSpan(dst, v.n)
	default:
		return v.AppendJSON(dst, AppendBody)
	}
}
