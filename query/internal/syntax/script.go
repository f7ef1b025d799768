package syntax

// Script is a JavaScript expression, as RQL's projections have them.
type Script struct {
	// At is where Source starts in the text.
	At
	Source string
	// Functions are those of the query's `declare function` clauses, each from its word "function".
	Functions []Snippet
	// Names are the variables that Source may use, and Args their values.
	Names []string
	Args  []Expr
}

// Snippet is a piece of the text.
type Snippet struct {
	At
	Source string
}
