package api

import (
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// CollectionOfID guesses a collection from an id's prefix: "users/1" and "users|" are in
// "Users". It returns "" for an id without a prefix.
func CollectionOfID(id string) string {
	end := strings.IndexAny(id, "/|")
	if end <= 0 || id[0] == '@' {
		return ""
	}
	first, size := utf8.DecodeRuneInString(id)
	return string(unicode.ToUpper(first)) + id[size:end]
}

// IDPrefix gives the prefix of a collection's generated ids, without a separator: "Users"
// gives "users", while a name with capitals inside, such as "LineItems", stays as it is.
func IDPrefix(collection string) string {
	_, size := utf8.DecodeRuneInString(collection)
	if strings.IndexFunc(collection[size:], unicode.IsUpper) >= 0 {
		return collection
	}
	return strings.ToLower(collection)
}

// HiLoRequest asks for a range of numbers. The Last fields repeat the caller's previous
// range, if any: ranges grow for a caller that uses them up quickly.
type HiLoRequest struct {
	// Tag is the id prefix without its separator, such as "users".
	Tag         string
	LastSize    int64
	LastRangeAt time.Time
	LastHigh    int64
}

// HiLoRange reserves Low to High, both included. An id is the tag, a separator, a number,
// a dash and NodeTag: "users/1-A".
type HiLoRange struct {
	Low, High int64
	NodeTag   string
	At        time.Time
}
