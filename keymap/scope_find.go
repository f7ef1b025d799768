package keymap

// Find goes before every other scope while a find box takes text.
const Find Scope = "Find box"

// The actions of [Find].
const (
	FindAccept   ID = "find.accept"
	FindNext     ID = "find.next"
	FindPrevious ID = "find.previous"
	FindCancel   ID = "find.cancel"
)

var findSection = section{
	scope:     Find,
	alongside: []Scope{Global},
	shadows:   []ID{Back},
	rows: []row{
		{FindAccept, keys{"enter"}, "done", "Close the box and stay on the match."},
		{FindNext, keys{"down", "ctrl+f", "f3"}, "next", "Go to the next match."},
		{FindPrevious, keys{"up"}, "previous", "Go to the previous match."},
		{FindCancel, keys{"esc"}, "close", "End the search."},
	},
}
