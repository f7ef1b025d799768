package node

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"corvid/engine"
	"corvid/internal/durable"
)

// leftoverPrefix starts the name of a database's folder while it is being made or removed, so that
// a crash leaves a database whole or absent.
const leftoverPrefix = ".corvid-unfinished-"

func (f *folder) leftoverPath() string { return f.path(databasesDir, leftoverPrefix+rand.Text()) }

func (f *folder) entries() ([]os.DirEntry, error) {
	entries, err := os.ReadDir(f.path(databasesDir))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return entries, err
}

func (f *folder) removeLeftovers() error {
	entries, err := f.entries()
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), leftoverPrefix) {
			err = errors.Join(err, os.RemoveAll(f.path(databasesDir, entry.Name())))
		}
	}
	return err
}

func (f *folder) list() (names []string, err error) {
	entries, err := f.entries()
	for _, entry := range entries {
		if !entry.Type().IsRegular() && checkDatabaseName(entry.Name()) == nil {
			names = append(names, entry.Name())
		}
	}
	return names, err
}

func (f *folder) draft() (*draft, error) {
	temp := f.leftoverPath()
	path := filepath.Join(temp, documentsFile)
	d := &draft{indexDir: filepath.Join(temp, indexesDir)}
	err := os.Mkdir(temp, 0o700)
	if err == nil {
		err = engine.Create(path)
	}
	if err == nil {
		d.store, err = engine.Open(path, engine.Options{})
	}
	if err != nil {
		return nil, errors.Join(f.explain(err), os.RemoveAll(temp))
	}
	d.discard = func() error { return errors.Join(d.store.Close(), os.RemoveAll(temp)) }
	d.publish = func(name string) (*engine.DB, error) {
		err := errors.Join(d.store.Close(), durable.SyncDir(temp))
		if err == nil {
			err = durable.Rename(temp, f.path(databasesDir, name))
		}
		if err != nil {
			return nil, errors.Join(f.explain(err), os.RemoveAll(temp))
		}
		return f.open(name)
	}
	return d, nil
}

func (f *folder) open(name string) (*engine.DB, error) {
	path := f.path(databasesDir, name, documentsFile)
	if !f.readOnly {
		if err := f.checkWritable(path); err != nil {
			return nil, err
		}
	}
	db, err := engine.Open(path, engine.Options{ReadOnly: f.readOnly})
	return db, f.explain(err)
}

func (f *folder) indexDir(name string) string { return f.path(databasesDir, name, indexesDir) }

func (f *folder) remove(name string) error {
	temp := f.leftoverPath()
	if err := durable.Rename(f.path(databasesDir, name), temp); err != nil {
		return f.explain(err)
	}
	return os.RemoveAll(temp)
}
