package jsonstream

import (
	"fmt"

	"corvid/internal/jsondoc"
)

// Array walks the array that comes next. Each call of element must consume one value.
func (s *Stream) Array(element func() error) error { return s.container('[', ']', element) }

// Object walks the object that comes next. Each call of member must consume one value.
func (s *Stream) Object(member func(name string) error) error {
	return s.container('{', '}', func() error {
		if next, err := s.Peek(); err != nil {
			return err
		} else if next != '"' {
			return s.Unexpected("a field name in double quotes")
		}
		key, _, err := s.Value()
		if err != nil {
			return err
		}
		name := jsondoc.Text(key)
		if err := s.expect(':'); err != nil {
			return err
		}
		return member(name)
	})
}

func (s *Stream) container(opener, closer byte, item func() error) error {
	if err := s.expect(opener); err != nil {
		return err
	}
	for {
		if closed, err := s.Take(closer); closed || err != nil {
			return err
		}
		if err := item(); err != nil {
			return err
		}
		switch next, err := s.Peek(); {
		case err != nil:
			return err
		case next == ',':
			s.pos++
		case next != closer:
			return s.Unexpected(fmt.Sprintf("',' or '%c'", closer))
		}
	}
}

func (s *Stream) expect(punctuation byte) error {
	if taken, err := s.Take(punctuation); taken || err != nil {
		return err
	}
	return s.Unexpected(fmt.Sprintf("'%c'", punctuation))
}
