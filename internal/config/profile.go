package config

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// Profile is a named way to reach some databases: a server or a data folder.
type Profile struct {
	// URL may list several nodes, with commas between them.
	URL      string `toml:"url"`
	Data     string `toml:"data"`
	Database string `toml:"database"`
	ReadOnly bool   `toml:"read_only"`
	Color    string `toml:"color"`

	APIKey           string `toml:"api_key"`
	APIKeyFile       string `toml:"api_key_file"`
	Cert             string `toml:"cert"`
	CertKey          string `toml:"cert_key"`
	CertPasswordFile string `toml:"cert_password_file"`
	CA               string `toml:"ca"`
	FailoverWrites   bool   `toml:"failover_writes"`
}

var color = regexp.MustCompile(`^(|red|green|yellow|blue|magenta|cyan|#[0-9a-fA-F]{6})$`)

// check returns what is wrong, if anything is, and the setting at fault.
func (p Profile) check() (key, fault string) {
	switch {
	case p.URL == "" && p.Data == "":
		return "", "it needs a url, or a data folder"
	case p.URL != "" && p.Data != "":
		return "data", "it has both a url and a data folder"
	case strings.Contains(p.URL, "@"):
		return "url", "the url must not hold a name or password"
	case !color.MatchString(p.Color):
		return "color", `the color is red, green, yellow, blue, magenta, cyan or "#rrggbb"`
	case p.APIKey != "" && p.APIKeyFile != "":
		return "api_key_file", "it has both api_key and api_key_file"
	}
	return "", ""
}

// from takes relative paths from the settings' own folder, and ~ as the home folder.
func (p Profile) from(dir string) Profile {
	for _, path := range []*string{&p.Data, &p.APIKeyFile, &p.Cert, &p.CertKey, &p.CertPasswordFile, &p.CA} {
		home, err := os.UserHomeDir()
		if rest, found := strings.CutPrefix(*path, "~/"); found && err == nil {
			*path = filepath.Join(home, rest)
		} else if *path != "" && !filepath.IsAbs(*path) {
			*path = filepath.Join(dir, *path)
		}
	}
	return p
}
