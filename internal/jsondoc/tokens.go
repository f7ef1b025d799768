package jsondoc

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isHexDigit(c byte) bool { return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'f' }

// plainInString marks the bytes that stand for themselves in either kind of quotes.
var plainInString = func() (plain [256]bool) {
	for c := ' '; c < utf8.RuneSelf; c++ {
		plain[c] = c != '"' && c != '\'' && c != '\\'
	}
	return plain
}()

func (s *scanner) quoted() *Error {
	start, quote := s.pos, s.src[s.pos]
	s.passQuote(quote)
	for {
		pos, src := s.pos, s.src
		for pos < len(src) && plainInString[src[pos]] {
			pos++
		}
		s.pos = pos
		if pos == len(src) || src[pos] >= utf8.RuneSelf && !utf8.FullRune(src[pos:]) {
			return &Error{Offset: start, Message: "this string is never closed", Truncated: true}
		}
		switch c := src[pos]; {
		case c == quote:
			s.passQuote(quote)
			return nil
		case c == '\'':
			s.pos++
		case c == '"':
			s.replace(1, `\"`)
		case c == '\\':
			if err := s.escape(); err != nil {
				return err
			}
		case (c == '\n' || c == '\r') && s.dialect == Typed:
			return &Error{Offset: start, Message: `this string is not closed on its line; write a line break as \n`}
		case c < ' ':
			s.replace(1, controlEscape(c))
		default:
			r, size := utf8.DecodeRune(src[pos:])
			if r == utf8.RuneError && size == 1 {
				return s.notUTF8()
			}
			s.pos += size
		}
	}
}

func (s *scanner) passQuote(quote byte) {
	if quote == '"' {
		s.pos++
	} else {
		s.replace(1, `"`)
	}
}

func (s *scanner) escape() *Error {
	rest := s.src[s.pos+1:]
	cutOff := func() *Error {
		return &Error{Offset: s.pos, Message: "the text ends inside an escape", Truncated: true}
	}
	switch {
	case len(rest) == 0:
		return cutOff()
	case rest[0] == '\'':
		s.replace(2, "'")
	case strings.IndexByte(`"\/bfnrt`, rest[0]) >= 0:
		s.pos += 2
	case rest[0] == 'u':
		for i := 1; i <= 4; i++ {
			if i == len(rest) {
				return cutOff()
			}
			if !isHexDigit(rest[i]) {
				return &Error{Offset: s.pos, Message: `expected four hexadecimal digits after \u`}
			}
		}
		s.pos += len(`\u0000`)
	default:
		return &Error{Offset: s.pos, Message: `unknown escape; write a backslash as \\`}
	}
	return nil
}

func (s *scanner) number() *Error {
	start := s.pos
	if s.peek() == '-' {
		s.pos++
	}
	first := s.pos
	if err := s.digits(); err != nil {
		return err
	}
	if s.src[first] == '0' && s.pos > first+1 {
		return &Error{Offset: start, Message: "a number cannot start with 0; put it in quotes to keep the zeros"}
	}
	if s.peek() == '.' {
		s.pos++
		if err := s.digits(); err != nil {
			return err
		}
	}
	if s.peek()|0x20 != 'e' {
		return nil
	}
	s.pos++
	if s.peek() == '+' || s.peek() == '-' {
		s.pos++
	}
	return s.digits()
}

func (s *scanner) digits() *Error {
	if !isDigit(s.peek()) {
		return s.unexpected("a digit")
	}
	for isDigit(s.peek()) {
		s.pos++
	}
	return nil
}

// wordLength measures the unquoted name at the current position.
func (s *scanner) wordLength() int {
	end := s.pos
	for end < len(s.src) {
		r, size := utf8.DecodeRune(s.src[end:])
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) && !strings.ContainsRune("_$@-", r) {
			break
		}
		end += size
	}
	return end - s.pos
}

func (s *scanner) literal() *Error {
	length := s.wordLength()
	if length == 0 {
		return s.unexpected("a value")
	}
	word := s.src[s.pos : s.pos+length]
	if string(word) == "true" || string(word) == "false" || string(word) == "null" {
		s.pos += length
		return nil
	}
	return &Error{
		Offset:    s.pos,
		Message:   fmt.Sprintf("expected a value, found the word %.40s; text needs quotes", word),
		Truncated: s.pos+length == len(s.src),
	}
}
