package words

import (
	"slices"
	"strings"
)

// Word is one word to find. AnyStart and AnyEnd stand for a * before and after it.
type Word struct {
	Text             string
	AnyStart, AnyEnd bool
}

// Search is what to look for: any, or all, of some phrases. Most phrases are one word.
type Search struct {
	Phrases [][]Word
	All     bool
}

// Parse reads words, which may start or end with *, and phrases in double quotes.
func Parse(analyze Analyzer, text string, all bool) Search {
	search := Search{All: all}
	for i, piece := range strings.Split(text, `"`) {
		if quoted := i%2 == 1; quoted {
			if phrase := plain(analyze(nil, piece)); len(phrase) > 0 {
				search.Phrases = append(search.Phrases, phrase)
			}
			continue
		}
		for chunk := range strings.FieldsSeq(piece) {
			for _, word := range parseChunk(analyze, chunk) {
				search.Phrases = append(search.Phrases, []Word{word})
			}
		}
	}
	return search
}

func plain(texts []string) []Word {
	words := make([]Word, len(texts))
	for i, text := range texts {
		words[i].Text = text
	}
	return words
}

func parseChunk(analyze Analyzer, chunk string) []Word {
	bare := strings.Trim(chunk, "*")
	words := plain(analyze(nil, bare))
	if bare == chunk {
		return words
	}
	if len(words) == 0 {
		words = []Word{{Text: strings.ToLower(bare)}} // "the*" is no stop word
	}
	words[0].AnyStart, words[len(words)-1].AnyEnd = chunk[0] == '*', chunk[len(chunk)-1] == '*'
	return words
}

// Matches tests the words of a text. A search for nothing matches none.
func (s Search) Matches(text []string) bool {
	for _, phrase := range s.Phrases {
		if found := contains(text, phrase); found != s.All {
			return found
		}
	}
	return s.All && len(s.Phrases) > 0
}

func contains(text []string, phrase []Word) bool {
	for ; len(text) >= len(phrase); text = text[1:] {
		if slices.EqualFunc(phrase, text[:len(phrase)], Word.matches) {
			return true
		}
	}
	return false
}

func (w Word) matches(word string) bool {
	switch {
	case w.AnyStart && w.AnyEnd:
		return strings.Contains(word, w.Text)
	case w.AnyStart:
		return strings.HasSuffix(word, w.Text)
	case w.AnyEnd:
		return strings.HasPrefix(word, w.Text)
	default:
		return word == w.Text
	}
}
