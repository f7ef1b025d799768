package textenc_test

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"corvid/internal/textenc"
)

func TestGuesser(t *testing.T) {
	late := strings.Repeat("ascii ", 20_000)
	for _, scenario := range []struct {
		saved, want string
		legacy      bool
	}{
		{"plain", "plain", false},
		{late + "🐦", late + "🐦", false},
		{late + "caf\xE9", late + "café", true},
		{"Fu\xDF\x93 \xE4\xF6", "Fuß“ äö", true},
		{"\xEB äö", "\xEB äö", false},
		{"\xE9 \x81", "é \x81", true},
	} {
		for _, r := range []io.Reader{strings.NewReader(scenario.saved), iotest.OneByteReader(strings.NewReader(scenario.saved))} {
			guesser := textenc.NewGuesser(r)
			if got, err := io.ReadAll(guesser); err != nil || string(got) != scenario.want || guesser.Legacy() != scenario.legacy {
				t.Errorf("%.20q became %.20q, legacy %v, %v", scenario.saved, got, guesser.Legacy(), err)
			}
		}
	}
}
