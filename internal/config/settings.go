package config

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
	"github.com/adrg/xdg"

	"corvid/internal/textenc"
)

// SettingsVariable names the environment variable that overrides [SettingsFile].
const SettingsVariable = "CORVID_CONFIG"

const settingsVersion = 1

// SettingsFile returns where the user's settings are. Corvid only reads it.
func SettingsFile() string {
	return cmp.Or(os.Getenv(SettingsVariable), filepath.Join(xdg.ConfigHome, "corvid", "settings.toml"))
}

// Settings is the content of the settings file.
type Settings struct {
	// Version may be left out, which means 1.
	Version  int                `toml:"version"`
	Profiles map[string]Profile `toml:"profiles"`
	// Mouse is on unless it is set to false.
	Mouse *bool `toml:"mouse"`
	// Keys is as it was written: see [Settings.KeyMap].
	Keys map[string]any `toml:"keys"`

	file     tomlFile
	keyOrder []toml.Key
}

// ReadSettings reads a settings file. A missing one is empty.
func ReadSettings(path string) (settings Settings, err error) {
	text, err := ReadText(path)
	if errors.Is(err, fs.ErrNotExist) {
		return settings, nil
	} else if err != nil {
		return settings, err
	}
	settings.file = tomlFile{path, text}
	read, err := settings.file.decode(&settings, settingsVersion)
	if err != nil {
		return settings, err
	}
	for _, unknown := range read.Undecoded() {
		if unknown[0] != keysTable {
			return settings, settings.file.faultAt(unknown, "there is no setting "+unknown.String())
		}
	}
	for _, key := range read.Keys() {
		if len(key) > 1 && strings.EqualFold(key[0], keysTable) {
			settings.keyOrder = append(settings.keyOrder, key)
		}
	}
	for _, name := range settings.ProfileNames() {
		profile := settings.Profiles[name]
		profile.Color = strings.ToLower(profile.Color)
		if key, fault := profile.check(); fault != "" {
			return settings, settings.file.faultAt(toml.Key{"profiles", name, key}, "profile "+name+": "+fault)
		}
		settings.Profiles[name] = profile.from(filepath.Dir(path))
	}
	return settings, nil
}

// ProfileNames lists them in order.
func (s Settings) ProfileNames() []string { return slices.Sorted(maps.Keys(s.Profiles)) }

// ReadText reads a small file as editors and shells save it.
func ReadText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer io.Closer(file).Close()
	decoded, _, err := textenc.NewReader(bufio.NewReader(file))
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(textenc.NewGuesser(decoded))
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text)), err
}
