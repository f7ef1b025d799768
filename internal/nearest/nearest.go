// Package nearest finds the name that a mistyped one was meant to be.
package nearest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Hint returns the end of a message that offers the nearest name, or "" if none is near.
func Hint(name string, candidates []string) string {
	const longestCompared = 200
	if len(name) > longestCompared {
		return ""
	}
	lower := strings.ToLower(name)
	best, least := "", max(2, len(name)/3)+1
	slices.Sort(candidates)
	for _, candidate := range candidates {
		if len(candidate) > longestCompared {
			continue
		}
		distance := levenshtein.ComputeDistance(lower, strings.ToLower(candidate))
		// Replacing a whole word is no correction, unless the word is one letter.
		if distance < least && (distance < len(name) || len(name)+len(candidate) == 2) {
			best, least = candidate, distance
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}
