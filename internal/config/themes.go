package config

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"corvid/api"
	"corvid/internal/nearest"
	"corvid/themes"
)

const themeVersion = 1

// ThemesDir returns the folder of the user's theme files, beside the settings.
func ThemesDir() string { return filepath.Join(filepath.Dir(SettingsFile()), "themes") }

// ReadThemes reads every NAME.toml in a folder, which may be missing. It returns the sound
// themes along with the faults of the others.
func ReadThemes(dir string) (found []themes.Theme, faults error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, entry := range entries {
		if entry.IsDir() || strings.HasPrefix(entry.Name(), ".") || !strings.EqualFold(filepath.Ext(entry.Name()), ".toml") {
			continue
		}
		if theme, err := readTheme(filepath.Join(dir, entry.Name())); err != nil {
			faults = errors.Join(faults, err)
		} else {
			found = append(found, theme)
		}
	}
	return found, faults
}

// themeFile is a theme's content. Colors are checked one by one, so that a fault has its line.
type themeFile struct {
	Version int            `toml:"version"`
	About   string         `toml:"about"`
	Base    string         `toml:"base"`
	Colors  map[string]any `toml:"colors"`
}

func readTheme(path string) (none themes.Theme, err error) {
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	if _, taken := themes.ByName(name); taken || strings.EqualFold(name, themes.Auto) {
		return none, api.Errorf(api.ErrInvalid, "%s has the name of a built-in theme: rename it", path)
	}
	file := tomlFile{path: path}
	if file.text, err = ReadText(path); err != nil {
		return none, err
	}
	var content themeFile
	read, err := file.decode(&content, themeVersion)
	if err != nil {
		return none, err
	}
	colors := map[string]string{}
	for _, key := range read.Keys() {
		if fault := content.check(key, colors); fault != "" {
			return none, file.faultAt(key, fault)
		}
	}
	if len(colors) == 0 && content.Base == "" {
		return none, api.Errorf(api.ErrInvalid, "%s has no colours: list some under [colors]", path)
	}
	base := themes.ForBackground(cmp.Or(colors["background"], themes.Dark().Palette.Background.Hex))
	if content.Base != "" {
		var known bool
		if base, known = themes.ByName(strings.TrimSpace(content.Base)); !known {
			return none, file.faultAt(toml.Key{"base"}, fmt.Sprintf("there is no theme %q: the base is one of %s", content.Base, strings.Join(themes.Names(), ", ")))
		}
	}
	return base.Recolored(name, cmp.Or(content.About, "yours, on "+base.Name), colors), nil
}

// check says what is wrong with a key, if anything is. It adds a sound colour to colors.
func (t themeFile) check(key toml.Key, colors map[string]string) (fault string) {
	settings := []string{"version", "about", "base", "colors"}
	switch {
	case slices.Contains(themes.Roles(), key[0]):
		return key[0] + " belongs under [colors]"
	case !slices.Contains(settings, key[0]):
		return fmt.Sprintf("there is no setting %q%s", key[0], nearest.Hint(key[0], settings))
	case len(key) == 1:
		return ""
	case slices.Contains(settings, key[1]):
		return key[1] + " belongs above [colors]"
	case !slices.Contains(themes.Roles(), key[1]):
		return fmt.Sprintf("there is no colour named %q%s", key[1], nearest.Hint(key[1], themes.Roles()))
	}
	text, isText := t.Colors[key[1]].(string)
	if !isText {
		return key[1] + ` takes a colour in quotes, as "#rrggbb"`
	}
	hex, err := themes.ParseHex(text)
	if err != nil {
		return key[1] + ": " + err.Error()
	}
	colors[key[1]] = hex
	return ""
}
