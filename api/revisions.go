package api

import (
	"context"
	"time"
)

// Reviser reads revisions, which are the versions that are kept on purpose: by a [RevisionRule], by
// [KeepRevision], or because they came in an import. They are a part of history that [Retention] leaves
// alone. The current version, or a delete, can be one.
type Reviser interface {
	// Revisions lists a document's, newest first. An unknown id has none.
	Revisions(ctx context.Context, req RevisionsRequest) (RevisionPage, error)
	// GetRevisions finds revisions of any documents, in the order asked. A missing one is nil.
	GetRevisions(ctx context.Context, vectors []ChangeVector) ([]*Document, error)
	// ListDeleted returns the tombstones of the documents that have something to restore, latest first.
	ListDeleted(ctx context.Context, req DeletedRequest) ([]Document, error)
	// RevisionRules lists the rules in the order they were set.
	RevisionRules(ctx context.Context) ([]RevisionRule, error)
	// SetRevisionRules replaces all rules. They apply to each document from its next write.
	SetRevisionRules(ctx context.Context, rules []RevisionRule) error
}

// RevisionRule makes a revision of every version written to a collection. A revision that it lets go of
// is an ordinary earlier version again.
type RevisionRule struct {
	// Collection ignores case. Empty stands for those that have no rule of their own.
	Collection string `json:",omitempty"`
	// Off makes no new revisions, and leaves the existing ones.
	Off bool `json:",omitempty"`
	// The latest Count revisions stay, and so do those younger than Age. With neither set, all stay.
	Count int           `json:",omitempty"`
	Age   time.Duration `json:",omitempty"`
	// DropOnDelete lets go of all of a document's revisions when it is deleted.
	DropOnDelete bool `json:",omitempty"`
}

// KeepRevision is a [Command] that makes a revision of a document as it is, without writing a new
// version. It fails with [ErrNotFound]. Its [WriteResult.Existed] says that the version was one already.
type KeepRevision struct{ ID string }

func (KeepRevision) command() {}

// RevisionsRequest asks for some of one document's revisions.
type RevisionsRequest struct {
	ID string
	// Until, if set, leaves out those that were written later.
	Until time.Time
	Skip  int
	// Limit of zero means no limit.
	Limit int
}

// RevisionPage is a run of revisions.
type RevisionPage struct {
	Revisions []Document
	// Total counts all of the document's.
	Total int
}

// DeletedRequest asks for a run of deleted documents.
type DeletedRequest struct {
	// Collection ignores case. Empty means every collection.
	Collection string
	// WithRevisions leaves out the documents that have only ordinary history.
	WithRevisions bool
	// Before, if set, starts below the delete that has this etag.
	Before Etag
	Skip   int
	// Limit of zero means no limit.
	Limit int
}
