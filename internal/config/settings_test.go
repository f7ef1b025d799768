package config_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"corvid/internal/config"
)

func read(t *testing.T, text string) (config.Settings, string, error) {
	path := filepath.Join(t.TempDir(), "settings.toml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	settings, err := config.ReadSettings(path)
	return settings, filepath.Dir(path), err
}

func TestProfilesAsEditorsSaveThem(t *testing.T) {
	const text = "[profiles.\"café\"]\nurl = \"https://127.0.0.1\"\nca = \"ca.pem\"\nread_only = true\ncolor = \"red\"\n"
	for _, saved := range []string{text, "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "é", "\xe9"), strings.ReplaceAll(text, "red", "Red")} {
		settings, dir, err := read(t, saved)
		want := config.Profile{URL: "https://127.0.0.1", CA: filepath.Join(dir, "ca.pem"), ReadOnly: true, Color: "red"}
		if err != nil || settings.Profiles["café"] != want {
			t.Errorf("%q gives %+v, %v", saved, settings, err)
		}
	}
}

func TestFaultsNameTheirLineAndNoSecret(t *testing.T) {
	const start = "[profiles.a]\nurl = \"127.0.0.1\"\ncolor = \"red\"\n[profiles.b]\n"
	for text, want := range map[string]string{
		start + "url = \"x\"\nreadonly = true":   "line 6: there is no setting profiles.b.readonly",
		start + "url = \"x\"\ncolor = \"pink\"":  "line 6: profile b: the color is red",
		start + "color = \"red\"":                "line 4: profile b: it needs a url",
		start + "api_key = hush":                 "line 5: write it once",
		start + "url = \"http://me:hush@x\"":     "line 5: profile b: the url must not hold",
		start + "url = \"x\"\nread_only = \"y\"": "line 6",
		"version = 2\nlater = true":              "upgrade Corvid",
	} {
		if _, _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hush") {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func FuzzSettings(f *testing.F) {
	f.Add("version = 1\n[profiles.\"a b\"]\nurl = \"https://127.0.0.1\"\nca = \"~/ca.pem\"\ncolor = \"#aabbcc\"\napi_key = \"k\"\n")
	f.Add("\xff\xfep\x00=\x001\x00")
	f.Add("profiles = { a = { data = 'd', read_only = true } }\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		settings, _, err := read(t, text)
		if err != nil && !strings.Contains(err.Error(), "settings.toml") {
			t.Errorf("the error does not name the file: %v", err)
		}
		for name, profile := range settings.Profiles {
			if err == nil && (profile.URL == "") == (profile.Data == "") {
				t.Errorf("profile %q has no one source: %+v", name, profile)
			}
		}
	})
}
