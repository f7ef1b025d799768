package cli

import (
	"bufio"
	"io"
	"strings"
	"testing"
)

func TestOnlyASlowCloseIsExplained(t *testing.T) {
	var quick strings.Builder
	leaving, left := console{stderr: &quick}.slowFarewell()
	leaving()
	if left(); quick.Len() > 0 {
		t.Errorf("a quick close says %q", &quick)
	}

	screen, stderr := io.Pipe()
	leaving, left = console{stderr: stderr}.slowFarewell()
	defer left()
	leaving()
	if line, err := bufio.NewReader(screen).ReadString('\n'); err != nil || !strings.Contains(line, "up to 10s for the running work of attached processes") {
		t.Errorf("a slow close says %q, %v", line, err)
	}
}
