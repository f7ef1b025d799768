package wire_test

import (
	"testing"
	"time"

	"corvid/internal/wire"
)

func TestParseTimeSpan(t *testing.T) {
	for text, want := range map[string]time.Duration{"00:00:15": 15 * time.Second, "2.01:02:03.5000000": 49*time.Hour + 123500*time.Millisecond} {
		if got, err := wire.ParseTimeSpan(text); got != want || err != nil {
			t.Errorf("%q is %s (%v), want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"", "soon", "9999999.00:00:00"} {
		if _, err := wire.ParseTimeSpan(text); err == nil {
			t.Errorf("%q was taken", text)
		}
	}
}
