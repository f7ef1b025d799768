package api

// Change is one committed write.
type Change struct {
	ID           string
	Collection   string
	Etag         Etag
	ChangeVector ChangeVector
	Deleted      bool
	// Conflicted says that the document now has versions that disagree.
	Conflicted bool `json:",omitempty"`
}

// Changes is one delivery of a [Watcher], oldest first.
type Changes struct {
	Documents []Change
	// Overflow says that changes were dropped because there were too many: reload, or catch up
	// with [Lister.ListSince].
	Overflow bool
}
