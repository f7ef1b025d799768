// Package words splits text into the words that a search compares, as Lucene's analyzers do.
// Indexes and scans both use it, so they find the same documents.
package words

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	segment "github.com/clipperhouse/uax29/v2/words"
	"github.com/kljensen/snowball/english"

	"corvid/query/internal/value"
)

// Analyzer appends the words of a text.
type Analyzer func(words []string, text string) []string

var analyzers = map[string]Analyzer{
	"Standard":            Standard,
	"Simple":              simple,
	"Stop":                func(words []string, text string) []string { return withoutStopWords(simple(words, text), len(words)) },
	"Whitespace":          whitespace,
	"LowerCaseWhitespace": func(words []string, text string) []string { return whitespace(words, strings.ToLower(text)) },
	"Keyword":             keyword,
	"LowerCaseKeyword":    func(words []string, text string) []string { return keyword(words, strings.ToLower(text)) },
	"English":             stemmed,
	"NGram":               nGrams,
}

// Named finds an analyzer by its short name or its .NET type's. Empty is the standard one.
func Named(name string) (Analyzer, error) {
	short, _, _ := strings.Cut(name, ",")
	short = strings.TrimSpace(short[strings.LastIndexByte(short, '.')+1:])
	short = strings.TrimPrefix(strings.TrimSuffix(strings.ToLower(short), "analyzer"), "raven")
	if name == "" {
		return Standard, nil
	}
	for known, analyzer := range analyzers {
		if strings.EqualFold(short, known) {
			return analyzer, nil
		}
	}
	return nil, fmt.Errorf("there is no analyzer %q: choose %s", name, strings.Join(slices.Sorted(maps.Keys(analyzers)), ", "))
}

// Standard splits at Unicode's word boundaries, lower-cases, and drops 's and English stop words.
func Standard(words []string, text string) []string {
	start := len(words)
	for tokens := segment.FromString(text); tokens.Next(); {
		if token := tokens.Value(); strings.IndexFunc(token, isWordy) >= 0 {
			words = append(words, strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(token), "'s"), "’s"))
		}
	}
	return withoutStopWords(words, start)
}

func isWordy(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) }

var stopWords = strings.Fields("a an and are as at be but by for if in into is it no not of on or such that the their then there these they this to was will with")

func withoutStopWords(words []string, start int) []string {
	kept := slices.DeleteFunc(words[start:], func(word string) bool {
		_, isStopWord := slices.BinarySearch(stopWords, word)
		return isStopWord
	})
	return words[:start+len(kept)]
}

func simple(words []string, text string) []string {
	return slices.AppendSeq(words, strings.FieldsFuncSeq(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) }))
}

func whitespace(words []string, text string) []string {
	return slices.AppendSeq(words, strings.FieldsSeq(text))
}

func keyword(words []string, text string) []string {
	if text == "" {
		return words
	}
	return append(words, text)
}

func stemmed(words []string, text string) []string {
	for _, word := range Standard(nil, text) {
		words = append(words, english.Stem(word, true))
	}
	return words
}

// nGrams gives every run of two to six characters in each word.
func nGrams(words []string, text string) []string {
	const shortest, longest = 2, 6
	for _, word := range Standard(nil, text) {
		for start := range word {
			for end, length := start, 0; end < len(word) && length < longest; {
				_, size := utf8.DecodeRuneInString(word[end:])
				if end, length = end+size, length+1; length >= shortest {
					words = append(words, word[start:end])
				}
			}
		}
	}
	return words
}

// OfValue appends the words of all the text and numbers in a value, at any depth.
func (a Analyzer) OfValue(words []string, v value.Value) []string {
	switch v.Kind() {
	case value.Null:
		return words
	case value.String:
		return a(words, v.Text())
	case value.Array, value.Object:
		cursor := v.Walk()
		for item, ok := cursor.Next(); ok; item, ok = cursor.Next() {
			if v.Kind() == value.Object {
				item, _ = cursor.Next()
			}
			words = a.OfValue(words, item)
		}
		return words
	default:
		return a(words, string(v.AppendText(nil)))
	}
}
