// Package jsonstream reads JSON text one value at a time, in memory bounded by the largest
// value. Unlike a JSON decoder it can hand over raw bytes between two values, which RavenDB's
// exports need.
//
// Bad text is an [*api.SyntaxError] with its place in the stream; text that ends too early is
// an [api.ErrDamaged].
package jsonstream

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"corvid/api"
	"corvid/internal/jsondoc"
)

const (
	windowBytes = 256 << 10
	// maxValueBytes leaves room for the indentation of the largest document.
	maxValueBytes = 2 * api.MaxDocumentBytes
)

// Stream is a position in JSON text.
type Stream struct {
	// Dialect says which departures from strict JSON values may have.
	Dialect jsondoc.Dialect
	// Live is for a source that may pause: a value is handed over as soon as it has arrived, unless it is long.
	Live bool

	source  io.Reader
	readErr error // why source has no more; it counts only once window is used up
	window  []byte
	pos     int
	located int // place is that of window[located]
	place   place
	value   []byte
}

// New starts at the beginning of UTF-8 text.
func New(r io.Reader) *Stream {
	return &Stream{source: r, window: make([]byte, 0, windowBytes)}
}

// Head returns the next few hundred kilobytes without consuming them.
func (s *Stream) Head() []byte {
	if len(s.window) == 0 {
		s.fill()
	}
	return s.window[s.pos:]
}

// fill adds to the unread part of the window, and reports whether there was anything to add.
// It reads until the window is full, so a long value is scanned only a few times.
func (s *Stream) fill() bool {
	if s.readErr != nil {
		return false
	}
	s.locate()
	unread := s.window[s.pos:]
	if len(unread) > cap(s.window)/2 {
		s.window = make([]byte, 0, 2*cap(s.window))
	}
	s.window, s.pos, s.located = append(s.window[:0], unread...), 0, 0
	for len(s.window) < cap(s.window) && s.readErr == nil {
		var n int
		n, s.readErr = s.source.Read(s.window[len(s.window):cap(s.window)])
		s.window = s.window[:len(s.window)+n]
		if s.Live && n > 0 && len(unread) < windowBytes/4 {
			break
		}
	}
	return len(s.window) > len(unread)
}

func (s *Stream) locate() {
	s.place.advance(s.window[s.located:s.pos])
	s.located = s.pos
}

// Position says where the next byte is.
func (s *Stream) Position() api.Position {
	s.locate()
	return s.place.position()
}

// cutOff explains why there is no more text where some was needed.
func (s *Stream) cutOff() error {
	if s.readErr != io.EOF && s.readErr != io.ErrUnexpectedEOF { //nolint:errorlint // readers return these bare
		return s.readErr
	}
	s.pos = len(s.window)
	return api.Errorf(api.ErrDamaged, "the file is cut off at %s", s.Position())
}

// More skips white space and comments, and reports whether the text goes on.
func (s *Stream) More() (bool, error) {
	for {
		if s.pos == len(s.window) && !s.fill() {
			if s.readErr == io.EOF { //nolint:errorlint // readers return it bare
				return false, nil
			}
			return false, s.cutOff()
		}
		switch s.window[s.pos] {
		case ' ', '\n', '\r', '\t', endOfFileMark, recordSeparator:
			s.pos++
		case '/', byteOrderMark[0]:
			if !s.skipComment() {
				return true, nil
			}
		default:
			return true, nil
		}
	}
}

const (
	endOfFileMark   = 0x1A // left by DOS tools
	recordSeparator = 0x1E // starts each value in RFC 7464 and jq --seq
	byteOrderMark   = "\xEF\xBB\xBF"
)

// skipComment also skips a byte order mark, which joining two files leaves in the middle.
func (s *Stream) skipComment() bool {
	for {
		rest := s.window[s.pos:]
		length := -1
		switch {
		case bytes.HasPrefix(rest, []byte(byteOrderMark)):
			length = len(byteOrderMark)
		case bytes.HasPrefix(rest, []byte("//")):
			if length = bytes.IndexAny(rest, "\r\n"); length < 0 && s.readErr != nil {
				length = len(rest)
			}
		case bytes.HasPrefix(rest, []byte("/*")):
			if end := bytes.Index(rest[2:], []byte("*/")); end >= 0 {
				length = end + len("/**/")
			}
		case len(rest) >= len(byteOrderMark):
			return false
		}
		if length >= 0 {
			s.pos += length
			return true
		}
		if s.readErr != nil || len(rest) >= maxValueBytes {
			return false
		}
		s.fill()
	}
}

// Peek returns the first byte of the next token, which must exist.
func (s *Stream) Peek() (byte, error) {
	more, err := s.More()
	if err != nil {
		return 0, err
	}
	if !more {
		return 0, s.cutOff()
	}
	return s.window[s.pos], nil
}

// Take consumes the next token if it is this punctuation.
func (s *Stream) Take(punctuation byte) (bool, error) {
	next, err := s.Peek()
	if err != nil || next != punctuation {
		return false, err
	}
	s.pos++
	return true, nil
}

// Unexpected describes the token at which [Stream.Peek] stopped as a fault.
func (s *Stream) Unexpected(expected string) error {
	found, _ := utf8.DecodeRune(s.window[s.pos:])
	return &api.SyntaxError{Position: s.Position(), Message: fmt.Sprintf("expected %s, found %q", expected, found)}
}

// Value reads the next value as compact, strict JSON, and says where it started. The bytes
// are valid until the next call. After a syntax error the stream is at the value's start.
func (s *Stream) Value() ([]byte, api.Position, error) {
	if _, err := s.Peek(); err != nil {
		return nil, api.Position{}, err
	}
	start := s.Position()
	for {
		unread := s.window[s.pos:]
		value, used, err := jsondoc.Scan(s.value[:0], unread, s.Dialect)
		if err == nil {
			// The window's end may have split a number.
			if used == len(unread) && jsondoc.KindOf(value) == jsondoc.Number && s.readErr == nil {
				s.fill()
				continue
			}
			s.value, s.pos = value, s.pos+used
			return value, start, nil
		}
		fault, ok := errors.AsType[*jsondoc.Error](err)
		switch {
		case !ok:
			return nil, start, err
		case !fault.Truncated && (s.readErr != nil || !mayBeSplit(unread, fault.Offset)):
			return nil, start, s.syntaxError(fault)
		case len(unread) >= maxValueBytes:
			return nil, start, &api.LimitError{What: "the value at " + start.String(), Limit: "64 MiB"}
		case s.readErr != nil:
			return nil, start, s.cutOff()
		}
		s.fill()
	}
}

// mayBeSplit reports whether a fault is so near the end of text that its token may go on.
func mayBeSplit(text []byte, offset int) bool { return len(text)-offset < 64 }

func (s *Stream) syntaxError(fault *jsondoc.Error) error {
	place := s.place
	place.advance(s.window[s.located : s.pos+fault.Offset])
	return &api.SyntaxError{Position: place.position(), Message: fault.Message}
}

// Raw returns a reader of exactly the next size bytes. Read it to its end before going on.
func (s *Stream) Raw(size int64) io.Reader { return &rawReader{stream: s, left: size} }

type rawReader struct {
	stream *Stream
	left   int64
}

func (r *rawReader) Read(p []byte) (int, error) {
	s := r.stream
	if r.left == 0 {
		return 0, io.EOF
	}
	if s.pos == len(s.window) && !s.fill() {
		return 0, s.cutOff()
	}
	n := copy(p[:min(int64(len(p)), r.left)], s.window[s.pos:])
	s.pos += n
	r.left -= int64(n)
	return n, nil
}
