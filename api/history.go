package api

import "time"

// Version describes one version of a document, without its content.
type Version struct {
	// Etag identifies the version.
	Etag         Etag
	ChangeVector ChangeVector
	LastModified time.Time
	// Size is the length of the body.
	Size    int
	Current bool
	Deleted bool
	// Imported marks a revision that came in an export file. Retention leaves it alone.
	Imported bool
	// Operation wrote this version. Description is that operation's, while it is remembered.
	Operation   OperationID
	Description string
}

// VersionRestore is [Historian.RestoreVersion] as a [Command].
type VersionRestore struct {
	ID     string
	Etag   Etag
	Expect Expectation
}

func (VersionRestore) command() {}

// Retention bounds history. A version goes when either bound is passed.
type Retention struct {
	// Versions is how many earlier versions each document keeps, from 1 to [MaxRetainedVersions].
	Versions int
	// Age is how long a version is kept after it was replaced, and an operation after it ran.
	// Zero means for ever.
	Age time.Duration
}

// OperationID numbers the operations of one database, from 1.
type OperationID uint64

// OperationKind says what sort of work an operation was.
type OperationKind string

// The kinds of operation.
const (
	OperationPut        OperationKind = "put"
	OperationDelete     OperationKind = "delete"
	OperationBatch      OperationKind = "batch"
	OperationAttachment OperationKind = "attachment"
	OperationRestore    OperationKind = "restore"
	OperationImport     OperationKind = "import"
	OperationPatch      OperationKind = "patch"
	OperationMigration  OperationKind = "migration"
	OperationResolve    OperationKind = "resolve"
	OperationUndo       OperationKind = "undo"
)

// Operation is a group of writes that is taken back as a whole.
type Operation struct {
	ID          OperationID
	Kind        OperationKind
	Description string
	Time        time.Time
	// Documents counts the document writes.
	Documents int
	// Unfinished marks work in several transactions that is running, failed or was cancelled.
	Unfinished bool
	// Resumable marks an unfinished patch that [Patcher.ResumePatch] can go on with.
	Resumable bool
	// UndoneBy is the operation that took this one back, or zero.
	UndoneBy OperationID
}

// UndoRequest names an operation to take back.
type UndoRequest struct {
	// Operation of zero means the latest that is neither an undo nor undone, so that repeated
	// requests walk back in time. Undoing an undo, by its id, redoes.
	Operation OperationID
	// DryRun writes nothing and fills [UndoResult.Samples].
	DryRun   bool
	Progress ProgressFunc `json:"-"`
}

// UndoResult says what an undo did, or would do.
type UndoResult struct {
	// Undone is the operation that was taken back.
	Undone Operation
	// Operation is the undo itself. It is zero if nothing was written.
	Operation OperationID
	// Restored counts the documents that got an earlier version back; Removed, those that the
	// operation had created.
	Restored, Removed int
	// SkippedCount counts the documents left alone, and Skipped lists the first thousand.
	SkippedCount int
	Skipped      []Skipped
	// Samples shows the first few changes of a dry run.
	Samples []DocumentChange
}

// Skipped is a document that an operation left alone.
type Skipped struct {
	ID     string
	Reason string
}

// DocumentChange is a document before and after a change. Nil stands for no document.
type DocumentChange struct {
	ID            string
	Before, After *Document
}
