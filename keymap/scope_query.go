package keymap

// Results is for the rows of a query.
const Results Scope = "Query results"

// The actions of [Results].
const (
	ResultsView ID = "results.view"
	ResultsEdit ID = "results.edit"
)

var resultsSection = section{
	scope:     Results,
	alongside: []Scope{Global, List, Tree},
	rows: []row{
		{ResultsView, keys{"v"}, "grid/JSON", "Show the rows as a grid or as JSON."},
		{ResultsEdit, keys{"e", "i"}, "edit query", "Go back to the query's text."},
	},
}
