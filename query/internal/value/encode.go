package value

import (
	"bytes"
	"strconv"

	"corvid/internal/jsondoc"
)

// DocumentWriter appends a document's JSON.
type DocumentWriter func(dst []byte, d *Document) []byte

// AppendBody is the [DocumentWriter] that leaves metadata out.
func AppendBody(dst []byte, d *Document) []byte { return append(dst, d.Body...) }

// AppendJSON appends the value as compact JSON. What was stored comes out as it was stored.
func (v Value) AppendJSON(dst []byte, documents DocumentWriter) []byte {
	return encoder{documents: documents}.append(dst, v)
}

// AppendTyped is [Value.AppendJSON] for JSON that is read again. It ends a whole decimal in ".0",
// or that would come back as an integer, and divide without a remainder.
func (v Value) AppendTyped(dst []byte, documents DocumentWriter) []byte {
	return encoder{documents: documents, typed: true}.append(dst, v)
}

type encoder struct {
	documents DocumentWriter
	typed     bool
}

func (e encoder) append(dst []byte, v Value) []byte {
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
		return e.documents(dst, v.Document())
	case f == grouping:
		dst = e.append(append(dst, `{"Key":`...), v.Group().Key)
		return append(e.appendItems(append(dst, `,"Items":`...), v.Group().Items, "[,,]"), '}')
	case kind == Array:
		return e.appendItems(dst, v.values(), "[,,]")
	case kind == Object:
		return e.appendItems(dst, v.values(), "{,:}")
	case kind == String:
		return jsondoc.AppendString(dst, v.bytes())
	case kind == Number:
		n, start := v.number(), len(dst)
		if dst = n.appendTo(dst); e.typed && n.fractional && !bytes.ContainsAny(dst[start:], ".e") {
			return append(dst, ".0"...)
		}
		return dst
	default:
		return append(v.AppendText(append(dst, '"')), '"')
	}
}

// appendItems takes the opening bracket, the separators before even and odd items, and the
// closing bracket.
func (e encoder) appendItems(dst []byte, items []Value, punctuation string) []byte {
	dst = append(dst, punctuation[0])
	for i, item := range items {
		if i > 0 {
			dst = append(dst, punctuation[1+i%2])
		}
		dst = e.append(dst, item)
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
