package client

import (
	"cmp"
	"strconv"
	"strings"
	"unicode/utf8"

	"corvid/api"
	"corvid/internal/nearest"
)

// Connection is a parsed connection string. It has one of URLs, DataDir and Memory.
type Connection struct {
	Options
	DataDir string
	Memory  bool
	// Database is by default [api.DefaultDatabase].
	Database string
	// Create makes the database if it is missing. That always holds for DataDir and Memory.
	Create bool
}

var connectionKeys = []string{"Url", "DataDir", "Memory", "Database", "Create", "ApiKey", "Cert", "CertKey", "CertPassword", "CA", "Failover"}

// ParseConnection reads "Url=…;Database=…;ApiKey=…", "DataDir=…", "Memory=true" or a bare URL, and
// loads the certificates that it names. Its errors repeat no secret.
func ParseConnection(text string) (c Connection, err error) {
	text = strings.TrimSpace(strings.TrimPrefix(text, "\uFEFF"))
	if scheme, _, _ := strings.Cut(strings.ToLower(text), "://"); scheme == "http" || scheme == "https" {
		text = "Url=" + text
	}
	values, err := connectionValues(text)
	if err != nil {
		return c, err
	}
	c = Connection{DataDir: values["DataDir"], Database: cmp.Or(values["Database"], api.DefaultDatabase)}
	for key, flag := range map[string]*bool{"Memory": &c.Memory, "Create": &c.Create} {
		if *flag, err = strconv.ParseBool(cmp.Or(values[key], "false")); err != nil {
			return c, badConnection("%s is true or false", key)
		}
	}
	switch url := values["Url"]; {
	case url != "" && c.DataDir == "" && !c.Memory:
		return c, c.readOptions(values)
	case url != "" || (c.DataDir != "") == c.Memory:
		return c, badConnection("it needs exactly one of Url, DataDir and Memory=true")
	}
	c.Create = true
	return c, nil
}

func (c *Connection) readOptions(values map[string]string) (err error) {
	for url := range strings.SplitSeq(values["Url"], ",") {
		c.URLs = append(c.URLs, strings.TrimSpace(url))
	}
	switch strings.ToLower(values["Failover"]) {
	case "none":
		c.URLs = c.URLs[:1]
	case "readsandwrites":
		c.FailoverWrites = true
	case "", "reads":
	default:
		return badConnection("Failover is None, Reads or ReadsAndWrites")
	}
	if c.APIKey = values["ApiKey"]; values["Cert"] != "" {
		if c.Certificate, err = LoadCertificate(values["Cert"], values["CertKey"], values["CertPassword"]); err != nil {
			return err
		}
	}
	if values["CA"] != "" {
		c.Authorities, err = LoadAuthorities(values["CA"])
	}
	return err
}

func connectionValues(text string) (map[string]string, error) {
	values := map[string]string{}
	for rest := text; ; {
		if rest = strings.TrimLeft(rest, "; \t\r\n"); rest == "" {
			return values, nil
		}
		column := utf8.RuneCountInString(text[:len(text)-len(rest)]) + 1
		name, after, found := strings.Cut(rest, "=")
		if !found || strings.Contains(name, ";") {
			return nil, badConnection("expected Key=value at character %d", column)
		}
		key := connectionKey(strings.TrimSpace(name))
		if key == "" {
			// What stands there may be the end of a secret with a semicolon in it.
			return nil, badConnection("unknown key at character %d%s", column,
				cmp.Or(nearest.Hint(strings.TrimSpace(name), connectionKeys), ": the keys are "+strings.Join(connectionKeys, ", ")))
		} else if _, twice := values[key]; twice {
			return nil, badConnection("%s is given twice", key)
		}
		var closed bool
		if values[key], rest, closed = connectionValue(strings.TrimSpace(after)); !closed {
			return nil, badConnection("the quotes around the value of %s do not end with it", key)
		}
	}
}

func connectionKey(name string) string {
	for _, key := range connectionKeys {
		if strings.EqualFold(name, key) {
			return key
		}
	}
	return ""
}

// connectionValue reads up to a semicolon, or between quotes, where a doubled one stands for itself.
func connectionValue(text string) (value, rest string, closed bool) {
	if text == "" || text[0] != '"' && text[0] != '\'' {
		value, rest, _ = strings.Cut(text, ";")
		return strings.TrimSpace(value), rest, true
	}
	for mark, rest := text[:1], text[1:]; ; value, rest = value+mark, rest[1:] {
		var part string
		part, rest, closed = strings.Cut(rest, mark)
		if value += part; !strings.HasPrefix(rest, mark) {
			rest = strings.TrimSpace(rest)
			return value, rest, closed && (rest == "" || rest[0] == ';')
		}
	}
}

func badConnection(format string, args ...any) error {
	return api.Errorf(api.ErrInvalid, "connection string: "+format, args...)
}
