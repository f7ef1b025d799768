package cli

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"corvid/api"
	"corvid/internal/termtext"
)

const (
	exitDone        = 0
	exitFailed      = 1
	exitInvalid     = 2
	exitNotFound    = 3
	exitConflict    = 4
	exitInterrupted = 130
)

var errDeclined = errors.New("nothing was changed")

func usageError(format string, args ...any) error { return api.Errorf(api.ErrInvalid, format, args...) }

func exitCode(err error) int {
	switch {
	case err == nil, isClosedPipe(err):
		return exitDone
	case errors.Is(err, context.Canceled):
		return exitInterrupted
	case errors.Is(err, api.ErrDamaged), errors.Is(err, api.ErrStale):
		return exitFailed
	case errors.Is(err, api.ErrInvalid), errors.Is(err, api.ErrExists):
		return exitInvalid
	case errors.Is(err, api.ErrNotFound):
		return exitNotFound
	case errors.Is(err, api.ErrConcurrency):
		return exitConflict
	default:
		return exitFailed
	}
}

// isClosedPipe recognises a reader that has seen enough, such as head. It does not excuse a failure that came with it.
func isClosedPipe(err error) bool {
	for cause := err; cause != nil; cause = errors.Unwrap(cause) {
		if joined, ok := cause.(interface{ Unwrap() []error }); ok {
			return !slices.ContainsFunc(joined.Unwrap(), func(part error) bool { return !isClosedPipe(part) })
		}
	}
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}

// exit says what went wrong, if anything did, and returns the exit code.
func (a *app) exit(err error) int {
	code := exitCode(err)
	if code != exitDone {
		a.note("corvid: " + strings.Replace(err.Error(), context.Canceled.Error(), "interrupted", 1))
	}
	return code
}

// withExcerpt adds the line of a syntax error in text, with a caret under the fault.
func withExcerpt(err error, text string) error {
	fault, ok := errors.AsType[*api.SyntaxError](err)
	if !ok {
		return err
	}
	return fmt.Errorf("%w\n%s", err, excerpt(text, fault.Position.Offset))
}

func excerpt(text string, offset int) string {
	const reach = 60
	offset = min(max(offset, 0), len(text))
	before, after := text[strings.LastIndexAny(text[:offset], "\r\n")+1:offset], text[offset:]
	if end := strings.IndexAny(after, "\r\n"); end >= 0 {
		after = after[:end]
	}
	if len(before) > reach {
		before = termtext.Ellipsis + strings.ToValidUTF8(before[len(before)-reach:], "")
	}
	before = termtext.Safe(strings.ReplaceAll(before, "\t", " "))
	after = termtext.SafeTruncate(after, max(reach/4, reach-termtext.Width(before)))
	return fmt.Sprintf("  %s%s\n  %s^", before, after, termtext.Spaces(termtext.Width(before)))
}
