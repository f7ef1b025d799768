package api

import (
	"context"
	"fmt"
	"time"
)

// Patcher changes many documents as one operation, which an [Undoer] can take back.
type Patcher interface {
	// Patch finds the matches first, then changes each at most once, in several transactions. A match
	// that was written since is patched as it is now, if it still meets the query's conditions.
	//
	// A fault in the patch, or on a document, is a [*PatchError]. After any error the result says how
	// far it got, and an operation that it names is unfinished: resume it or undo it.
	Patch(ctx context.Context, req PatchRequest) (PatchResult, error)
	// ResumePatch goes on with an operation that is [Operation.Resumable]. The result counts all of it.
	ResumePatch(ctx context.Context, req ResumeRequest) (PatchResult, error)
	// Migrate applies those of some patch files that the database has not seen, in name order. It
	// applies none if one of them is faulty, or has changed since it was applied. It reports on every
	// file up to the first that fails.
	Migrate(ctx context.Context, req MigrateRequest) ([]Migration, error)
}

// PatchRequest says which documents to change, by Query or ID, and how: by one of Script, Commands
// and Delete, or by the query's own update clause.
type PatchRequest struct {
	// Query must give whole documents. Its Parameters are also a script's args.
	Query QueryRequest
	// ID may come with a Query that has an update clause, of which only that clause counts.
	ID string
	// Expect applies to the document named by ID.
	Expect Expectation

	// Script is the body of a JavaScript function whose `this` is the document.
	Script string
	// Commands is a JSON array of RavenDB 3 patch commands, or of RFC 6902 operations.
	Commands string
	Delete   bool

	// AllowStale takes the matches of a stale index, which is otherwise [ErrStale]. See also [QueryRequest.Wait].
	AllowStale bool
	// SkipFailures passes over the documents on which the patch fails, instead of stopping at the first.
	SkipFailures bool
	// DryRun writes nothing, counts all failures, and fills [PatchResult.Samples].
	DryRun bool
	// Details fills [PatchResult.Details].
	Details bool `json:",omitempty"`
	// PerSecond, if positive, is how many matches may have their turn in a second.
	PerSecond int `json:",omitempty"`
	// Description names the patch in the list of operations. By default it is made from its text.
	Description string
	Progress    ProgressFunc `json:"-"`
}

// ResumeRequest names an unfinished patch.
type ResumeRequest struct {
	Operation    OperationID
	SkipFailures bool
	Progress     ProgressFunc `json:"-"`
}

// PatchResult counts what a patch did to its matches, or would do.
type PatchResult struct {
	Matched int
	// Changed counts the matches for which anything was written or deleted, and Unchanged those that
	// ended up the same. Skipped ones had been deleted, or had ceased to match, before their turn.
	Changed, Unchanged, Skipped, Failed int
	// Untried counts the matches that are in Changed without being known to change: see [FeatureExactPatches].
	Untried int `json:",omitempty"`
	// Failures lists the first hundred.
	Failures []PatchError
	// Samples has the first matches that a dry run would change, and some that only gave output.
	Samples []PatchSample
	// Details has every match that had its turn without a failure.
	Details []PatchDetail `json:",omitempty"`
	// Output has the first thousand lines that a script gave to output().
	Output   []string
	Warnings []Warning
	// Operation is zero if nothing was written and there is nothing to resume.
	Operation OperationID
}

// PatchDetail is what became of one match.
type PatchDetail struct {
	ID               string
	Changed, Skipped bool
	// ChangeVector is that of its new version, if it has one.
	ChangeVector ChangeVector `json:",omitempty"`
}

// PatchSample is what a patch does for one match.
type PatchSample struct {
	ID string
	// Changes has the match itself, if it changes, and then what the script puts and deletes.
	Changes []DocumentChange
	Output  []string
}

// PatchPart names a text of a [PatchRequest].
type PatchPart string

// The texts that a [PatchError] can point into. A script in an update clause is in the query.
const (
	InQuery    PatchPart = "query"
	InScript   PatchPart = "script"
	InCommands PatchPart = "commands"
)

// PatchError is a patch that does not compile, or fails on a document. It matches [ErrInvalid], or
// [ErrConcurrency] if it is a failed check of a previous value.
type PatchError struct {
	// ID is empty for a patch that does not compile.
	ID string
	In PatchPart
	// Position is zero if the fault has no place in the text.
	Position    Position
	Message     string
	Concurrency bool
}

func (e *PatchError) Error() string {
	text := e.Message
	if e.Position.Line > 0 {
		text = fmt.Sprintf("%s %s: %s", e.In, e.Position, text)
	}
	if e.ID != "" {
		text = fmt.Sprintf("document %q: %s", e.ID, text)
	}
	return text
}

// Unwrap returns its kind.
func (e *PatchError) Unwrap() error {
	if e.Concurrency {
		return ErrConcurrency
	}
	return ErrInvalid
}

// MigrateRequest is a folder of patch files.
type MigrateRequest struct {
	Files []MigrationFile
	// DryRun tries each pending file on the database as it is, without those before it.
	DryRun   bool
	Progress ProgressFunc `json:"-"`
}

// MigrationFile is a patch as docs/patches.md describes it. Name is its identity, and ignores case.
type MigrationFile struct {
	Name, Text string
}

// MigrationState says what became of a file.
type MigrationState string

// The states of a migration.
const (
	MigrationAppliedBefore MigrationState = "applied before"
	MigrationApplied       MigrationState = "applied"
	MigrationPending       MigrationState = "pending"
	MigrationFailed        MigrationState = "failed"
)

// Migration reports on one file.
type Migration struct {
	Name  string
	State MigrationState
	// Time is when it was begun, and zero while it is pending.
	Time time.Time
	// Result has only its Operation for a file that was applied before.
	Result PatchResult
}
