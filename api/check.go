package api

import "context"

// Checker looks for damage.
type Checker interface {
	// Check reads all that the database has stored, while other work goes on, and changes nothing.
	// If something is wrong, the report says what, and the error is [ErrDamaged].
	Check(ctx context.Context, req CheckRequest) (CheckReport, error)
}

// CheckRequest asks for a check.
type CheckRequest struct {
	// Progress counts a document once for itself, and once for each index.
	Progress ProgressFunc `json:"-"`
}

// CheckReport says what a check read, and what it found.
type CheckReport struct {
	Documents, Revisions, Attachments int
	// SizeBytes is the size of the files, and FreeBytes the part of it that holds nothing.
	SizeBytes, FreeBytes int64
	Indexes              []IndexCheck
	// Problems has the first fault of each file, with what to do about it.
	Problems []string
}

// IndexCheck is the part of a [CheckReport] about one index.
type IndexCheck struct {
	Name string
	// Documents counts those whose entries were made anew and compared.
	Documents, Entries int
	// Note says what could not be compared, and why. That is no fault.
	Note string `json:",omitempty"`
}
