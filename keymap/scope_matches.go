package keymap

// Matches goes before every other scope while the JSON view shows a search's matches.
const Matches Scope = "After a search"

// The actions of [Matches].
const (
	MatchNext     ID = "matches.next"
	MatchPrevious ID = "matches.previous"
	MatchClear    ID = "matches.clear"
)

var matchesSection = section{
	scope:     Matches,
	alongside: []Scope{Global, List, Tree},
	shadows:   []ID{Back},
	rows: []row{
		{MatchNext, keys{"n"}, "next", "Go to the next match."},
		{MatchPrevious, keys{"N"}, "previous", "Go to the previous match."},
		{MatchClear, keys{"esc"}, "clear", "End the search."},
	},
}
