package clipboard_test

import (
	"errors"
	"strings"
	"testing"

	"corvid/api"
	"corvid/tui/internal/clipboard"
)

func TestCopyWrapsTheSequenceForTheMultiplexer(t *testing.T) {
	const bare = "\x1b]52;c;aGk=\a"
	for variable, want := range map[string]string{
		"":     bare,
		"TMUX": bare + "\x1bPtmux;\x1b" + bare + "\x1b\\",
		"STY":  bare + "\x1bP" + bare + "\x1b\\",
	} {
		var out strings.Builder
		err := clipboard.Copy(&out, "hi", func(name string) string { return map[string]string{variable: "set"}[name] })
		if err != nil || out.String() != want {
			t.Errorf("with %q: got %q, %v; want %q", variable, out.String(), err, want)
		}
	}
}

func TestTooMuchTextIsRefusedAndNothingWritten(t *testing.T) {
	var out strings.Builder
	err := clipboard.Copy(&out, strings.Repeat("x", clipboard.MaxSize+1), func(string) string { return "" })
	if !errors.Is(err, api.ErrInvalid) || !strings.Contains(err.Error(), "limit of 750 kB") || out.Len() > 0 {
		t.Errorf("got %v after %d bytes", err, out.Len())
	}
}
