package jsonstream

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"corvid/api"
)

// FuzzStream reads a text whole and a byte at a time, which must give the same values.
func FuzzStream(f *testing.F) {
	f.Add("\xEF\xBB\xBF{\"a\":[1.10,'b',],} // c\n/* d */ 12 \x1e\"\\ud83d\"")
	f.Add(`{"a":tru} {"b":1}`)
	f.Fuzz(func(t *testing.T, text string) {
		values := func(s *Stream) (all []string) {
			for {
				more, err := s.More()
				var value []byte
				if more {
					value, _, err = s.Value()
				}
				if err != nil && !errors.Is(err, api.ErrInvalid) && !errors.Is(err, api.ErrDamaged) {
					t.Errorf("an error of no known kind: %v", err)
				}
				if !more || err != nil {
					s.SkipBadValue()
					return all
				} else if !json.Valid(value) {
					t.Errorf("%q is not JSON", value)
				}
				all = append(all, string(value))
			}
		}
		trickle := New(iotest.OneByteReader(strings.NewReader(text)))
		trickle.Live = true
		if whole, split := values(New(strings.NewReader(text))), values(trickle); !slices.Equal(whole, split) {
			t.Errorf("whole %q, split %q", whole, split)
		}
	})
}
