package api

// LoadRequest asks for documents, and for those whose ids they hold.
type LoadRequest struct {
	IDs []string
	// Include has paths such as "Lines[].Product", or "Customer(customers/)" for ids stored without their prefix.
	Include []string
}

// Loaded answers a [LoadRequest].
type Loaded struct {
	// Documents are in the order asked. A missing one is nil.
	Documents []*Document
	// Included has each that exists once, by id. One in conflict is no error here, but [Document.Conflicted].
	Included []Document
}

// Collection is a collection's name and size.
type Collection struct {
	Name  string
	Count int
}

// Cursor is a place in a listing. It means something only to the backend that made it, with
// the same collection, filter and sort. It stays valid when its document changes or goes.
type Cursor string

// ListRequest asks for one page of a collection, in the order of writing unless Sort is set.
type ListRequest struct {
	// Collection ignores case. Empty or [AllDocuments] lists every document.
	Collection string
	Filter     Filter
	Sort       Sort
	// From is where the page starts, itself left out unless Inclusive is set.
	// Empty means the start, or with Backward the end.
	From      Cursor
	Inclusive bool
	// Backward takes the documents before From. The page is still in forward order.
	Backward bool
	Limit    int
	// MaxBodyBytes, if positive, abridges larger bodies to what a table row can show.
	MaxBodyBytes int
}

// Filter narrows a listing. Both parts apply when both are set.
type Filter struct {
	// Contains is text to find, without case, in the id or any value.
	Contains string
	// Where is a LINQ condition on the document's fields: `Freight > 100 && ShipTo.City == "Lyon"`.
	Where string
}

// Sort orders a listing.
type Sort struct {
	// Path leads to a field, one key for each level. [SortByID] sorts by id, with runs of
	// digits compared as numbers. Empty keeps the order of writing.
	Path       []string
	Descending bool
}

// SortByID is the only element of a [Sort.Path] that orders by id.
const SortByID = "@id"

// Page is a run of a listing.
type Page struct {
	Entries []Entry
	// Offset is the position of the first entry in the whole listing, from zero.
	Offset int
	// Total counts the whole listing.
	Total    int
	Warnings []Warning
}

// Entry is a document in a listing.
type Entry struct {
	Document
	Cursor Cursor
	// Size is the length of the stored body.
	Size int
	// Abridged says that Body is a summary for display, which must never be saved.
	Abridged bool
}

// PrefixRequest asks for the documents whose ids start with Prefix. All parts ignore case.
type PrefixRequest struct {
	Prefix string
	// Matches and Exclude test the rest of the id. They know * and ?, and | between alternatives.
	Matches, Exclude string
	// StartAfter skips the ids up to and including this one.
	StartAfter string
	Skip       int
	// Limit of zero means no limit.
	Limit int
}

// SinceRequest asks for what was written after an etag.
type SinceRequest struct {
	// Collection ignores case. Empty means every collection.
	Collection string
	After      Etag
	// Limit of zero means no limit.
	Limit int
}

// LatestRequest asks for the documents of a collection, the latest write first.
type LatestRequest struct {
	// Collection ignores case. Empty means every collection.
	Collection string
	Skip       int
	// Limit of zero means no limit.
	Limit int
}

// SampleRequest asks for documents that stand for a collection.
type SampleRequest struct {
	// Collection ignores case. Empty or [AllDocuments] means every document.
	Collection string
	// Limit is from 2 to 10,000.
	Limit int
}

// Check fails with [ErrInvalid] for a limit out of range.
func (r SampleRequest) Check() error {
	if r.Limit < 2 || r.Limit > 10_000 {
		return Errorf(ErrInvalid, "a sample has from 2 to 10,000 documents, not %d", r.Limit)
	}
	return nil
}

// MaxSampleBytes is the size of bodies at which a [Sample] takes no more.
const MaxSampleBytes = 16 << 20

// Sample answers a [SampleRequest].
type Sample struct {
	// Documents are in the order of writing. The oldest write is always among them, and so is
	// the latest, unless [MaxSampleBytes] comes first.
	Documents []Document
	// Total counts the whole collection.
	Total int
}
