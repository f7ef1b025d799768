package words

import (
	"slices"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// longestFuzzy bounds the square cost of comparing two texts. Longer ones resemble only themselves.
const longestFuzzy = 4096

// Resembles is Lucene's fuzzy match: one less the edits per character of the shorter text is above least.
func Resembles(a, b string, least float64) bool {
	lengthA, lengthB := utf8.RuneCountInString(a), utf8.RuneCountInString(b)
	shorter, longer := min(lengthA, lengthB), max(lengthA, lengthB)
	enough := func(edits int) bool { return 1-float64(edits)/float64(shorter) > least }
	return a == b || shorter > 0 && longer <= longestFuzzy && enough(longer-shorter) && enough(levenshtein.ComputeDistance(a, b))
}

// Near is Lucene's sloppy phrase: the wanted words are in the text, and stand side by side in their
// order after a shift of at most moves places between any two.
func Near(text, wanted []string, moves int) bool {
	// places has, for each wanted word, where the phrase would start by each of its occurrences.
	places := make([][]int, len(wanted))
	for i, word := range wanted {
		for at, found := range text {
			if found == word {
				places[i] = append(places[i], at-i)
			}
		}
		if places[i] == nil {
			return false
		}
	}
	fitsFrom := func(start int) bool {
		taken := make([]int, 0, len(wanted))
		for i, starts := range places {
			next, _ := slices.BinarySearch(starts, start)
			// A word that is wanted twice must be there twice.
			for next < len(starts) && slices.Contains(taken, starts[next]+i) {
				next++
			}
			if next == len(starts) || starts[next]-start > moves {
				return false
			}
			taken = append(taken, starts[next]+i)
		}
		return true
	}
	return slices.ContainsFunc(places, func(starts []int) bool { return slices.ContainsFunc(starts, fitsFrom) })
}
