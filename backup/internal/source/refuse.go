package source

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"corvid/api"
)

const (
	exportInstead = "restore it in RavenDB, then export the database (Tasks > Export Database) without encryption and import that .ravendbdump"
	whatIsTaken   = "import takes RavenDB exports, JSON and JSON Lines, plain or in gzip or zstd"
)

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
func refuse(head []byte, name string) error {
	return api.Errorf(api.ErrInvalid, "%s", describe(head, strings.ToLower(filepath.Ext(name))))
}

// isEncrypted goes by the name, since such a file has no mark.
func isEncrypted(name string) bool { return hasPrefixFold(filepath.Ext(name), ".ravendb-encrypted") }

func describe(head []byte, extension string) string {
	if isSnapshot(head, extension) {
		return "this is a RavenDB snapshot, which holds storage files and no documents; " + exportInstead
	}
	for _, archive := range archives {
		if bytes.HasPrefix(head, []byte(archive.magic)) {
			return fmt.Sprintf("this is %s; unpack it first: %s", archive.name, whatIsTaken)
		}
	}
	firstLine, _, _ := bytes.Cut(bytes.TrimSpace(head), []byte("\n"))
	switch {
	case isEncrypted(extension):
		return "this is an encrypted RavenDB backup; " + exportInstead
	case bytes.HasPrefix(head, []byte("SQLite format 3")):
		return "this is an SQLite database; export a table with sqlite3 -json and import that"
	case bytes.HasPrefix(head, []byte("version https://git-lfs")):
		return "this is a Git LFS pointer; fetch the real file with git lfs pull"
	case isBinary(head):
		return "this is binary data, not JSON; if it is an encrypted RavenDB backup or export, " + exportInstead
	case bytes.HasPrefix(firstLine, []byte("<")):
		return "this is XML or HTML, not JSON; " + whatIsTaken
	case extension == ".csv" || extension == ".tsv":
		return "this is CSV or TSV; convert it to JSON first: " + whatIsTaken
	default:
		return fmt.Sprintf("this is not JSON documents: it starts with %.40q where '{' or '[' should be; %s", firstLine, whatIsTaken)
	}
}

func isSnapshot(head []byte, extension string) bool {
	if !bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return false
	}
	return extension == ".ravendb-snapshot" || bytes.Contains(head, []byte("Raven.voron")) ||
		bytes.Contains(head, []byte("SmugglerValues.ravendump"))
}

// isBinary allows for text in a legacy code page, which has few bytes that are not UTF-8.
func isBinary(head []byte) bool {
	sample, odd := head[:min(len(head), 512)], 0
	for _, r := range string(sample) {
		if r == utf8.RuneError || r < '\t' {
			odd++
		}
	}
	return odd*5 > len(sample)
}
