//go:build unix

package scan_test

import (
	"context"
	"errors"
	"os"
	"syscall"
	"testing"

	"corvid/api"
	"corvid/query/internal/scan"
)

func TestMemoryFaultInAWorkerIsAnError(t *testing.T) {
	unreadable, err := syscall.Mmap(-1, 0, os.Getpagesize(), syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = syscall.Munmap(unreadable) }()
	newWorker := func(context.Context) scan.Worker[byte] {
		return func(part int, emit func(byte) bool) error {
			emit(unreadable[part])
			return nil
		}
	}
	if err := scan.Ordered(t.Context(), 4, newWorker, func(byte) bool { return true }); !errors.Is(err, api.ErrDamaged) {
		t.Errorf("got %v", err)
	}
}
