package csvtable

import (
	"strings"
	"unicode/utf8"
)

const spreadsheetDigits = 15

// number is a cell's text taken apart, so that it becomes JSON with every digit as it was.
type number struct {
	sign, whole, fraction, exponent string
	// separator groups the thousands of whole, or is empty.
	separator string
}

func (n number) valid() bool { return n.whole != "" }

func looksNumeric(text string) bool {
	return parseNumber(text, '.').valid() || parseNumber(text, ',').valid()
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

func cutDigits(text string) (digits, rest string) {
	end := 0
	for end < len(text) && '0' <= text[end] && text[end] <= '9' {
		end++
	}
	return text[:end], text[end:]
}

// parseNumber reads text with the given decimal mark. It refuses what is more likely a code:
// 01234, +4930123, 12E3.
func parseNumber(text string, mark byte) number {
	// An export pins the numbers that a spreadsheet would round.
	if inner := unpinned(text); len(inner) > spreadsheetDigits {
		text = inner
	}
	unsigned, accounting := cutMinus(text)
	n := parseUnsigned(unsigned, mark)
	if accounting && n.fraction == "" { // (1) and 12- are as likely a footnote and a code
		return number{}
	}
	if len(unsigned) < len(text) {
		n.sign = "-"
	}
	return n
}

// cutMinus also knows the forms of accountants: (1.50) and 1.50-.
func cutMinus(text string) (unsigned string, accounting bool) {
	if len(text) > 2 && text[0] == '(' && text[len(text)-1] == ')' {
		return text[1 : len(text)-1], true
	}
	for _, minus := range [...]string{"-", "−"} {
		if unsigned, found := strings.CutPrefix(text, minus); found {
			return unsigned, false
		}
	}
	return strings.CutSuffix(text, "-")
}

func parseUnsigned(text string, mark byte) (n number) {
	lead, rest := cutDigits(text)
	if len(lead) > 1 && lead[0] == '0' {
		return number{}
	}
	if r, size := utf8.DecodeRuneInString(rest); lead != "" && lead != "0" && len(lead) <= 3 &&
		(r == rune(otherMark(mark)) || strings.ContainsRune(" '’\u00A0\u202F", r)) {
		for n.separator = rest[:size]; strings.HasPrefix(rest, n.separator); {
			var group string
			if group, rest = cutDigits(rest[size:]); len(group) != 3 {
				return number{}
			}
		}
	}
	n.whole = text[:len(text)-len(rest)]
	if rest != "" && rest[0] == mark {
		if n.fraction, rest = cutDigits(rest[1:]); n.fraction == "" {
			return number{}
		}
		if n.whole == "" {
			n.whole = "0"
		}
	}
	if n.exponent = rest; rest != "" && !isExponent(rest, n.fraction != "") {
		return number{}
	}
	return n
}

func isExponent(text string, afterFraction bool) bool {
	if len(text) < 2 || text[0] != 'e' && text[0] != 'E' {
		return false
	}
	power := text[1:]
	if power[0] == '+' || power[0] == '-' {
		power = power[1:]
	} else if !afterFraction {
		return false
	}
	digits, rest := cutDigits(power)
	return digits != "" && len(digits) <= 3 && rest == ""
}

func (n number) appendJSON(dst []byte) []byte {
	if n.separator != "" {
		n.whole = strings.ReplaceAll(n.whole, n.separator, "")
	}
	dst = append(append(dst, n.sign...), n.whole...)
	if n.fraction != "" {
		dst = append(append(dst, '.'), n.fraction...)
	}
	return append(dst, n.exponent...)
}

// reading is how a column's values look under one decimal mark.
type reading struct{ fits, fractions, groups bool }

func readWith(mark byte, values []string) reading {
	r := reading{fits: true}
	for _, value := range values {
		n := parseNumber(value, mark)
		if !n.valid() {
			return reading{}
		}
		r.fractions = r.fractions || n.fraction != ""
		r.groups = r.groups || n.separator != ""
	}
	return r
}

// provenMark returns the only decimal mark that explains the values, or zero.
func provenMark(values []string) byte {
	switch dot, comma := readWith('.', values), readWith(',', values); {
	case dot.fractions && !comma.fits:
		return '.'
	case comma.fractions && !dot.fits:
		return ','
	default:
		return 0
	}
}
