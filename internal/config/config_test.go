package config_test

import (
	"path/filepath"
	"testing"

	"github.com/adrg/xdg"

	"corvid/internal/config"
)

func TestDataDir(t *testing.T) {
	t.Setenv(config.DataVariable, "")
	if got, want := config.DataDir(), filepath.Join(xdg.DataHome, "corvid"); got != want {
		t.Errorf("by default: got %q, want %q", got, want)
	}
	t.Setenv(config.DataVariable, "elsewhere")
	if got := config.DataDir(); got != "elsewhere" {
		t.Errorf("with %s: got %q", config.DataVariable, got)
	}
}
