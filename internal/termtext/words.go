package termtext

import (
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
)

type integer interface {
	~int | ~int32 | ~int64 | ~uint32 | ~uint64
}

// Count groups the digits of n: "1,051".
func Count[N integer](n N) string { return humanize.Comma(int64(n)) }

// Plural counts a noun that is given in the singular: "1 document", "1,051 documents", "2 entries".
func Plural[N integer](n N, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "index"):
		// The library prefers "indices", which no database says.
		noun += "es"
	default:
		noun = english.PluralWord(2, noun, "")
	}
	return Count(n) + " " + noun
}

// Bytes gives a size in decimal units: "830 B", "1.1 kB".
func Bytes[N integer](n N) string { return humanize.Bytes(uint64(max(n, 0))) }

// Ago says how long before now something happened: "just now", "2 min ago". Beyond a month it
// gives the date.
func Ago(then, now time.Time) string {
	const day = 24 * time.Hour
	switch age := now.Sub(then); {
	case age < -time.Minute || age >= 31*day:
		return then.In(now.Location()).Format("2 Jan 2006")
	case age < time.Minute:
		return "just now"
	case age < time.Hour:
		return Count(age/time.Minute) + " min ago"
	case age < day:
		return Count(age/time.Hour) + " h ago"
	default:
		return Plural(age/day, "day") + " ago"
	}
}
