package state

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"corvid/api"
	"corvid/internal/durable"
)

const formatVersion = 1

// file is the JSON on disk.
type file struct {
	Version   int
	Databases map[string]panes
}

// panes is what is kept for one database, by the name that each pane chose.
type panes map[string]Contents

func read(path string) (file, error) {
	f := file{Version: formatVersion}
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return f, nil
	} else if err != nil {
		return f, err
	}
	// The version comes first: a later format need not fit this one's types.
	var head struct{ Version int }
	if json.Unmarshal(content, &head) == nil && head.Version > formatVersion {
		return f, api.Errorf(api.ErrNewerFormat, "%s is from a newer version of Corvid, and is left as it is", path)
	}
	if head.Version != formatVersion || json.Unmarshal(content, &f) != nil {
		return f, api.Errorf(api.ErrDamaged, "%s is damaged, and is left as it is: repair or remove it", path)
	}
	return f, nil
}

// update applies changes to what the file holds now for one database, and returns the outcome.
// The lock keeps another studio from writing between the read and the rename.
func update(path, database string, changes []change) (panes, error) {
	if len(changes) == 0 {
		f, err := read(path)
		return f.Databases[database], err
	}
	unlock, err := lock(path)
	if err != nil {
		return nil, err
	}
	defer unlock.Close()
	f, err := read(path)
	if err != nil {
		return nil, err
	}
	if f.Databases == nil {
		f.Databases = map[string]panes{}
	}
	f.Databases[database] = f.Databases[database].with(changes...)
	return f.Databases[database], durable.Write(path, func(out io.Writer) error {
		encoder := json.NewEncoder(out)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		return encoder.Encode(f)
	})
}

func lock(path string) (io.Closer, error) {
	const patience, retry = 3 * time.Second, 10 * time.Millisecond
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	held := flock.New(path + ".lock")
	_, err := held.TryLockContext(ctx, retry)
	if errors.Is(err, context.DeadlineExceeded) {
		err = api.Errorf(api.ErrInUse, "another studio does not let go of %s", path)
	}
	return held, err
}
