package api

import (
	"errors"
	"fmt"

	"corvid/internal/textpos"
)

// The kinds of failure. Test for them with [errors.Is].
var (
	// ErrInvalid is bad input: an id, a document, a query, or something past a limit.
	ErrInvalid = errors.New("invalid input")
	// ErrNotFound is a missing document, attachment, version, operation or database.
	ErrNotFound = errors.New("not found")
	// ErrConcurrency is a write whose [Expectation] failed.
	ErrConcurrency = errors.New("changed meanwhile")
	// ErrConflict is a document whose versions from different nodes disagree. It comes with [ErrConcurrency].
	ErrConflict = errors.New("in conflict")
	// ErrExists is a database name that is taken.
	ErrExists = errors.New("already exists")
	// ErrReadOnly is a write in read-only mode, or a data folder that cannot be written.
	ErrReadOnly = errors.New("read-only")
	// ErrInUse is a data folder that another process holds.
	ErrInUse = errors.New("in use")
	// ErrDamaged is a data or export file that is cut off or corrupt.
	ErrDamaged = errors.New("damaged")
	// ErrNewerFormat is data written by a later version of Corvid.
	ErrNewerFormat = errors.New("newer format")
	// ErrPassphrase is an encrypted backup whose passphrase is missing or wrong. It matches [ErrInvalid] too.
	ErrPassphrase = fmt.Errorf("passphrase: %w", ErrInvalid)
	// ErrStale is an index that did not catch up in time, or cannot.
	ErrStale = errors.New("stale")
	// ErrClosed is a call on a database that was closed or deleted.
	ErrClosed = errors.New("closed")
	// ErrDenied is a caller whom the server does not know, or does not allow this.
	ErrDenied = errors.New("denied")
	// ErrUnavailable is something that the server cannot do. The message says why.
	ErrUnavailable = errors.New("unavailable")
	// ErrUnreachable is a server that did not answer. Nothing was written, unless the error is [ErrOutcomeUnknown].
	ErrUnreachable = errors.New("unreachable")
	// ErrOutcomeUnknown is a write that was sent, and whose answer was lost. It matches [ErrUnreachable] too.
	ErrOutcomeUnknown = fmt.Errorf("outcome unknown: %w", ErrUnreachable)
)

// Errorf formats an error as [fmt.Errorf] does, and makes it match kind without adding
// kind's own words to the message.
func Errorf(kind error, format string, args ...any) error {
	return &kindError{kind: kind, cause: fmt.Errorf(format, args...)}
}

type kindError struct{ kind, cause error }

func (e *kindError) Error() string   { return e.cause.Error() }
func (e *kindError) Unwrap() []error { return []error{e.kind, e.cause} }

// ConcurrencyError is a failed [Expectation]. It matches [ErrConcurrency].
type ConcurrencyError struct {
	ID string
	// Expected and Actual are empty for no document.
	Expected, Actual ChangeVector
}

func (e *ConcurrencyError) Error() string {
	switch {
	case e.Expected == "":
		return fmt.Sprintf("document %q already exists", e.ID)
	case e.Actual == "":
		return fmt.Sprintf("document %q does not exist, but change vector %s was expected", e.ID, e.Expected)
	default:
		return fmt.Sprintf("document %q changed meanwhile: its change vector is %s, not %s", e.ID, e.Actual, e.Expected)
	}
}

// Unwrap returns [ErrConcurrency].
func (e *ConcurrencyError) Unwrap() error { return ErrConcurrency }

// LimitError is input past a limit. It matches [ErrInvalid].
type LimitError struct {
	// What is the thing that is too large, such as `document "a/1"`.
	What string
	// Limit is the bound in words, such as "64 MiB".
	Limit string
}

func (e *LimitError) Error() string {
	return fmt.Sprintf("%s is larger than the limit of %s", e.What, e.Limit)
}

// Unwrap returns [ErrInvalid].
func (e *LimitError) Unwrap() error { return ErrInvalid }

// Position is a place in a text.
type Position struct {
	// Offset counts bytes from zero.
	Offset int
	// Line and Column count from one. Column counts characters.
	Line, Column int
}

// PositionIn finds the line and column of a byte offset.
func PositionIn[Text ~string | ~[]byte](text Text, offset int) Position {
	line, column := textpos.Locate(text, offset)
	return Position{Offset: offset, Line: line, Column: column}
}

// String gives the line and column in words.
func (p Position) String() string { return fmt.Sprintf("line %d, column %d", p.Line, p.Column) }

// SyntaxError is a fault at a place in a document or query. It matches [ErrInvalid].
type SyntaxError struct {
	Position Position
	Message  string
}

func (e *SyntaxError) Error() string { return e.Position.String() + ": " + e.Message }

// Unwrap returns [ErrInvalid].
func (e *SyntaxError) Unwrap() error { return ErrInvalid }
