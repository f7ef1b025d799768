package keymap

// Rows is for what a query or an index's test run gives.
const Rows Scope = "Rows"

// RowsView is the one action of [Rows].
const RowsView ID = "rows.view"

var rowsSection = section{
	scope:     Rows,
	alongside: []Scope{Global, List, Tree},
	rows: []row{
		{RowsView, keys{"v"}, "grid/JSON", "Show the rows as a grid or as JSON."},
	},
}
