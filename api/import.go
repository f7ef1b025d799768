package api

// ImportRequest says how to treat what a file does not say itself.
type ImportRequest struct {
	// Name is the file's name, for messages and the list of operations.
	Name string
	// Collection takes the documents that name none. By default it is made from Name.
	Collection string
	// IDField is the field that holds each document's id, where @metadata has none.
	IDField  string
	Progress ProgressFunc
}

// ImportReport says what an import stored and what it left out.
type ImportReport struct {
	// Format names the kind of file, such as "RavenDB export (gzip)".
	Format string
	// Documents counts the documents read. Of those, Replaced took the place of a different
	// version and Unchanged were already there as they are.
	Documents, Replaced, Unchanged int
	// Collections counts the documents read by collection.
	Collections map[string]int
	// Deleted counts the documents that the file's tombstones removed.
	Deleted                            int
	Attachments, Revisions, Identities int
	// Indexes and Transformers count the definitions kept. Faulty has those of them that cannot be used.
	Indexes, Transformers int
	Faulty                []FaultyDefinition
	// LeftOut counts by kind what the file holds and the database does not take.
	LeftOut []LeftOut
	// Operation is what to undo to take the import back. It is zero if nothing was written.
	Operation OperationID
}

// LeftOut counts one kind of entry that an import did not store.
type LeftOut struct {
	Kind  string
	Count int
}

// FaultyDefinition is an imported index or transformer that does not compile.
type FaultyDefinition struct {
	Name, Reason string
}
