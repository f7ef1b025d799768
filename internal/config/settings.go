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

	"corvid/api"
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
}

// ReadSettings reads a settings file. A missing one is empty.
func ReadSettings(path string) (settings Settings, err error) {
	text, err := ReadText(path)
	if errors.Is(err, fs.ErrNotExist) {
		return settings, nil
	} else if err != nil {
		return settings, err
	}
	var versioned struct{ Version int }
	if _, err := toml.Decode(text, &versioned); err == nil && versioned.Version > settingsVersion {
		return settings, api.Errorf(api.ErrNewerFormat, "%s has version %d, and this version of Corvid reads up to %d: upgrade Corvid", path, versioned.Version, settingsVersion)
	}
	read, err := toml.Decode(text, &settings)
	if err != nil {
		return settings, explain(path, text, err)
	} else if unknown := read.Undecoded(); len(unknown) > 0 {
		return settings, faultAt(path, text, unknown[0], "there is no setting "+unknown[0].String())
	}
	for _, name := range settings.ProfileNames() {
		profile := settings.Profiles[name]
		profile.Color = strings.ToLower(profile.Color)
		if key, fault := profile.check(); fault != "" {
			return settings, faultAt(path, text, toml.Key{"profiles", name, key}, "profile "+name+": "+fault)
		}
		settings.Profiles[name] = profile.from(filepath.Dir(path))
	}
	return settings, nil
}

// ProfileNames lists them in order.
func (s Settings) ProfileNames() []string { return slices.Sorted(maps.Keys(s.Profiles)) }

// explain keeps the parser from quoting a line that holds a key.
func explain(path, text string, err error) error {
	fault, ok := errors.AsType[toml.ParseError](err)
	if !ok {
		return api.Errorf(api.ErrInvalid, "%s: %s", path, strings.TrimPrefix(err.Error(), "toml: "))
	}
	line := strings.Count(text[:min(max(fault.Position.Start, 0), len(text))], "\n")
	if strings.HasSuffix(fault.LastKey, "api_key") || strings.Contains(strings.Split(text, "\n")[line], "api_key") {
		fault.Message = `write it once, as api_key = "…"`
	}
	return api.Errorf(api.ErrInvalid, "%s, line %d: %s", path, line+1, fault.Message)
}

// faultAt finds a key's line by its parts in turn, since the parser does not tell.
func faultAt(path, text string, key toml.Key, fault string) error {
	found, part := 0, 0
	for i, line := range strings.Split(text, "\n") {
		name, _, _ := strings.Cut(line, "=")
		for _, word := range strings.Split(strings.Trim(name, "[] \t\r"), ".") {
			if part < len(key) && strings.Trim(word, `"' `) == key[part] {
				found, part = i, part+1
			}
		}
	}
	return api.Errorf(api.ErrInvalid, "%s, line %d: %s", path, found+1, fault)
}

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
