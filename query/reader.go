package query

import "corvid/api"

// IndexSource is a [Source] that has indexes and transformers too. Without one, every query is a scan.
type IndexSource interface {
	Source
	// Indexes lists those that can answer queries.
	Indexes() []IndexInfo
	// OpenIndex fails with [api.ErrNotFound], or with [api.ErrInvalid] for a faulty one. The reader
	// lasts as long as the source, and may be newer than it.
	OpenIndex(name string) (IndexReader, error)
	// Wish is told what a query had to scan for. It must not block.
	Wish(Wish)
	// Transformer returns a transformer's text.
	Transformer(name string) (string, error)

	// LastEtag is the etag of the latest write that the source sees.
	LastEtag() api.Etag
	// At visits those of a collection's documents that have the given etags, in that order.
	At(collection string, etags []api.Etag) Part
	// ScanAfter is Scan for the documents written after an etag.
	ScanAfter(collection string, after api.Etag) ([]Part, error)
}

// IndexInfo describes an index to the planner.
type IndexInfo struct {
	Name    string
	Program *IndexProgram
}

// Ref names the entries of one document by the etag that it had, or those of one reduce group by a
// number of the index's own. It is never zero.
type Ref = api.Etag

// IndexReader is one snapshot of an index. It is safe for concurrent use.
//
// It gives an entry as a [Doc] whose Body is the entry, Etag its [Ref], and ID its document's id,
// which is empty for a result of reduce.
type IndexReader interface {
	State() ReaderState
	// Scan returns every entry, in the order of refs. The entries of one ref are in one part.
	Scan() ([]Part, error)
	// At visits the entries of the given refs, in that order, and passes over unknown ones.
	At(refs []Ref) Part
	// Keys visits a field's keys from [Worker.Keys] with from <= key < to, until yield returns false.
	// Equal keys are in the order of refs; backward reverses all of it. A nil bound is none.
	// The key is valid only during the call.
	Keys(field string, from, to []byte, backward bool, yield func(key []byte, ref Ref) bool) error
	// Search finds the refs whose search field has any, or all, of the words, best first. A positive
	// limit keeps only the best.
	Search(field string, words []Word, all bool, limit int) ([]Hit, error)
}

// ReaderState is what an index had taken in when its snapshot was made.
type ReaderState struct {
	IndexInfo
	// Etag says that every write up to it is in the index, and none after it.
	Etag            api.Etag
	Stale           bool
	Entries, Errors int
}

// Word is one analysed word of a search. The index holds the words of [Worker.Words] as they are.
type Word struct {
	Text string
	// AnyStart and AnyEnd stand for a * before and after it.
	AnyStart, AnyEnd bool
}

// Hit is a match of a search.
type Hit struct {
	Ref   Ref
	Score float64
}
