package keymap

// The scopes of the Query pane. Each action of [Query] has a key for use while typing, and a
// letter for terminals that send no alt.
const (
	Query   Scope = "Query"
	Results Scope = "Query results"
)

// The actions of the Query pane.
const (
	QueryBrowse      ID = "query.browse"
	QueryExplain     ID = "query.explain"
	QueryWait        ID = "query.wait"
	QueryMakeIndex   ID = "query.make-index"
	QueryPatch       ID = "query.patch"
	QueryLanguage    ID = "query.language"
	QueryTransformer ID = "query.transformer"
	QueryExport      ID = "query.export"

	ResultsEdit     ID = "results.edit"
	ResultsIncluded ID = "results.included"
)

var querySection = section{
	scope:     Query,
	alongside: []Scope{Global, Editor, Completion, List, Tree, Rows, Results},
	rows: []row{
		{QueryBrowse, keys{"o", "ctrl+o"}, "history", "Open a saved query, or one that ran earlier."},
		{QueryExplain, keys{"x", "alt+x"}, "explain", "Show how the query is answered, and the same query in RQL."},
		{QueryWait, keys{"w", "alt+w"}, "wait", "Wait for the stale index, and run the query again."},
		{QueryMakeIndex, keys{"I", "alt+i"}, "make index", "Draft an index that would serve the query."},
		{QueryPatch, keys{"P", "alt+p"}, "patch", "Start a patch of the query's matches."},
		{QueryLanguage, keys{"L", "alt+l"}, "Lucene", "Write Lucene against an index, or go back to LINQ and RQL."},
		{QueryTransformer, keys{"t", "alt+t"}, "transformer", "Choose a transformer for the rows."},
		{QueryExport, keys{"X", "alt+e"}, "export", "Export all of the query's rows to a file."},
	},
}

var resultsSection = section{
	scope:     Results,
	alongside: []Scope{Global, List, Tree, Rows},
	rows: []row{
		{ResultsEdit, keys{"e", "i"}, "edit query", "Go back to the query's text."},
		{ResultsIncluded, keys{"r"}, "show included", "Show the documents that the query included, or its rows again."},
	},
}
