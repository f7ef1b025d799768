package config

import (
	"errors"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"corvid/api"
)

// tomlFile is a file that the user wrote, whose faults are named by line.
type tomlFile struct{ path, text string }

// decode refuses a version above the newest before it looks at anything else.
func (f tomlFile) decode(into any, newest int) (toml.MetaData, error) {
	var versioned struct{ Version int }
	if read, err := toml.Decode(f.text, &versioned); err == nil && versioned.Version > newest {
		return read, api.Errorf(api.ErrNewerFormat, "%s has version %d, and this version of Corvid reads up to %d: upgrade Corvid", f.path, versioned.Version, newest)
	}
	read, err := toml.Decode(f.text, into)
	if err != nil {
		err = f.explain(err)
	}
	return read, err
}

// explain keeps the parser from quoting a line that holds a key.
func (f tomlFile) explain(err error) error {
	fault, ok := errors.AsType[toml.ParseError](err)
	if !ok {
		return api.Errorf(api.ErrInvalid, "%s: %s", f.path, strings.TrimPrefix(err.Error(), "toml: "))
	}
	line := strings.Count(f.text[:min(max(fault.Position.Start, 0), len(f.text))], "\n")
	switch written := strings.Split(f.text, "\n")[line]; {
	case strings.HasSuffix(fault.LastKey, "api_key") || strings.Contains(written, "api_key"):
		fault.Message = `write it once, as api_key = "…"`
	case strings.Contains(strings.ReplaceAll(written, " ", ""), "=#"):
		fault.Message = `# starts a comment: put a colour in quotes, as "#rrggbb"`
	}
	return api.Errorf(api.ErrInvalid, "%s, line %d: %s", f.path, line+1, fault.Message)
}

func (f tomlFile) faultAt(key toml.Key, fault string) error {
	return api.Errorf(api.ErrInvalid, "%s, line %d: %s", f.path, f.lineOf(key), fault)
}

// lineOf reads ever more of the file until the key is there, since the parser does not tell lines.
// For a key that is absent, it gives the line of its table.
func (f tomlFile) lineOf(key toml.Key) int {
	lines, start := strings.SplitAfter(f.text, "\n"), 1
	for end := 1; end <= len(lines) && len(key) > 0; end++ {
		read, err := toml.Decode(strings.Join(lines[:end], ""), new(struct{}))
		if err != nil {
			continue // within a value of several lines
		} else if slices.ContainsFunc(read.Keys(), func(k toml.Key) bool { return len(k) >= len(key) && slices.Equal(k[:len(key)], key) }) {
			return start
		}
		start = end + 1
	}
	if len(key) > 1 {
		return f.lineOf(key[:len(key)-1])
	}
	return 1
}
