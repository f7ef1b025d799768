package source

import (
	"bytes"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"corvid/api"
)

const (
	exportInstead = "restore it in RavenDB, then export the database (Tasks > Export Database) without encryption and import that .ravendbdump"
	whatIsTaken   = "import takes JSON, JSON Lines, CSV, TSV and the exports of RavenDB, MongoDB and CouchDB, plain or in gzip or zstd"
)

// markup does not match a header such as <TICKER>,<DATE>.
var markup = regexp.MustCompile(`\A\s*<[^>]*(?:\z|>(?:[^,;|\t]|\z))`)

var archives = []struct{ magic, name string }{
	{"PK\x03\x04", "a ZIP archive or an Office file"},
	{"BZh", "a bzip2 file"},
	{"\xFD7zXZ", "an xz file"},
	{"7z\xBC\xAF", "a 7-Zip archive"},
	{"Rar!", "a RAR archive"},
	{gzipMagic, "compressed twice"},
	{zstdMagic, "compressed twice"},
}

// refuse says what a file of no known format seems to be, and what to import in its place.
func refuse(head []byte, foreign string) error {
	if foreign != "" {
		return api.Errorf(api.ErrInvalid, "%s", foreign)
	}
	firstLine, _, _ := bytes.Cut(bytes.TrimSpace(head), []byte("\n"))
	return api.Errorf(api.ErrInvalid, "this is not JSON documents or a table: it starts with %.40q; if it is CSV, give its --delimiter; %s", firstLine, whatIsTaken)
}

// isEncrypted goes by the name, since such a file has no mark.
func isEncrypted(name string) bool { return hasPrefixFold(filepath.Ext(name), ".ravendb-encrypted") }

// describeForeign returns "" for text that could be JSON or CSV.
func describeForeign(head []byte, name string) string {
	extension := strings.ToLower(filepath.Ext(name))
	if isSnapshot(head, extension) {
		return "this is a RavenDB snapshot, which holds storage files and no documents; " + exportInstead
	}
	if bytes.HasPrefix(head, []byte("\xD0\xCF\x11\xE0")) || bytes.HasPrefix(head, []byte("PK")) && slices.Contains([]string{".xlsx", ".ods"}, extension) {
		return "this is a spreadsheet's own file; save the sheet as CSV and import that"
	}
	for _, archive := range archives {
		if bytes.HasPrefix(head, []byte(archive.magic)) {
			return fmt.Sprintf("this is %s; unpack it first: %s", archive.name, whatIsTaken)
		}
	}
	switch {
	case isEncrypted(extension):
		return "this is an encrypted RavenDB backup; " + exportInstead
	case bytes.HasPrefix(head, []byte("SQLite format 3")):
		return "this is an SQLite database; export a table with sqlite3 -json and import that"
	case bytes.HasPrefix(head, []byte("version https://git-lfs")):
		return "this is a Git LFS pointer; fetch the real file with git lfs pull"
	case isBinary(head):
		return "this is binary data, or text that needs --encoding; if it is an encrypted RavenDB backup or export, " + exportInstead
	case markup.Match(head):
		return "this is XML or HTML, not JSON; " + whatIsTaken
	default:
		return ""
	}
}

func isSnapshot(head []byte, extension string) bool {
	if !bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return false
	}
	return extension == ".ravendb-snapshot" || bytes.Contains(head, []byte("Raven.voron")) ||
		bytes.Contains(head, []byte("SmugglerValues.ravendump"))
}

// isBinary goes by control characters, since text in a legacy code page may have no byte that is UTF-8.
func isBinary(head []byte) bool {
	sample, odd := head[:min(len(head), 512)], 0
	for _, c := range sample {
		if c < '\t' || '\r' < c && c < '\x1A' {
			odd++
		}
	}
	return odd*40 > len(sample)
}
