package themes

import (
	"github.com/alecthomas/chroma/v2"
)

// Token returns the style of a chroma token.
func (s *Styles) Token(token chroma.TokenType) Style {
	switch {
	case token == chroma.NameTag:
		return s.Key
	case token == chroma.NameConstant:
		return s.Null
	case token == chroma.NameFunction:
		return s.Function
	case token.InCategory(chroma.Keyword):
		return s.Keyword
	case token.InSubCategory(chroma.LiteralString):
		return s.String
	case token.InSubCategory(chroma.LiteralNumber):
		return s.Number
	case token.InCategory(chroma.Comment):
		return s.Comment
	case token == chroma.Punctuation:
		return s.Punctuation
	default:
		return s.Text
	}
}
