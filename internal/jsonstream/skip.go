package jsonstream

import (
	"bytes"
	"strings"
)

// SkipBadValue moves past the value that [Stream.Value] refused. That is its line, unless the
// line holds only the opening brace: then it goes up to the next line that starts with one.
func (s *Stream) SkipBadValue() {
	rest := s.window[s.pos:]
	laidOut := len(rest) > 1 && rest[0] == '{' && strings.IndexByte("\r\n", rest[1]) >= 0
	for s.skipLine() {
		if !laidOut || s.window[s.pos] == '{' {
			return
		}
	}
}

// skipLine reports whether any text is left.
func (s *Stream) skipLine() bool {
	for {
		if end := bytes.IndexAny(s.window[s.pos:], "\r\n"); end >= 0 {
			s.pos += end + 1
			return s.pos < len(s.window) || s.fill()
		}
		if s.pos = len(s.window); !s.fill() {
			return false
		}
	}
}
