// Package config knows where Corvid keeps things when the user does not say.
package config

import (
	"cmp"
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

// StateVariable names the environment variable that overrides [StateFile].
const StateVariable = "CORVID_STATE"

// StateFile returns where the studio keeps history, saved queries and drafts. It does not create it.
func StateFile() string {
	return cmp.Or(os.Getenv(StateVariable), filepath.Join(xdg.StateHome, "corvid", "studio.json"))
}
