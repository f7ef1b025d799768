package code

import (
	"regexp"
	"strings"

	"corvid/themes"
	"corvid/tui/internal/editor"
)

// StringOrComment is a pattern for the parts of code, closed or not, in which nothing is a name.
const StringOrComment = `"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'?|//.*|/\*(?s:.*?)\*/`

const leadingComments = `^(?:\s|//.*|/\*(?s:.*?)\*/)*`

var (
	linqStart   = regexp.MustCompile(leadingComments + `from\s+(?:[\pL\w@]+\s+){1,2}in\b`)
	rqlStart    = regexp.MustCompile(leadingComments + `(?i:from|declare)\s`)
	scriptStart = regexp.MustCompile(leadingComments + `(?:(?:map|groupBy|reduce)\s*\(|(?:function|var|const)\s)`)
	identifier  = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)
	leadingTabs = regexp.MustCompile(`(?m)^[ \t]+`)
)

// Detect guesses a text's language from its start. Only the colours depend on it.
func Detect(text string) editor.Language {
	switch {
	case scriptStart.MatchString(text):
		return editor.JavaScript
	case rqlStart.MatchString(text) && !linqStart.MatchString(text):
		return editor.RQL
	default:
		return editor.LINQ
	}
}

// IsIdentifier reports whether a name can stand in a query without quotes.
func IsIdentifier(name string) bool { return identifier.MatchString(name) }

var escapeQuotes = strings.NewReplacer(`\`, `\\`, `'`, `\'`)

// Quoted writes a name or a text for RQL.
func Quoted(text string) string { return "'" + escapeQuotes.Replace(text) + "'" }

// Name is [Quoted] only where RQL needs it.
func Name(name string) string {
	if IsIdentifier(name) {
		return name
	}
	return Quoted(name)
}

// Tidy rids code from Windows or an IDE of the returns and indenting tabs that would be drawn as escapes.
func Tidy(text string) string {
	return leadingTabs.ReplaceAllStringFunc(strings.ReplaceAll(text, "\r\n", "\n"), func(indent string) string {
		return strings.ReplaceAll(indent, "\t", "    ")
	})
}

// Highlight draws code that is only read.
func Highlight(styles *themes.Styles, text string, width int) []string {
	return editor.Highlight(styles, Detect(text), strings.TrimSpace(Tidy(text)), width)
}
