package script

// CompileResolver compiles the body of the function that settles a conflict. Its values are docs,
// ancestor, hasTombstone and resolveToTombstone, in that order.
func CompileResolver(body string) (*Expression, error) {
	const before = "(function(){"
	return CompileExpression(Snippet{Source: before + body + "\n})()", Offset: -len(before)}, nil,
		[]string{"docs", "ancestor", "hasTombstone", "resolveToTombstone"})
}
