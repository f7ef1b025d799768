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

func TestStateFile(t *testing.T) {
	t.Setenv(config.StateVariable, "")
	if got, want := config.StateFile(), filepath.Join(xdg.StateHome, "corvid", "studio.json"); got != want {
		t.Errorf("by default: got %q, want %q", got, want)
	}
	t.Setenv(config.StateVariable, "elsewhere.json")
	if got := config.StateFile(); got != "elsewhere.json" {
		t.Errorf("with %s: got %q", config.StateVariable, got)
	}
}
