package api

// Stats counts what a database holds. Every count is kept, not computed.
type Stats struct {
	Documents int
	// Collections maps each collection that has documents to their number.
	Collections map[string]int
	// Attachments counts those of current documents.
	Attachments int
	// AttachmentContents counts what is stored for them and for earlier versions, where equal contents are stored once.
	AttachmentContents int
	// Revisions counts the earlier versions in history, and KeptRevisions those versions that a [Reviser] lists.
	Revisions, KeptRevisions int

	Tombstones int
	// Conflicts counts the open ones, and Reviews those that a policy settled and nobody has looked at.
	Conflicts int
	Reviews   int `json:",omitempty"`
	Indexes   []IndexStats
	// Indexed counts the writes that indexes have taken in since the database was opened, once for each index. RavenDB gives zero.
	Indexed int64 `json:",omitempty"`
	// IndexingPaused says that all indexes were paused at once, and that new ones start so.
	IndexingPaused bool `json:",omitempty"`

	LastEtag     Etag
	DatabaseID   string
	ChangeVector ChangeVector
	// SizeBytes is the storage in use.
	SizeBytes int64
}
