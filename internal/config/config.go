// Package config knows where Corvid keeps things when the user does not say.
package config

import (
	"os"
	"path/filepath"

	"github.com/adrg/xdg"
)

// DataVariable names the environment variable that overrides the data folder.
const DataVariable = "CORVID_DATA"

// DataDir returns the default data folder. It does not create it.
func DataDir() string {
	if dir := os.Getenv(DataVariable); dir != "" {
		return dir
	}
	return filepath.Join(xdg.DataHome, "corvid")
}
