package keymap

// List is for anything with rows and a cursor.
const List Scope = "Lists, grids and trees"

// The actions of [List].
const (
	ListUp       ID = "list.up"
	ListDown     ID = "list.down"
	ListLeft     ID = "list.left"
	ListRight    ID = "list.right"
	ListTop      ID = "list.top"
	ListBottom   ID = "list.bottom"
	ListPageUp   ID = "list.page-up"
	ListPageDown ID = "list.page-down"
	ListFilter   ID = "list.filter"
	ListMark     ID = "list.mark"
	ListOpen     ID = "list.open"
	ListCopy     ID = "list.copy"
)

var listSection = section{
	scope:     List,
	alongside: []Scope{Global},
	rows: []row{
		{ListUp, keys{"up", "k"}, "up", "Move up."},
		{ListDown, keys{"down", "j"}, "down", "Move down."},
		{ListLeft, keys{"left", "h"}, "left", "Move left; in a tree, fold or go to the parent."},
		{ListRight, keys{"right", "l"}, "right", "Move right; in a tree, unfold."},
		{ListTop, keys{"g", "home"}, "top", "Go to the first row."},
		{ListBottom, keys{"G", "end"}, "bottom", "Go to the last row."},
		{ListPageUp, keys{"pgup", "ctrl+u"}, "page up", "Move up a page."},
		{ListPageDown, keys{"pgdown", "ctrl+d"}, "page down", "Move down a page."},
		{ListFilter, keys{"/"}, "filter", "Filter the rows."},
		{ListMark, keys{"space"}, "mark", "Mark the row, or unmark it."},
		{ListOpen, keys{"enter"}, "open", "Open the row."},
		{ListCopy, keys{"y"}, "copy", "Copy what is under the cursor."},
	},
}
