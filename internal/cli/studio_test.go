package cli

import (
	"bufio"
	"io"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"corvid/internal/config"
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

func TestTheMouseFlagGoesBeforeTheSetting(t *testing.T) {
	for _, c := range []struct {
		setting *bool
		flags   []string
		off     bool
	}{
		{nil, nil, false},
		{nil, []string{"--no-mouse"}, true},
		{new(false), nil, true},
		{new(true), []string{"--no-mouse"}, true},
		{new(false), []string{"--no-mouse=false"}, false},
	} {
		command := &cobra.Command{}
		off := addMouse(command)
		if err := command.ParseFlags(c.flags); err != nil || off(config.Settings{Mouse: c.setting}) != c.off {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
