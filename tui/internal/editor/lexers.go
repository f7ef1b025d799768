package editor

import "github.com/alecthomas/chroma/v2"

// These lexers stand in for chroma's own, which lose their way in a single line or in half-typed
// text, and whose package reads some 250 definitions at the start of every command.
var lexers = map[Language]chroma.Lexer{
	JSON: newLexer(
		rule(`(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[\w$@]+)(?=\s*:)`, chroma.NameTag),
		rule(chroma.Words(``, `\b`, "true", "false"), chroma.KeywordConstant),
		rule(`null\b`, chroma.NameConstant),
		rule(`-(?=\d)`, chroma.LiteralNumber),
	),
	LINQ: newLexer(
		rule(`@"(?:""|[^"])*"?`, chroma.LiteralString),
		rule(`(?<!\.)`+chroma.Words(``, `\b`,
			"from", "in", "where", "select", "orderby", "ascending", "descending", "group", "by", "into", "let",
			"join", "on", "equals", "new", "is", "as", "true", "false", "null",
			"string", "int", "long", "double", "decimal", "bool",
		), chroma.Keyword),
		rule(`[$@]\w+`, chroma.NameTag),
		callRule,
	),
	RQL: newLexer(
		rule(`(?i)(?<!\.)(?:order|group)(?=\s+by\b)`, chroma.Keyword),
		rule(`(?i)(?<!\.)`+chroma.Words(``, `\b`,
			"from", "index", "as", "where", "by", "asc", "desc", "load", "select", "distinct", "include", "filter",
			"limit", "offset", "and", "or", "not", "in", "all", "between", "true", "false", "null",
			"declare", "function", "return", "var", "update",
		), chroma.Keyword),
		rule(`[$@]\w+`, chroma.NameTag),
		callRule,
	),
	Lucene: newLexer(
		rule(`[\w.@]+(?=:)`, chroma.NameTag),
		rule(chroma.Words(``, `\b`, "AND", "OR", "NOT", "TO"), chroma.Keyword),
		rule(`[*?~^]`, chroma.Keyword),
		rule(`\\.|['/]`, chroma.Text),
	),
	JavaScript: newLexer(
		rule("`(?:\\\\.|[^`\\\\])*`", chroma.LiteralString),
		rule("`.*", unclosedTemplate),
		rule(`(?<!\.)`+chroma.Words(``, `\b`,
			"break", "case", "catch", "class", "const", "continue", "default", "delete", "do", "else", "false",
			"finally", "for", "function", "if", "in", "instanceof", "let", "new", "null", "of", "return", "switch",
			"this", "throw", "true", "try", "typeof", "undefined", "var", "void", "while",
		), chroma.Keyword),
		callRule,
	),
}

// Tokens that go on into the next line.
const (
	unclosedComment  = chroma.CommentMultiline
	unclosedTemplate = chroma.LiteralStringBacktick
)

var (
	openers  = map[chroma.TokenType]string{unclosedComment: "/*", unclosedTemplate: "`"}
	callRule = rule(`[\p{L}_$][\w$]*(?=\s*\()`, chroma.NameFunction)
)

func rule(pattern string, token chroma.TokenType) chroma.Rule {
	return chroma.Rule{Pattern: pattern, Type: token}
}

// newLexer makes a lexer of single lines from a language's own rules and those that all share.
func newLexer(own ...chroma.Rule) chroma.Lexer {
	return chroma.MustNewLexer(&chroma.Config{}, func() chroma.Rules {
		rules := append([]chroma.Rule{
			rule(`\s+`, chroma.Text),
			rule(`[{}\[\](),.:;]+`, chroma.Punctuation),
		}, own...)
		return chroma.Rules{"root": append(rules,
			rule(`"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'?`, chroma.LiteralString),
			rule(`\d+(?:\.\d+)?(?:[eE][+-]?\d+)?\w*`, chroma.LiteralNumber),
			rule(`//.*|/\*.*?\*/`, chroma.Comment),
			rule(`/\*.*`, unclosedComment),
			rule(`[\w$]+|.`, chroma.Text),
		)}
	})
}
