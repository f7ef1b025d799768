package keymap

// Diff is for a comparison of two documents, which scrolls with the keys of [List].
const Diff Scope = "Diffs"

// The actions of [Diff].
const (
	DiffNext     ID = "diff.next"
	DiffPrevious ID = "diff.previous"
	DiffExpand   ID = "diff.expand"
)

var diffSection = section{
	scope:     Diff,
	alongside: []Scope{Global, List},
	shadows:   []ID{ListMark},
	rows: []row{
		{DiffNext, keys{"]"}, "next change", "Go to the next change."},
		{DiffPrevious, keys{"["}, "previous change", "Go to the previous change."},
		{DiffExpand, keys{"space"}, "unchanged", "Show or hide the unchanged lines."},
	},
}
