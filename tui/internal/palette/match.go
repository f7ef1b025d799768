package palette

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sahilm/fuzzy"
)

// closeness is how well typed words fit an entry. Lower is better.
type closeness int

const (
	wholeName closeness = iota
	startOfName
	inName
	inPlace
	inHelp
	// outOfReach is the best that a [Entry.Remote] one gets.
	outOfReach
	scattered
)

// match is an entry that fits.
type match struct {
	*Entry
	closeness closeness
	// score orders scattered matches, and marks are the offsets of the matched letters in the name.
	score int
	marks []int
}

// find lists the entries that fit every typed word, best first. With none, it leaves out what is remote.
func find(entries []Entry, typed string) (found []match) {
	words := strings.Fields(strings.ToLower(typed))
	for i := range entries {
		if m, fits := fit(&entries[i], words); fits && (len(words) > 0 || !m.Remote) {
			found = append(found, m)
		}
	}
	if len(words) == 0 {
		return found
	}
	slices.SortStableFunc(found, func(a, b match) int {
		return cmp.Or(cmp.Compare(a.rank(), b.rank()), cmp.Compare(a.closeness, b.closeness), cmp.Compare(b.score, a.score))
	})
	return found
}

func (m match) rank() closeness {
	switch {
	case !m.Remote:
		return m.closeness
	case m.closeness == scattered:
		return scattered + 1
	}
	return max(m.closeness, outOfReach)
}

func fit(e *Entry, words []string) (m match, fits bool) {
	m.Entry = e
	name := strings.ToLower(e.Name)
	switch phrase := strings.Join(words, " "); {
	case name == phrase:
		m.closeness = wholeName
	case strings.HasPrefix(name, phrase):
		m.closeness = startOfName
	default:
		m.closeness = inName
	}
	for _, word := range words {
		if at := strings.Index(name, word); at >= 0 {
			for i := 0; i < len(word) && len(name) == len(e.Name); i++ {
				m.marks = append(m.marks, at+i)
			}
		} else if startsAWord(e.Place, word) {
			m.closeness = max(m.closeness, inPlace)
		} else if startsAWord(e.Help, word) {
			m.closeness = max(m.closeness, inHelp)
		} else if loose := fuzzy.Find(word, spellings(e, word)); len(loose) > 0 {
			m.closeness, m.score = scattered, m.score+loose[0].Score
			if loose[0].Index < 2 {
				m.marks = append(m.marks, loose[0].MatchedIndexes...)
			}
		} else {
			return m, false
		}
	}
	return m, true
}

// spellings are what a word's letters may be scattered over. A few letters would be found in any name with its place.
func spellings(e *Entry, word string) []string {
	const telling = 5
	if len(word) < telling {
		return []string{e.Name}
	}
	return []string{e.Name, e.Name + " " + e.Place, e.Place + " " + e.Name}
}

func startsAWord(text, word string) bool {
	return strings.Contains(" "+strings.ToLower(text), " "+word)
}
