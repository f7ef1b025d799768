package value

import (
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Casing says whether upper and lower case differ when strings are compared.
type Casing bool

// The two ways to compare.
const (
	ExactCase  Casing = false
	IgnoreCase Casing = true
)

func lowerASCII(c byte) byte {
	if c-'A' <= 'Z'-'A' {
		return c + 'a' - 'A'
	}
	return c
}

// fold maps the cases of a letter to one. Going through upper case joins both small sigmas.
func fold(r rune) rune { return unicode.ToLower(unicode.ToUpper(r)) }

// skipCommon drops the start that two strings share without case, and orders what follows
// when neither has run out.
func skipCommon(a, b string) (restA, restB string, order int) {
	for a != "" && b != "" {
		if a[0]|b[0] < utf8.RuneSelf {
			if x, y := lowerASCII(a[0]), lowerASCII(b[0]); x != y {
				return a, b, cmp.Compare(x, y)
			}
			a, b = a[1:], b[1:]
			continue
		}
		x, sizeX := utf8.DecodeRuneInString(a)
		y, sizeY := utf8.DecodeRuneInString(b)
		if x != y {
			if order = cmp.Compare(fold(x), fold(y)); order != 0 {
				return a, b, order
			}
		}
		a, b = a[sizeX:], b[sizeY:]
	}
	return a, b, 0
}

// CompareText orders two strings by their characters' codes.
func (c Casing) CompareText(a, b string) int {
	if c == ExactCase {
		return strings.Compare(a, b)
	}
	a, b, order := skipCommon(a, b)
	if order != 0 {
		return order
	}
	return cmp.Compare(len(a), len(b))
}

// HasPrefix reports whether text starts with prefix.
func (c Casing) HasPrefix(text, prefix string) bool {
	if c == ExactCase {
		return strings.HasPrefix(text, prefix)
	}
	_, rest, _ := skipCommon(text, prefix)
	return rest == ""
}

// HasSuffix reports whether text ends with suffix.
func (c Casing) HasSuffix(text, suffix string) bool {
	start := len(text)
	for range suffix {
		_, size := utf8.DecodeLastRuneInString(text[:start])
		start -= size
	}
	return c.CompareText(text[start:], suffix) == 0
}

// Index returns the byte offset of the first occurrence of part, or -1.
func (c Casing) Index(text, part string) int {
	if c == ExactCase || part == "" {
		return strings.Index(text, part)
	}
	first := lowerASCII(part[0])
	for i := range len(text) {
		// A letter outside ASCII may fold to one inside it, as the Kelvin sign does.
		b := text[i]
		if (lowerASCII(b) == first || (b|first) >= utf8.RuneSelf && utf8.RuneStart(b)) && c.HasPrefix(text[i:], part) {
			return i
		}
	}
	return -1
}

func (c Casing) appendFolded(dst []byte, text string) []byte {
	if c == ExactCase {
		return append(dst, text...)
	}
	for _, r := range text {
		dst = utf8.AppendRune(dst, fold(r))
	}
	return dst
}

// CompareNatural orders without case, and runs of digits by their value: a/9 before a/10.
func CompareNatural(a, b string) int {
	for a != "" && b != "" {
		x, y := leadingRun(a), leadingRun(b)
		a, b = a[len(x):], b[len(y):]
		if x[0]-'0' <= 9 && y[0]-'0' <= 9 {
			x, y = strings.TrimLeft(x, "0"), strings.TrimLeft(y, "0")
			if len(x) != len(y) {
				return cmp.Compare(len(x), len(y))
			}
		}
		if x != y {
			if order := IgnoreCase.CompareText(x, y); order != 0 {
				return order
			}
		}
	}
	return cmp.Compare(len(a), len(b))
}

// leadingRun returns the digits that text starts with, or what comes before its first digit.
func leadingRun(text string) string {
	end := 1
	for end < len(text) && (text[end]-'0' <= 9) == (text[0]-'0' <= 9) {
		end++
	}
	return text[:end]
}
