package complete

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"corvid/query/internal/syntax"
)

type tokenKind uint8

const (
	noToken tokenKind = iota
	wordToken
	// A value is a number or a parameter.
	valueToken
	stringToken
	symbolToken
	commentToken
)

type token struct {
	kind tokenKind
	// text is without its quotes for a string.
	text       string
	start, end int
	// unclosed says that a string or a comment takes in whatever is typed at its end.
	unclosed bool
}

// is reports whether the token is one of these symbols or words, in any case.
func (t token) is(texts ...string) bool {
	return t.kind != stringToken && slices.ContainsFunc(texts, func(text string) bool { return strings.EqualFold(t.text, text) })
}

type tokens []token

// at is the zero token outside the list.
func (l tokens) at(i int) token {
	if i < 0 || i >= len(l) {
		return token{}
	}
	return l[i]
}

func (l tokens) last() token { return l.at(len(l) - 1) }

// tokenAt never fails, as the lexers of the languages would on half-typed text.
func tokenAt(text string, start int) token {
	rest := text[start:]
	first, size := utf8.DecodeRuneInString(rest)
	t := token{kind: symbolToken, start: start}
	switch word := syntax.LeadingWord(rest[size:]); {
	case strings.HasPrefix(rest, "//"):
		line, _, _ := strings.Cut(rest, "\n")
		t.kind, t.unclosed, size = commentToken, true, len(line)
	case strings.HasPrefix(rest, "/*"):
		inside, _, closed := strings.Cut(rest[2:], "*/")
		t.kind, t.unclosed, size = commentToken, !closed, min(len("/**/")+len(inside), len(rest))
	case first == '"', first == '\'':
		return stringAt(text, start)
	case unicode.IsDigit(first), first == '$':
		t.kind, size = valueToken, size+len(word)
	case unicode.IsLetter(first), first == '_', first == '@':
		t.kind, size = wordToken, size+len(word)
	case strings.HasPrefix(rest, "?."):
		return token{kind: symbolToken, text: ".", start: start, end: start + len("?.")}
	case slices.Contains([]string{"=>", "==", "!=", "<=", ">=", "<>"}, rest[:min(2, len(rest))]):
		size = 2
	}
	t.text, t.end = rest[:size], start+size
	return t
}

func stringAt(text string, start int) token {
	end := start + 1
	for ; end < len(text) && text[end] != '\n'; end++ {
		switch text[end] {
		case text[start]:
			return token{kind: stringToken, text: text[start+1 : end], start: start, end: end + 1}
		case '\\':
			end++
		}
	}
	end = min(end, len(text))
	return token{kind: stringToken, text: text[start+1 : end], start: start, end: end, unclosed: true}
}

// cursor is a place in a text.
type cursor struct {
	// before has the tokens up to the word being typed, and all has those of the whole text.
	before, all tokens
	// The word is between from and to, and typed is its part before the cursor.
	from, to            int
	typed               string
	inString, inComment bool
}

func cursorAt(text string, offset int) cursor {
	c := cursor{from: offset, to: offset}
	for pos := 0; ; {
		if pos = len(text) - len(strings.TrimLeftFunc(text[pos:], unicode.IsSpace)); pos == len(text) {
			c.typed = text[c.from:offset]
			return c
		}
		t := tokenAt(text, pos)
		isWord := t.kind == wordToken || t.kind == valueToken
		switch pos = t.end; {
		case t.start >= offset:
		case t.end < offset, t.end == offset && !t.unclosed && !isWord:
			if t.kind != commentToken {
				c.before = append(c.before, t)
			}
		case isWord:
			c.from, c.to = t.start, t.end
		case t.kind == stringToken:
			// The rest of the line may belong to the query, if the closing quote is still to come.
			if c.inString, c.from = true, t.start+1; !t.unclosed && !strings.ContainsAny(text[offset:t.end], "()=") {
				c.to = t.end - 1
			}
		default:
			c.inComment = t.kind == commentToken
		}
		if t.kind != commentToken {
			c.all = append(c.all, t)
		}
	}
}
