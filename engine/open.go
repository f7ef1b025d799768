package engine

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"runtime"
	"strconv"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"corvid/api"
)

const (
	pageSize = 8 << 10
	// lockTimeout ends bbolt's endless wait for a file that another process holds.
	lockTimeout = 200 * time.Millisecond
	// growStep keeps small databases small; bbolt's own is 16 MiB.
	growStep = 1 << 20
)

// Create makes the file of an empty database. It fails if the file exists.
func Create(path string, options Options) error {
	file, err := bolt.Open(path, 0o600, &bolt.Options{
		PageSize: pageSize,
		OpenFile: func(name string, flag int, mode os.FileMode) (*os.File, error) {
			return os.OpenFile(name, flag|os.O_EXCL, mode)
		},
	})
	if err != nil {
		return err
	}
	return errors.Join(initialize(file, options), file.Close())
}

// Open opens a file made by [Create]. One that is in use, damaged or of a newer format is left
// untouched, with an error of that kind.
func Open(path string, options Options) (*DB, error) {
	if err := inspect(path); err != nil {
		return nil, err
	}
	file, err := openBolt(path, bolt.Options{ReadOnly: options.ReadOnly}, openExisting)
	if err != nil {
		return nil, err
	}
	return start(file, path, options)
}

// OpenMemory makes a database that leaves nothing behind, however the process ends.
func OpenMemory(options Options) (*DB, error) {
	const name = "the in-memory database"
	file, err := openBolt(name, bolt.Options{NoSync: true, PageSize: pageSize}, func(string, int) (*os.File, error) {
		return anonymousFile()
	})
	if err != nil {
		return nil, err
	}
	if err := initialize(file, options); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return start(file, name, options)
}

func initialize(file *bolt.DB, options Options) error {
	return file.Update(func(tx *bolt.Tx) error {
		for _, name := range fixedBuckets {
			if _, err := tx.CreateBucket(name); err != nil {
				return err
			}
		}
		if err := tx.Bucket(metaBucket).Put(formatKey, strconv.AppendInt(nil, FormatVersion, 10)); err != nil {
			return err
		}
		header := newHeader(options.NodeTag)
		return header.save(tx)
	})
}

// inspect reads what must be sound before the file is opened for writing.
func inspect(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return damaged(path, "it is missing")
	case err != nil:
		return err
	case info.Size() == 0:
		return damaged(path, "it is empty")
	}
	file, err := openBolt(path, bolt.Options{ReadOnly: true}, openExisting)
	if err != nil {
		return err
	}
	err = guard(path, func() error {
		return file.View(func(tx *bolt.Tx) error {
			if tx.Size() > info.Size() {
				return damaged(path, fmt.Sprintf("it is cut off after %d of %d bytes", info.Size(), tx.Size()))
			}
			if err := checkFormat(path, tx); err != nil {
				return err
			}
			loadCatalog(tx)
			return nil
		})
	})
	return errors.Join(err, file.Close())
}

func checkFormat(path string, tx *bolt.Tx) error {
	version, err := strconv.Atoi(string(bucketOf(tx, metaBucket).Get(formatKey)))
	switch {
	case err != nil || version < 1:
		return damaged(path, "it has no format version")
	case version > FormatVersion:
		return api.Errorf(api.ErrNewerFormat,
			"%s has format %d, and this version of Corvid reads up to %d: upgrade Corvid", path, version, FormatVersion)
	}
	return nil
}

func openExisting(path string, flag int) (*os.File, error) {
	return os.OpenFile(path, flag&^os.O_CREATE, 0)
}

func openBolt(path string, options bolt.Options, open func(path string, flag int) (*os.File, error)) (*bolt.DB, error) {
	var handle *os.File
	options.OpenFile = func(path string, flag int, _ os.FileMode) (_ *os.File, err error) {
		handle, err = open(path, flag)
		return handle, err
	}
	options.Timeout = lockTimeout
	options.FreelistType = bolt.FreelistMapType
	options.NoStatistics = true
	if !options.ReadOnly {
		options.InitialMmapSize = reservedAddressSpace()
	}

	var file *bolt.DB
	err := guard(path, func() (err error) {
		file, err = bolt.Open(path, 0o600, &options)
		if errors.Is(err, syscall.ENOMEM) { // a limit on address space, as by ulimit -v
			options.InitialMmapSize = 0
			file, err = bolt.Open(path, 0o600, &options)
		}
		return err
	})
	if err != nil {
		if handle != nil {
			_ = handle.Close() // bbolt leaves it open when it panics
		}
		return nil, explainOpenError(path, err)
	}
	file.AllocSize = growStep
	return file, nil
}

// reservedAddressSpace is mapped up front, because a growing map makes the writer wait for every
// running query. On Windows that would grow the file itself.
func reservedAddressSpace() int {
	if runtime.GOOS == "windows" || strconv.IntSize < 64 {
		return 0
	}
	return min(64<<30, math.MaxInt)
}

func explainOpenError(path string, err error) error {
	var pathErr *fs.PathError
	var errno syscall.Errno
	switch {
	case errors.Is(err, api.ErrDamaged):
		return err
	case errors.Is(err, bolterrors.ErrTimeout):
		return api.Errorf(api.ErrInUse, "%s is in use by another process", path)
	case errors.As(err, &pathErr), errors.As(err, &errno):
		return err
	default:
		return damaged(path, err.Error())
	}
}
