package node

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"corvid/engine"
)

// Compaction gives the sizes of a database's files, in bytes.
type Compaction struct {
	DocumentsBefore, DocumentsAfter int64
	IndexesBefore, IndexesAfter     int64
}

// Compact rewrites a database's files without their free space, and so without what was purged or has
// expired. It needs the data folder to itself, and room for a copy of the largest file. Stopping it
// at any moment loses nothing.
func Compact(ctx context.Context, dir, name string) (sizes Compaction, err error) {
	n, err := Open(dir, Options{})
	if err != nil {
		return sizes, err
	}
	defer func() { err = errors.Join(err, n.Close()) }()
	slot, err := n.find(name)
	if err != nil {
		return sizes, err
	}
	indexes := n.home.indexDir(slot.name)
	documents := filepath.Join(filepath.Dir(indexes), documentsFile)
	if _, err := n.Database(ctx, name); err != nil {
		return sizes, err
	}
	if sizes.DocumentsBefore, sizes.IndexesBefore, err = measure(documents, indexes); err != nil {
		return sizes, err
	}
	// The indexes go first: they may write documents as they catch up, and what they give back is room for the rest.
	if err := errors.Join(slot.db.indexes.CompactAndClose(ctx), slot.close()); err != nil {
		return sizes, err
	}
	if err := engine.Compact(ctx, documents); err != nil {
		return sizes, err
	}
	sizes.DocumentsAfter, sizes.IndexesAfter, err = measure(documents, indexes)
	return sizes, err
}

func measure(documents, indexDir string) (documentBytes, indexBytes int64, err error) {
	info, err := os.Stat(documents)
	if err != nil {
		return 0, 0, err
	}
	entries, err := os.ReadDir(indexDir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return 0, 0, err
	}
	for _, entry := range entries {
		if index, err := entry.Info(); err == nil { // or it has just been replaced
			indexBytes += index.Size()
		}
	}
	return info.Size(), indexBytes, nil
}
