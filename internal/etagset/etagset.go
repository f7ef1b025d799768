// Package etagset remembers which documents have been seen, in a bit for each.
package etagset

import "corvid/api"

const wordsPerPage, etagsPerPage = 512, 512 * 64

// Set has a page for each stretch of etags that it has any of.
type Set map[api.Etag]*[wordsPerPage]uint64

// Add reports whether the etag is new.
func (s Set) Add(etag api.Etag) bool {
	page := s[etag/etagsPerPage]
	if page == nil {
		page = new([wordsPerPage]uint64)
		s[etag/etagsPerPage] = page
	}
	word, bit := placeOf(etag)
	isNew := page[word]&bit == 0
	page[word] |= bit
	return isNew
}

// Has reports whether the etag was added.
func (s Set) Has(etag api.Etag) bool {
	page := s[etag/etagsPerPage]
	word, bit := placeOf(etag)
	return page != nil && page[word]&bit != 0
}

func placeOf(etag api.Etag) (word int, bit uint64) {
	return int(etag % etagsPerPage / 64), 1 << (etag % 64)
}
