package archive

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"corvid/api"
	"corvid/engine"
)

// FuzzArchive reads any file. With a manifest, it ends the file with that and a checksum that fits.
func FuzzArchive(f *testing.F) {
	const content = "the records of a database"
	var whole bytes.Buffer
	var written Manifest
	err := Write(&whole, &written, "", func(w io.Writer) (engine.Dumped, error) {
		_, err := io.WriteString(w, content)
		return engine.Dumped{}, err
	})
	if err != nil {
		f.Fatal(err)
	}
	start := len(header) + int(written.Size)
	f.Add(whole.Bytes(), []byte{})
	f.Add(whole.Bytes()[:start], whole.Bytes()[start:whole.Len()-trailerBytes])
	f.Add([]byte(header), []byte(`{"Size":-1,"Encrypted":true}`))
	path := filepath.Join(f.TempDir(), "backup")
	f.Fuzz(func(t *testing.T, file, manifest []byte) {
		if len(manifest) > 0 {
			file = fmt.Appendf(append(bytes.Clone(file), manifest...), trailerPattern, len(manifest), sha256.Sum256(manifest))
		}
		if err := os.WriteFile(path, file, 0o600); err != nil {
			t.Fatal(err)
		}
		var got []byte
		m, err := ReadManifest(path)
		if err == nil {
			// Content is also unpacked before its checksum is known.
			readErr := Read(path, m, "", func(r io.Reader) (err error) {
				got, err = io.ReadAll(io.LimitReader(r, 1<<20))
				return err
			})
			if err = CheckSum(path, m, func() error { return nil }); err == nil && readErr == nil && string(got) != content {
				t.Errorf("the content changed unnoticed to %q", got)
			}
		}
		if err != nil && (bytes.Equal(file, whole.Bytes()) || !errors.Is(err, api.ErrDamaged) && !errors.Is(err, api.ErrNewerFormat)) {
			t.Errorf("got %v", err)
		}
	})
}
