// Package archive reads and writes the file of one backup: a line with the format version, the
// compressed and perhaps encrypted content, and a manifest. Checksums cover every byte.
// docs/backup.md gives the layout.
package archive

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"corvid/api"
	"corvid/engine"
)

// Format is the version of the layout that this package writes.
const Format = 1

const (
	headerPattern = "corvid backup %d\n"
	// The last line has the manifest's length and checksum.
	trailerPattern = "\n%010d %x\n"
	trailerBytes   = 1 + 10 + 1 + 2*sha256.Size + 1
	maxManifest    = 16 << 20
)

// Manifest describes a backup. It is never encrypted.
type Manifest struct {
	Format int
	// StorageFormat is the version of the records in the content.
	StorageFormat int
	Kind          api.BackupKind
	// Number counts the backups of a folder.
	Number   int
	Time     time.Time
	Database string
	// Follows names the backup that an incremental builds on, and FollowsSHA256 is that one's content's.
	Follows       string `json:",omitempty"`
	FollowsSHA256 string `json:",omitempty"`
	Encrypted     bool

	engine.Dumped
	// Size and SHA256 are the content's, as it lies in the file.
	Size   int64
	SHA256 string
}

func (m *Manifest) trailer() ([]byte, error) {
	text, err := json.Marshal(m)
	return fmt.Appendf(text, trailerPattern, len(text), sha256.Sum256(text)), err
}

func damaged(format string, args ...any) error { return api.Errorf(api.ErrDamaged, format, args...) }

var header = fmt.Sprintf(headerPattern, Format)

// ReadManifest checks all of a file but its content.
func ReadManifest(path string) (Manifest, error) {
	file, err := os.Open(path)
	if err != nil {
		return Manifest{}, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return Manifest{}, err
	}
	first := make([]byte, len(header))
	if _, err := io.ReadFull(file, first); err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return Manifest{}, err
	}
	m, start, err := readTrailer(file, info.Size())
	switch {
	case m.Format > Format || m.StorageFormat > engine.FormatVersion || err != nil && isLaterHeader(first):
		return Manifest{}, api.Errorf(api.ErrNewerFormat, "it was written by a later version of Corvid: upgrade Corvid")
	case err != nil:
		return Manifest{}, err
	case string(first) != header:
		return Manifest{}, damaged("its first line is damaged")
	case start != int64(len(header))+m.Size:
		return Manifest{}, damaged("its content has %d bytes, not the %d that were written", start-int64(len(header)), m.Size)
	}
	return m, nil
}

func isLaterHeader(first []byte) bool {
	var version int
	_, err := fmt.Sscanf(string(first), "corvid backup %d", &version)
	return err == nil && version > Format
}

// readTrailer also returns where the manifest starts.
func readTrailer(file io.ReaderAt, size int64) (m Manifest, start int64, err error) {
	cutOff := damaged("it is cut off, or its last line is damaged")
	if size < int64(len(header)+trailerBytes) {
		return m, 0, cutOff
	}
	last := make([]byte, trailerBytes)
	if _, err := file.ReadAt(last, size-trailerBytes); err != nil {
		return m, 0, err
	}
	if last[0] != '\n' || last[len(last)-1] != '\n' {
		return m, 0, cutOff
	}
	var length int64
	if _, err := fmt.Sscanf(string(last[1:11]), "%d", &length); err != nil || length < 0 || length > min(maxManifest, size-trailerBytes) {
		return m, 0, cutOff
	}
	text, start := make([]byte, length), size-trailerBytes-length
	if _, err := file.ReadAt(text, start); err != nil {
		return m, 0, err
	}
	if !bytes.Equal(last, fmt.Appendf(nil, trailerPattern, length, sha256.Sum256(text))) || json.Unmarshal(text, &m) != nil {
		return Manifest{}, 0, damaged("its manifest does not match its checksum")
	}
	return m, start, nil
}
