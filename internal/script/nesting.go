package script

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/dop251/goja/ast"

	"corvid/api"
)

var tooDeep = fmt.Sprintf("the script is nested deeper than the limit of %d", api.MaxQueryDepth)

// gojaTooDeep is how the parser refuses text that is far past our limit.
const gojaTooDeep = "Maximum nesting depth exceeded"

// bracketPastLimit finds the first bracket of text[from:to] that is nested too deep, or gives -1.
// The tree keeps no parentheses, but tells which text is a literal.
func bracketPastLimit(tree *ast.Program, from, to int) int {
	text := tree.File.Source()[:to]
	if strings.Count(text, "(")+strings.Count(text, "[")+strings.Count(text, "{") <= api.MaxQueryDepth {
		return -1
	}
	literals, depth := literalLengths(tree), 0
	through := func(at int, end string) int {
		inside, _, _ := strings.Cut(text[at:], end)
		return len(inside) + len(end)
	}
	for at := from; at < to; {
		switch c := text[at]; {
		case literals[at] > 0:
			at += literals[at]
			continue
		case strings.HasPrefix(text[at:], "//"):
			at += through(at, "\n") - 1
		case strings.HasPrefix(text[at:], "/*"):
			at += through(at+2, "*/") + 1
		case c == ')' || c == ']' || c == '}':
			depth--
		case c == '(' || c == '[' || c == '{':
			if depth++; depth > api.MaxQueryDepth {
				return at
			}
		}
		at++
	}
	return -1
}

// literalLengths is by offset.
func literalLengths(tree *ast.Program) map[int]int {
	lengths := map[int]int{}
	walker{enter: func(node ast.Node, _ int) bool {
		switch node := node.(type) {
		case *ast.StringLiteral:
			lengths[int(node.Idx)-tree.File.Base()] = len(node.Literal)
		case *ast.RegExpLiteral:
			lengths[int(node.Idx)-tree.File.Base()] = len(node.Literal)
		case *ast.TemplateLiteral:
			for _, part := range node.Elements {
				_, first := utf8.DecodeRuneInString(part.Literal) // goja places a part after its first character
				lengths[int(part.Idx)-tree.File.Base()-first] = len(part.Literal)
			}
		}
		return true
	}}.walk(tree)
	return lengths
}
