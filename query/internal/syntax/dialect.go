package syntax

import (
	"fmt"
	"strings"

	"corvid/api"
)

// Guard runs the parser of another language that lowers to this tree. It turns an [At.Reject] into
// an [*api.SyntaxError], and refuses too long a text with an [*api.LimitError].
func Guard(text string, parse func()) (err error) {
	if len(text) > api.MaxQueryBytes {
		return &api.LimitError{What: "the query", Limit: fmt.Sprintf("%d MiB", api.MaxQueryBytes>>20)}
	}
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case failure:
			err = &api.SyntaxError{Position: api.PositionIn(text, caught.pos), Message: caught.message}
		default:
			panic(caught)
		}
	}()
	parse()
	return nil
}

// Reject unwinds to [Guard] with a message about this place.
func (a At) Reject(format string, args ...any) { fail(a.Pos(), format, args...) }

// CheckDepth rejects nesting past [api.MaxQueryDepth].
func (a At) CheckDepth(depth int) {
	if depth > api.MaxQueryDepth {
		failTooDeep(a.Pos())
	}
}

// SkipBlank returns the offset after any blanks and comments at pos. It must run under [Guard].
func SkipBlank(text string, pos int) int {
	l := lexer{src: text, pos: pos}
	l.skipBlank()
	return l.pos
}

// LeadingWord returns the letters, digits and underscores that text starts with.
func LeadingWord(text string) string { return (&lexer{src: text}).word() }

// IsIdentifier reports whether text is one word that does not start with a digit.
func IsIdentifier(text string) bool { return startsWord(text) && LeadingWord(text) == text }

// NumberAt reads the number at pos, which may be negative, or returns nil if none starts there.
// It must run under [Guard].
func NumberAt(text string, pos int) (number *Literal, end int) {
	l := lexer{src: text, pos: pos}
	l.accept("-")
	sign := text[pos:l.pos]
	if !startsDigit(strings.TrimPrefix(text[l.pos:], ".")) {
		return nil, pos
	}
	t := l.number()
	return &Literal{At(pos), tokenLiterals[t.kind], sign + t.text}, l.pos
}
