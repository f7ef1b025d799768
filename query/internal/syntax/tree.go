// Package syntax turns query text into a syntax tree.
//
// The tree is small on purpose. Query expressions (from … select) become method calls and
// interpolated strings become concatenations, so later passes know one spelling of each.
package syntax

// Expr is a node of the tree.
type Expr interface {
	// Pos is the byte offset that a message about the node should point at.
	Pos() int
}

// At is a byte offset in the text. Every node embeds one.
type At int

// Pos returns the offset.
func (a At) Pos() int { return int(a) }

// LiteralKind is the type of a [Literal].
type LiteralKind uint8

// The kinds of literal. A character is a string.
const (
	Null LiteralKind = iota
	True
	False
	String
	Integer
	// Real is a number with a fraction, an exponent, or one of the suffixes m, d and f.
	Real
)

// Literal is a constant. Text is a string's decoded text, or a number in JSON's spelling.
type Literal struct {
	At
	Kind LiteralKind
	Text string
}

// Name is a variable, a collection or a class.
type Name struct {
	At
	Name string
}

// Parameter is $Name.
type Parameter struct {
	At
	Name string
}

// Member is Target.Name. It is also Target?.Name, because every access propagates null.
type Member struct {
	At
	Target Expr
	Name   string
}

// Index is Target[Key].
type Index struct {
	At
	Target, Key Expr
}

// Call is Target.Name<Types>(Args). Target is nil for a free function.
type Call struct {
	At
	Target Expr
	Name   string
	Types  []string
	Args   []Expr
}

// Unary is a prefix operator and its operand.
type Unary struct {
	At
	Op      string
	Operand Expr
}

// Binary is an infix operator and its operands.
type Binary struct {
	At
	Op          string
	Left, Right Expr
}

// Conditional is If ? Then : Else.
type Conditional struct {
	At
	If, Then, Else Expr
}

// Cast is (Type)Operand. A type has no namespace and no type arguments, and keeps "?" and "[]".
type Cast struct {
	At
	Type    string
	Operand Expr
}

// TypeTest is Operand is Type.
type TypeTest struct {
	At
	Type    string
	Operand Expr
}

// Pattern is one parameter of a lambda. Several names take a [Tuple] apart.
type Pattern []string

// Lambda is (Params) => Body.
type Lambda struct {
	At
	Params []Pattern
	Body   Expr
}

// Tuple carries the variables of a query expression from one clause to the next.
type Tuple struct {
	At
	Items []Expr
}

// Field is one member of an [Object].
type Field struct {
	Name  string
	Value Expr
}

// Object is new { Fields }.
type Object struct {
	At
	Fields []Field
}

// Array is new[] { Items }.
type Array struct {
	At
	Items []Expr
}

// New is new Type(Args).
type New struct {
	At
	Type string
	Args []Expr
}
