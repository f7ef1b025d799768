package boltfile

import (
	"cmp"
	"errors"
	"io/fs"
	"math"
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"corvid/api"
)

const (
	// PageSize is that of new files.
	PageSize = 16 << 10
	// lockTimeout ends bbolt's endless wait for a file that another process holds.
	lockTimeout = 200 * time.Millisecond
	// growStep keeps small databases small; bbolt's own is 16 MiB.
	growStep = 1 << 20
)

// Opener provides the file for [Open].
type Opener func(path string, flag int) (*os.File, error)

// Existing is the [Opener] that never creates a file.
func Existing(path string, flag int) (*os.File, error) {
	return os.OpenFile(path, flag&^os.O_CREATE, 0)
}

// Creating is the [Opener] that makes a missing file.
func Creating(path string, flag int) (*os.File, error) { return os.OpenFile(path, flag, 0o600) }

// InMemory is the [Opener] of a new file that leaves nothing behind.
func InMemory(string, int) (*os.File, error) { return Anonymous() }

// Open opens a file that open provides. It fails with [api.ErrInUse] instead of waiting for a lock.
// An InitialMmapSize lowers the address space that is reserved.
func Open(path string, damaged Blame, options bolt.Options, open Opener) (*File, error) {
	var handle *os.File
	options.OpenFile = func(path string, flag int, _ os.FileMode) (_ *os.File, err error) {
		handle, err = open(path, flag)
		return handle, err
	}
	options.PageSize = PageSize
	options.Timeout = lockTimeout
	options.FreelistType = bolt.FreelistMapType
	options.NoStatistics = true
	if !options.ReadOnly {
		options.InitialMmapSize = min(cmp.Or(options.InitialMmapSize, math.MaxInt), reservedAddressSpace())
	}

	var file *bolt.DB
	err := Guard(path, damaged, func() (err error) {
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
		return nil, explainOpenError(path, damaged, err)
	}
	file.AllocSize = growStep
	return newFile(file, handle, path), nil
}

// PaceGrowth has a large file grow in larger steps, since each costs a sync of its own.
func PaceGrowth(tx *bolt.Tx) { tx.DB().AllocSize = int(min(max(tx.Size()/32, growStep), 64<<20)) }

// reservedAddressSpace is mapped up front, because a growing map makes the writer wait for every
// running query. On Windows that would grow the file itself.
func reservedAddressSpace() int {
	if runtime.GOOS == "windows" || strconv.IntSize < 64 {
		return 0
	}
	return min(64<<30, math.MaxInt)
}

func explainOpenError(path string, damaged Blame, err error) error {
	var pathErr *fs.PathError
	var errno syscall.Errno
	switch {
	case errors.Is(err, api.ErrDamaged):
		return err
	case errors.Is(err, bolterrors.ErrTimeout):
		return api.Errorf(api.ErrInUse, "%s is in use by another process", path)
	case errors.As(err, &pathErr):
		return err
	case strings.HasPrefix(err.Error(), "file size too small"):
		return damaged(path, "it is cut off")
	case errors.As(err, &errno):
		return &fs.PathError{Op: "open", Path: path, Err: err}
	default:
		return damaged(path, err.Error())
	}
}
