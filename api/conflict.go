package api

import (
	"context"
	"fmt"
	"time"
)

// Resolver shows and settles conflicts: versions of one document that were written on different
// nodes, neither knowing of the other.
//
// While a conflict is open, a [Reader] fails on its document with a [*ConflictError], and so do
// patches and changes to its attachments. Listings, queries and exports show its newest version that
// is not a delete, marked [Document.Conflicted]. A put or delete that expects nothing resolves it, as
// does one that expects [Conflict.Vector].
type Resolver interface {
	// Conflicts lists them by id.
	Conflicts(ctx context.Context, req ConflictsRequest) ([]ConflictSummary, error)
	// Conflict returns a document's, open or waiting for review, or fails with [ErrNotFound].
	Conflict(ctx context.Context, id string) (Conflict, error)
	// Resolve settles all of some conflicts or none, as one operation. Undoing that opens them again.
	Resolve(ctx context.Context, resolutions []Resolution) (BatchResult, error)
	// Policies lists the database's own first, and then those of collections by name.
	Policies(ctx context.Context) ([]Policy, error)
	// SetPolicy also applies it to the conflicts that are open.
	SetPolicy(ctx context.Context, policy Policy) error
}

// ConflictsRequest asks for a run of conflicts.
type ConflictsRequest struct {
	// Review lists those that a policy settled and nobody has looked at, in place of the open ones.
	Review bool
	// StartAfter skips the ids up to and including this one.
	StartAfter string
	// Limit of zero means no limit.
	Limit int
}

// ConflictSummary is a conflict without its contents.
type ConflictSummary struct {
	ID, Collection string
	Vector         ChangeVector
	// Nodes has each version's [ConflictVersion.Node].
	Nodes []string
	// Time is that of the newest version.
	Time      time.Time
	HasDelete bool
	SettledBy PolicyKind
}

// Conflict is the versions of one document that disagree.
type Conflict struct {
	ID string
	// Vector stands for all that is known of the document. It changes when a further version arrives.
	Vector ChangeVector
	// Versions are in the order of their nodes, the same on every node. One may be [Document.Deleted].
	Versions []ConflictVersion
	// Ancestor is the version that all of them came from. It is nil if there is none, or this node never had it.
	Ancestor *Document
	// SettledBy is empty while the conflict is open. Otherwise Current is the document as it is now, or its delete.
	SettledBy PolicyKind
	Current   *Document
}

// ConflictVersion is one side of a conflict. Its Etag finds it in the document's history.
type ConflictVersion struct {
	Document
	// Node is the tag of the node that wrote it.
	Node string
}

// ConflictError is a document that has no one version. It matches [ErrConflict] and [ErrConcurrency].
type ConflictError struct{ Conflict Conflict }

func (e *ConflictError) Error() string {
	return fmt.Sprintf("document %q is in conflict between %d versions: resolve that first", e.Conflict.ID, len(e.Conflict.Versions))
}

// Unwrap returns its kinds.
func (e *ConflictError) Unwrap() []error { return []error{ErrConflict, ErrConcurrency} }

// Resolution settles one conflict, by one of Take, Merge, JSON, Delete and Accept.
type Resolution struct {
	ID string
	// Vector, if set, is the [Conflict.Vector] that the choice was made for. Any other is [ErrConcurrency].
	Vector ChangeVector

	// Take is one of [Conflict.Versions], counted from 1.
	Take int
	// Merge combines the versions, and fails with [ErrConflict] where two changed one field.
	Merge bool
	// JSON is the whole document, as for a [Put]. Its attachments are Attachments, which must be
	// among those of the versions; nil keeps every one that any version has.
	JSON        []byte
	Attachments *[]Attachment
	Delete      bool
	// Accept ends the review of a settled conflict, and leaves the document as it is.
	Accept bool
}

// PolicyKind says what becomes of a new conflict.
type PolicyKind string

// The policies. What one does not settle stays open.
const (
	PolicyManual PolicyKind = "manual"
	// PolicyMerge settles it if the sides changed different fields.
	PolicyMerge PolicyKind = "merge"
	// PolicyLatest takes the newest version, even a delete.
	PolicyLatest PolicyKind = "latest"
	// PolicyScript asks [Policy.Script], or the function that the node was given in its place.
	PolicyScript PolicyKind = "script"
)

// Policy is that of a collection, or with an empty Collection of all that have none.
type Policy struct {
	Collection string
	// Kind is empty to remove a collection's own policy.
	Kind PolicyKind
	// Script is the body of a JavaScript function. It sees docs, ancestor, hasTombstone and
	// resolveToTombstone, and returns a document, that marker, or nothing to decline.
	Script string `json:",omitempty"`
	// OrLatest settles by [PolicyLatest] what the script declines.
	OrLatest bool `json:",omitempty"`
	// LastError is how the script last failed since the node started. A failure leaves the conflict open.
	LastError string `json:",omitempty"`
}

// ResolveFunc takes the place of a policy's script. It returns a resolution with Take, JSON or Delete,
// or false to decline. It runs inside a write, perhaps more than once: it must be quick, give the
// same answer on every node, and not call the database.
type ResolveFunc func(database string, conflict Conflict) (resolution Resolution, resolved bool)
