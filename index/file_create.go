package index

import (
	"os"
	"strings"

	bolt "go.etcd.io/bbolt"

	"corvid/internal/boltfile"
)

// unfinishedPath is where a file is made. If it is left there, the next start removes it as an orphan.
func unfinishedPath(path string) string {
	return strings.TrimSuffix(path, fileSuffix) + ".new" + fileSuffix
}

// createFile is [startFile], but gives the file its name only when it is whole, so that what a
// crash leaves is never taken for damage.
func createFile(path string, first state) (*file, error) {
	if path == "" {
		return startFile(path, first)
	}
	unfinished := unfinishedPath(path)
	f, err := startFile(unfinished, first)
	if err == nil {
		f.release()
		if err = os.RemoveAll(path); err == nil {
			err = os.Rename(unfinished, path)
		}
	}
	if err != nil {
		_ = os.Remove(unfinished) // the first error is the one to report
		return nil, err
	}
	return openBolt(path, bolt.Options{}, boltfile.Existing)
}

// survey looks at what bbolt trusts when it opens a file for writing.
func survey(path string) error {
	f, err := openBolt(path, bolt.Options{ReadOnly: true}, boltfile.Existing)
	if err != nil {
		return err
	}
	defer f.release()
	return f.guard(f.bolt.Survey)
}
