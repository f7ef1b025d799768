package config_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"corvid/internal/config"
	"corvid/keymap"
	"corvid/themes"
)

func keyMap(t *testing.T, text string) (*keymap.Map, error) {
	settings, _, err := read(t, text)
	if err != nil {
		return nil, err
	}
	return settings.KeyMap()
}

func TestKeysInEachFormOfTOML(t *testing.T) {
	for _, text := range []string{
		"[keys]\napp.quit = 'Ctrl+Q'", "[keys]\n\"app.quit\" = ['ctrl+q']", "[keys.app]\nquit = 'ctrl+q'", "keys = {app = {quit = 'ctrl+q'}}",
	} {
		if keys, err := keyMap(t, text); err != nil || !slices.Equal(keys.Action(keymap.Quit).Keys, []string{"ctrl+q"}) {
			t.Errorf("%q is not taken: %v", text, err)
		}
	}
}

func TestAFaultyKeyNamesItsLine(t *testing.T) {
	const start = "[keys]\ndocuments.new = [\n'f11',\n]\nindexes.edit = 'f12'\n# documents.edit\n"
	for rest, want := range map[string]string{
		"documents.edit = [\n'q']":   `line 7: "q" for documents.edit clashes with app.quit`,
		"documents.edti = 'x'":       `line 7: there is no action "documents.edti"; did you mean "documents.edit"?`,
		"\ndocuments.edit = 'cmd+e'": `line 8: documents.edit: "cmd+e" is not a key`,
		"app.query = 2":              "line 7: app.query takes a key in quotes",
		"'indexes.edit' = 'e'":       "line 7: indexes.edit is set twice",
	} {
		if _, err := keyMap(t, start+rest); err == nil || !strings.Contains(err.Error(), "settings.toml, "+want) {
			t.Errorf("%q gives %v, want %q", rest, err, want)
		}
	}
}

func readThemes(t *testing.T, files map[string]string) ([]themes.Theme, error) {
	dir := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return config.ReadThemes(dir)
}

func TestAThemeTakesWhatItLacksFromOneThatSuitsItsBackground(t *testing.T) {
	const text = "about = 'café'\n[colors]\nbackground = '#FFF'\naccent = '#af0000'\n"
	for _, saved := range []string{text, "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "é", "\xe9")} {
		found, err := readThemes(t, map[string]string{"mine.toml": saved, "notes.txt": "?"})
		if err != nil || len(found) != 1 {
			t.Fatal(found, err)
		}
		got := found[0]
		if p := got.Palette; got.Name != "mine" || got.About != "café" || p.Background.Hex != "#ffffff" || p.Accent.ANSI256 != 124 || p.Text != themes.Light().Palette.Text {
			t.Errorf("%q gives %+v", saved, got)
		}
	}
}

func TestAFaultyThemeNamesItsLineAndSparesTheOthers(t *testing.T) {
	const start = "[colors]\ntext = '#fff'\n"
	for text, want := range map[string]string{
		start + "acent = '#fff'":    `line 3: there is no colour named "acent"; did you mean "accent"?`,
		start + "accent = 'pink'":   `line 3: accent: "pink" is not a colour`,
		start + "accent = #ffffff":  "line 3: # starts a comment",
		start + "accent = 4":        "line 3: accent takes a colour in quotes",
		start + "base = 'light'":    "line 3: base belongs above [colors]",
		"\nbase = 'plaid'\n":        `line 2: there is no theme "plaid"`,
		"accent = '#fff'":           "line 1: accent belongs under [colors]",
		"[colours]":                 `line 1: there is no setting "colours"; did you mean "colors"?`,
		"version = 2\nlater = true": "upgrade Corvid",
		"":                          "has no colours",
	} {
		found, err := readThemes(t, map[string]string{"bad.toml": text, "good.toml": start})
		if len(found) != 1 || err == nil || !strings.Contains(err.Error(), "bad.toml") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %d themes and %v, want %q", text, len(found), err, want)
		}
	}
}
