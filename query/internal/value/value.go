// Package value holds the values that queries compute with.
//
// A [Value] is three words and points into the stored bytes, so reading a field allocates
// nothing and an untouched value is written out byte for byte. Computed values live in an
// [Arena]. An operation that makes no sense panics with a [Fault], which the evaluator turns
// into an error that names the document and the place in the query.
package value

import (
	"fmt"
	"unsafe"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// Kind is the type of a value.
type Kind uint8

// The kinds, in the order in which they sort.
const (
	Null Kind = iota
	Bool
	Number
	Span
	Date
	String
	Array
	Object
)

// String names the kind as a message would.
func (k Kind) String() string {
	return [...]string{"null", "a boolean", "a number", "a time span", "a date", "a string", "an array", "an object"}[k]
}

// form says how a value of some kind is held.
type form uint8

const (
	// plain is what the constructors make: n alone, or n bytes or values at ptr.
	plain form = iota
	// stored is JSON text at ptr. For null it marks one that is present rather than missing.
	stored
	// unbounded is a stored array or object and whatever follows it: its end is not known yet.
	unbounded
	symbol   // a string that names a member of an enumeration
	large    // a number; ptr is a *decimal.Decimal
	grouping // an array; ptr is a *Group
	document // an object; ptr is a *Document
)

// Value is any value of a query. The zero Value is the null of a missing field.
type Value struct {
	ptr unsafe.Pointer
	n   int64
	// tag packs kind, form and two details into a word, so that values travel in registers.
	tag uint64
}

func tagOf(kind Kind, f form) uint64 { return uint64(kind) | uint64(f)<<8 }

// withDetails records a number's fraction flag and scale, a date's zone flag, or a
// container's depth and weight.
func withDetails(tag uint64, small uint16, wide uint32) uint64 {
	return tag | uint64(small)<<16 | uint64(wide)<<32
}

// Kind returns the value's type.
func (v Value) Kind() Kind { return Kind(v.tag) }

func (v Value) form() form          { return form(v.tag >> 8) }
func (v Value) smallDetail() uint16 { return uint16(v.tag >> 16) }
func (v Value) wideDetail() uint32  { return uint32(v.tag >> 32) }
func (v Value) bytes() string       { return unsafe.String((*byte)(v.ptr), v.n) }
func (v Value) values() []Value     { return unsafe.Slice((*Value)(v.ptr), v.n) }

func fromBytes(kind Kind, f form, text string) Value {
	return Value{unsafe.Pointer(unsafe.StringData(text)), int64(len(text)), tagOf(kind, f)}
}

// View returns bytes as a string without a copy. They must not change while it is in use.
func View(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

func unview(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// IsNull reports whether the value is null or missing.
func (v Value) IsNull() bool { return v.Kind() == Null }

// IsMissing reports whether the value is the null of a field that is not there.
func (v Value) IsMissing() bool { return v.tag == 0 }

// FromBool returns a boolean.
func FromBool(b bool) Value {
	if b {
		return Value{n: 1, tag: uint64(Bool)}
	}
	return Value{tag: uint64(Bool)}
}

// Truth reads a condition. Null is false.
func (v Value) Truth() bool {
	if v.Kind() > Bool {
		v.Mismatch("true or false")
	}
	return v.n != 0
}

// FromText returns a string.
func FromText(text string) Value { return fromBytes(String, plain, text) }

// FromRanked returns a member of an enumeration. It acts as its name, but compares with its like, and with numbers, by its rank.
func FromRanked(name string, rank int) Value {
	v := fromBytes(String, symbol, name)
	v.tag = withDetails(v.tag, 1, uint32(rank))
	return v
}

func (v Value) isRanked() bool { return v.form() == symbol && v.smallDetail() != 0 }

// IsSymbol reports whether the value came from [FromRanked].
func (v Value) IsSymbol() bool { return v.form() == symbol }

// Text returns a string's text. It allocates only for a stored string with escapes.
func (v Value) Text() string {
	if v.Kind() != String {
		v.Mismatch("a string")
	}
	if v.form() == stored {
		return View(jsondoc.TextBytes(unview(v.bytes())))
	}
	return v.bytes()
}

// Document is a stored document, in the layout of the query package's own type.
type Document struct {
	ID, Body []byte
	Etag     api.Etag
	Stored   []byte
}

// FromDocument returns the object that is a document's body.
func FromDocument(d *Document) Value {
	return Value{ptr: unsafe.Pointer(d), tag: tagOf(Object, document)}
}

// Document returns the document that the value is, or nil.
func (v Value) Document() *Document {
	if v.form() != document {
		return nil
	}
	return (*Document)(v.ptr)
}

// Group is the elements that share a key. Items is empty when only Tallies are needed.
type Group struct {
	Key     Value
	Items   []Value
	Tallies []Tally
}

// Tally is the running state of an aggregate.
type Tally struct {
	Count int64
	// Value is the sum, or the element chosen so far.
	Value Value
	// Key, Ordinal and Origin describe the chosen element: why it won, its place in the
	// input, and the document that it came from.
	Key     Value
	Ordinal uint64
	Origin  *Document
}

// FromGroup returns an array that also has a key.
func FromGroup(g *Group) Value {
	depth, weight := measure(g.Items, g.Key)
	return Value{ptr: unsafe.Pointer(g), tag: withDetails(tagOf(Array, grouping), depth, weight)}
}

// Group returns the group that the value is, or nil.
func (v Value) Group() *Group {
	if v.form() != grouping {
		return nil
	}
	return (*Group)(v.ptr)
}

// Fault is the panic of an operation that cannot be done, such as a division by zero.
type Fault string

// Fail panics with a [Fault].
func Fail(format string, args ...any) { panic(Fault(fmt.Sprintf(format, args...))) }

// Mismatch fails because the value is not what was wanted.
func (v Value) Mismatch(wanted string) {
	if v.Kind() == String {
		Fail("expected %s, found the string %.40q", wanted, v.Text())
	}
	Fail("expected %s, found %s", wanted, v.Kind())
}
