package api

import "fmt"

// ImportRequest says how to treat what a file does not say itself.
type ImportRequest struct {
	// Name is the file's name, for messages and the list of operations.
	Name string
	// Collection takes the documents that name none. By default it is made from Name.
	Collection string
	// IDField is the field that holds each document's id, where @metadata has none.
	IDField string

	// Parts and OnlyCollections, if set, pass over the rest of the file. The latter goes by the collections that the file names.
	Parts           DumpParts `json:",omitempty"`
	OnlyCollections []string  `json:",omitempty"`

	// SkipBadRows passes over the rows and documents that cannot be read or stored, instead of stopping
	// at the first with a [*RowError].
	SkipBadRows bool
	// Preview, if positive, stores nothing, reads about that many documents, and fills [ImportReport.Samples].
	Preview int

	// The rest settles what a file leaves open. Empty means that it is detected.

	// Encoding is a name such as "windows-1252".
	Encoding string
	// Delimiter is CSV's, and Decimal "." or ",".
	Delimiter, Decimal string
	// HeaderLine counts from one.
	HeaderLine int
	// TextColumns stay text whatever they look like.
	TextColumns []string

	Progress ProgressFunc `json:"-"`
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
	// BadRowCount counts the rows that were skipped, and BadRows lists the first hundred.
	BadRowCount int
	BadRows     []RowError
	// Notes tell of guesses that were made, such as a code page.
	Notes []string
	// Samples are the first documents of a preview, as they would be stored.
	Samples []Document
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

// RowError is one row or document of a file that cannot be read or stored, and that
// [ImportRequest.SkipBadRows] would pass over. It matches [ErrInvalid].
type RowError struct {
	// Position has no Column where the whole row is at fault.
	Position Position
	Message  string
}

func (e *RowError) Error() string {
	if e.Position.Column == 0 {
		return fmt.Sprintf("line %d: %s", e.Position.Line, e.Message)
	}
	return e.Position.String() + ": " + e.Message
}

// Unwrap returns [ErrInvalid].
func (e *RowError) Unwrap() error { return ErrInvalid }
