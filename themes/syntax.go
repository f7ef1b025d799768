package themes

import (
	"github.com/alecthomas/chroma/v2"
)

// Token returns the style of a chroma token. It agrees with [Theme.Chroma].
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

// Chroma returns the theme as a style for chroma's own formatters.
func (t Theme) Chroma() (*chroma.Style, error) {
	p := t.Palette
	return chroma.NewStyle(t.Name, chroma.StyleEntries{
		chroma.Background:    p.Text.Hex,
		chroma.NameTag:       p.Key.Hex,
		chroma.NameConstant:  p.Muted.Hex,
		chroma.NameFunction:  p.Key.Hex,
		chroma.Keyword:       p.Keyword.Hex,
		chroma.LiteralString: p.String.Hex,
		chroma.LiteralNumber: p.Number.Hex,
		chroma.Comment:       p.Muted.Hex,
		chroma.Punctuation:   p.Muted.Hex,
	})
}
