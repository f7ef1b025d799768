// Package boltfile is what the stores built on bbolt share: opening a file, surviving its damage,
// and the encoding of values.
package boltfile

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
)

// Damage is the panic with which decoding gives up. bbolt itself panics on a damaged page and
// faults on a cut-off file, so all three end in [Guard] and nowhere else.
type Damage string

// OutOfOrder is what a search that lands in the wrong place has found.
const OutOfOrder Damage = "its keys are out of order"

const missingPart Damage = "a part of it is missing"

// Blame makes the error for a damaged file.
type Blame func(path, cause string) error

// Guard runs work that touches the file, and turns a panic into an error.
func Guard(path string, damaged Blame, work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case Damage:
			err = damaged(path, string(cause))
		case interface{ Addr() uintptr }:
			err = damaged(path, "a part of it cannot be read")
		default:
			if panickedInBolt() {
				err = damaged(path, fmt.Sprint(cause))
			} else {
				err = fmt.Errorf("internal error: %v\n%s", cause, debug.Stack())
			}
		}
	}()
	return work()
}

// panickedInBolt looks, from a deferred function, at the first frame below the panic.
func panickedInBolt() bool {
	var callers [32]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers[:])])
	for {
		frame, more := frames.Next()
		if strings.HasPrefix(frame.Function, "go.etcd.io/bbolt") {
			return true
		}
		if !more || strings.HasPrefix(frame.Function, "corvid/") {
			return false
		}
	}
}

// Must is for bbolt's writes, which fail only when a page holds the wrong kind of value:
// keys and values are checked against the limits before they get that far.
func Must(err error) {
	if err != nil {
		panic(Damage(err.Error()))
	}
}
