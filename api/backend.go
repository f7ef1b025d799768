// Package api is the contract between Corvid's front ends (the studio, the commands) and
// whatever holds the data: plain types, errors, and one small interface per capability.
//
// Every method is safe for concurrent use. Returned values belong to the caller, except
// where a callback's comment says otherwise.
package api

import (
	"context"
	"io"
)

// DefaultDatabase names the database that always exists.
const DefaultDatabase = "main"

// Backend is a set of named databases.
type Backend interface {
	// Info describes the backend without touching it.
	Info() BackendInfo
	// Databases lists the database names in order.
	Databases(ctx context.Context) ([]string, error)
	// Database opens one database, or fails with [ErrNotFound]. Names ignore case.
	Database(ctx context.Context, name string) (Database, error)
	// CreateDatabase makes an empty database, or fails with [ErrExists].
	CreateDatabase(ctx context.Context, name string) error
	// DeleteDatabase removes a database for good. The default database comes back empty.
	DeleteDatabase(ctx context.Context, name string) error
	Restorer
	// Log returns the node's recent lines after the one with this number, oldest first, and waits while there are none.
	Log(ctx context.Context, after uint64) ([]LogLine, error)
	// Close ends running work and releases the databases.
	Close() error
}

// Database is everything that one database can do.
type Database interface {
	Name() string

	Reader
	Writer
	Lister
	IDGenerator
	Attachments
	Historian
	Reviser
	Undoer
	Patcher
	Querier
	Assistant
	Indexer
	Transformers
	Importer
	Exporter
	Backupper
	Replicator
	Resolver
	Watcher
	Statistician
	Checker
}

// Reader loads documents by id. Ids ignore case.
type Reader interface {
	// Get loads one document, or fails with [ErrNotFound].
	Get(ctx context.Context, id string) (Document, error)
	// GetMany loads documents as of one moment, in the order asked. A missing one is nil.
	GetMany(ctx context.Context, ids []string) ([]*Document, error)
	// GetIncluding is GetMany that also brings, as of the same moment, the documents that those refer to.
	GetIncluding(ctx context.Context, req LoadRequest) (Loaded, error)
}

// Writer changes documents. A write is on disk when its method returns, and is one
// operation that an [Undoer] can take back. A failed expectation is a [*ConcurrencyError].
type Writer interface {
	// Put stores one document.
	Put(ctx context.Context, put Put) (WriteResult, error)
	// Delete removes one document, or fails with [ErrNotFound].
	Delete(ctx context.Context, del Delete) (WriteResult, error)
	// Batch applies all of its commands or none. Deleting a missing document or attachment is no error here.
	Batch(ctx context.Context, batch Batch) (BatchResult, error)
}

// Lister walks through documents in order.
type Lister interface {
	// Collections lists the collections that hold documents, by name.
	Collections(ctx context.Context) ([]Collection, error)
	// List returns one page of a collection.
	List(ctx context.Context, req ListRequest) (Page, error)
	// ListByPrefix returns the documents whose ids start alike, in id order.
	ListByPrefix(ctx context.Context, req PrefixRequest) ([]Document, error)
	// ListSince returns the documents and deletes written after an etag, oldest first.
	ListSince(ctx context.Context, req SinceRequest) ([]Document, error)
	// ListLatest calls each with the documents as of one moment, the latest write first, and stops at its first error.
	ListLatest(ctx context.Context, req LatestRequest, each func(Document) error) error
	// Sample returns documents from all over a collection, at a cost that hardly grows with its size.
	Sample(ctx context.Context, req SampleRequest) (Sample, error)
}

// IDGenerator hands out the numbers from which clients build ids.
type IDGenerator interface {
	// NextHiLo reserves a range.
	NextHiLo(ctx context.Context, req HiLoRequest) (HiLoRange, error)
	// ReturnHiLo gives back the numbers after last, if high is still the latest range's end.
	ReturnHiLo(ctx context.Context, tag string, last, high int64) error
	// NextIdentity takes the next number of those that the id "prefix|" is given.
	NextIdentity(ctx context.Context, prefix string) (int64, error)
	// SeedIdentity makes last the latest number taken, and returns the latest. Only force lowers it.
	SeedIdentity(ctx context.Context, prefix string, last int64, force bool) (int64, error)
	// Identities gives the latest number taken for each prefix, in lower case and without its "|".
	Identities(ctx context.Context) (map[string]int64, error)
}

// Attachments streams the files attached to documents. [Document.Attachments] lists them.
type Attachments interface {
	// PutAttachment adds or replaces an attachment, which makes a new version of its document.
	PutAttachment(ctx context.Context, put AttachmentPut, content io.Reader) (WriteResult, error)
	// OpenAttachment starts to read an attachment, or fails with [ErrNotFound].
	OpenAttachment(ctx context.Context, id, name string) (Attachment, io.ReadCloser, error)
	// OpenAttachmentAt is OpenAttachment for the version of the document with this [Version.Etag].
	OpenAttachmentAt(ctx context.Context, id, name string, etag Etag) (Attachment, io.ReadCloser, error)
	// DeleteAttachment removes an attachment, or fails with [ErrNotFound].
	DeleteAttachment(ctx context.Context, del AttachmentDelete) (WriteResult, error)
}

// Historian keeps the replaced and deleted versions of documents.
type Historian interface {
	// History lists a document's versions, newest first, starting with the current one or
	// its delete. It fails with [ErrNotFound] for an id that has none.
	History(ctx context.Context, id string) ([]Version, error)
	// GetVersion loads the version with this [Version.Etag].
	GetVersion(ctx context.Context, id string, etag Etag) (Document, error)
	// RestoreVersion makes an earlier version current again, attachments included.
	RestoreVersion(ctx context.Context, id string, etag Etag, expect Expectation) (WriteResult, error)
	// PurgeHistory erases a document's earlier versions for good, and counts them.
	PurgeHistory(ctx context.Context, id string) (int, error)
	// Retention says how much history is kept.
	Retention(ctx context.Context) (Retention, error)
	// SetRetention changes that, and erases what no longer fits.
	SetRetention(ctx context.Context, retention Retention) error
}

// Undoer takes back operations.
type Undoer interface {
	// Operations lists up to limit operations, newest first.
	Operations(ctx context.Context, limit int) ([]Operation, error)
	// Undo takes one back. Documents that have changed since are left alone and reported.
	Undo(ctx context.Context, req UndoRequest) (UndoResult, error)
}

// Querier answers queries.
type Querier interface {
	// Query calls each with every row in order, and stops at its first error. The row's
	// bytes are valid only during the call. Bad query text is a [*SyntaxError].
	Query(ctx context.Context, req QueryRequest, each func(Row) error) (QueryResult, error)
}

// Importer loads export files.
type Importer interface {
	// Import detects the format of r and stores what it holds, as one operation.
	// After an error the report says what was stored before it.
	Import(ctx context.Context, r io.Reader, req ImportRequest) (ImportReport, error)
}

// Watcher follows changes as they happen.
type Watcher interface {
	// Watch delivers the changes committed after it returns, until ctx ends or the database
	// closes; then the channel closes. A slow reader never holds up a writer: it gets fewer,
	// larger deliveries, and past a bound one with [Changes.Overflow] set.
	Watch(ctx context.Context) (<-chan Changes, error)
}

// Statistician counts what a database holds.
type Statistician interface {
	Stats(ctx context.Context) (Stats, error)
}
