package csvtable

import (
	"strings"
	"testing"
	"testing/iotest"
)

// Searching the line anew for each byte would take hours.
func TestALongLineThatTricklesInIsSearchedOnce(t *testing.T) {
	long := strings.Repeat("x", 4<<20)
	s := newSplitter(iotest.OneByteReader(strings.NewReader(long+"\r\na\rb")), ",")
	for _, want := range []string{long, "a", "b"} {
		if got, err := s.nextLine(); got != want || err != nil {
			t.Fatalf("got %.20q of %d bytes, %v", got, len(got), err)
		}
	}
}
