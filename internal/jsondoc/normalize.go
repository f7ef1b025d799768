package jsondoc

import (
	"bytes"
	"fmt"
	"unicode/utf8"
)

// MaxDepth is how deeply arrays and objects may nest.
const MaxDepth = 256

// Dialect says which departures from strict JSON are taken.
type Dialect int

const (
	// Typed is JSON as people type it: unquoted keys, single quotes, trailing commas, comments,
	// and control characters other than line ends inside strings.
	Typed Dialect = iota
	// Exported is Typed, and also line ends inside strings, which some exporters leave raw.
	Exported
)

// Error is a fault in JSON text.
type Error struct {
	// Offset is the byte at which the fault shows.
	Offset  int
	Message string
	// Truncated says that the text ended too early, so that more of it might mend the fault.
	Truncated bool
}

func (e *Error) Error() string { return fmt.Sprintf("at byte %d: %s", e.Offset, e.Message) }

var byteOrderMark = []byte("\xEF\xBB\xBF")

// Normalize checks that src is one [Typed] JSON value and returns it as compact, strict JSON
// in a new slice. Tokens that are strict already stay byte for byte. The error is an [*Error].
func Normalize(src []byte) ([]byte, error) {
	s := scanner{src: src, out: make([]byte, 0, len(src))}
	if bytes.HasPrefix(src, byteOrderMark) {
		s.pos, s.copied = len(byteOrderMark), len(byteOrderMark)
	}
	if err := s.value(0); err != nil {
		return nil, err
	}
	if err := s.space(); err != nil {
		return nil, err
	}
	if s.pos < len(src) {
		return nil, s.unexpected("the end of the text")
	}
	s.flush()
	return s.out, nil
}

// Scan is [Normalize] for the first value of a stream. It appends the value to dst and returns
// how many bytes of src it took, reading nothing past the value's end. A bare number at the
// very end of src counts as complete. The error is an [*Error].
func Scan(dst, src []byte, dialect Dialect) (out []byte, used int, err error) {
	s := scanner{src: src, out: dst, dialect: dialect}
	if err := s.value(0); err != nil {
		return dst, 0, err
	}
	s.flush()
	return s.out, s.pos, nil
}

// scanner copies src to out in runs, which makes compact input cost one copy.
type scanner struct {
	src, out []byte
	pos      int
	copied   int // src before this is in out already, or dropped
	dialect  Dialect
}

func (s *scanner) flush() {
	s.out = append(s.out, s.src[s.copied:s.pos]...)
	s.copied = s.pos
}

// replace drops the next n bytes and writes text in their place.
func (s *scanner) replace(n int, text string) {
	s.flush()
	s.out = append(s.out, text...)
	s.pos += n
	s.copied = s.pos
}

// peek returns zero at the end of the text.
func (s *scanner) peek() byte {
	if s.pos < len(s.src) {
		return s.src[s.pos]
	}
	return 0
}

func (s *scanner) unexpected(expected string) *Error {
	rest := s.src[s.pos:]
	if !utf8.FullRune(rest) {
		return &Error{Offset: s.pos, Message: "expected " + expected + ", but the text ends here", Truncated: true}
	}
	found, size := utf8.DecodeRune(rest)
	if found == utf8.RuneError && size == 1 {
		return s.notUTF8()
	}
	return &Error{Offset: s.pos, Message: fmt.Sprintf("expected %s, found %q", expected, found)}
}

func (s *scanner) notUTF8() *Error {
	return &Error{Offset: s.pos, Message: fmt.Sprintf("byte 0x%02X is not valid UTF-8; save the text as UTF-8", s.src[s.pos])}
}

// space drops white space and comments.
func (s *scanner) space() *Error {
	if s.peek() > '/' || s.peek() == '"' || s.peek() == ',' {
		return nil
	}
	return s.dropSpace()
}

func (s *scanner) dropSpace() *Error {
	end := s.pos
	for end < len(s.src) {
		rest := s.src[end:]
		switch c := rest[0]; {
		case c == ' ' || c == '\n' || c == '\t' || c == '\r':
			end++
			continue
		case c != '/':
		case len(rest) == 1:
			return &Error{Offset: end, Message: "expected a comment after '/', but the text ends here", Truncated: true}
		case rest[1] == '/':
			length := bytes.IndexAny(rest, "\r\n")
			if length < 0 {
				length = len(rest)
			}
			end += length
			continue
		case rest[1] == '*':
			length := bytes.Index(rest[2:], []byte("*/"))
			if length < 0 {
				return &Error{Offset: end, Message: "this comment is never closed", Truncated: true}
			}
			end += length + len("/**/")
			continue
		}
		break
	}
	if end > s.pos {
		s.replace(end-s.pos, "")
	}
	return nil
}

func (s *scanner) value(depth int) *Error {
	if err := s.space(); err != nil {
		return err
	}
	switch c := s.peek(); {
	case c == '"' || c == '\'':
		return s.quoted()
	case c == '{':
		return s.container(depth+1, '}')
	case c == '[':
		return s.container(depth+1, ']')
	case c == '-' || isDigit(c):
		return s.number()
	default:
		return s.literal()
	}
}

func (s *scanner) container(depth int, closer byte) *Error {
	if depth > MaxDepth {
		return &Error{Offset: s.pos, Message: fmt.Sprintf("nested deeper than the limit of %d levels", MaxDepth)}
	}
	s.pos++
	if err := s.space(); err != nil {
		return err
	}
	for s.peek() != closer {
		if closer == '}' {
			if err := s.key(); err != nil {
				return err
			}
		}
		if err := s.value(depth); err != nil {
			return err
		}
		if err := s.separator(closer); err != nil {
			return err
		}
	}
	s.pos++
	return nil
}

// separator stops at the next item or at closer, dropping a comma that precedes closer.
func (s *scanner) separator(closer byte) *Error {
	if err := s.space(); err != nil {
		return err
	}
	if s.peek() == closer {
		return nil
	}
	if s.peek() != ',' {
		return s.unexpected(fmt.Sprintf("',' or '%c'", closer))
	}
	s.pos++
	if err := s.space(); err != nil {
		return err
	}
	if s.peek() == closer {
		s.flush()
		s.out = s.out[:len(s.out)-1]
	}
	return nil
}

func (s *scanner) key() *Error {
	if c := s.peek(); c == '"' || c == '\'' {
		if err := s.quoted(); err != nil {
			return err
		}
	} else {
		length := s.wordLength()
		if length == 0 {
			return s.unexpected("a field name or '}'")
		}
		s.replace(length, `"`+string(s.src[s.pos:s.pos+length])+`"`)
	}
	if err := s.space(); err != nil {
		return err
	}
	if s.peek() != ':' {
		return s.unexpected("':' after the field name")
	}
	s.pos++
	return nil
}
