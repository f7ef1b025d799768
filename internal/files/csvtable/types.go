package csvtable

import (
	"encoding/json"
	"slices"
	"strings"

	"corvid/internal/jsondoc"
)

type kind uint8

const (
	// undecided is a column that has had no value yet.
	undecided kind = iota
	textKind
	numberKind
	boolKind
	jsonKind
)

// cellType says how to read every cell of a column.
type cellType struct {
	kind kind
	// mark is a number's decimal mark. Zero takes only whole numbers.
	mark byte
	// grouped takes thousands separators.
	grouped bool
}

// decimals is what is known of a file's decimal mark.
type decimals struct {
	// mark is zero if nothing tells.
	mark byte
	// given says that the user named the mark.
	given bool
	// commaDelimited makes "1,2" as likely a list as a number.
	commaDelimited bool
}

func decimalsOf(columns [][]string, delimiter, given string) decimals {
	if given != "" {
		return decimals{mark: given[0], given: true}
	}
	if delimiter == "," {
		return decimals{mark: '.', commaDelimited: true}
	}
	proven := map[byte]bool{}
	for _, values := range columns {
		proven[provenMark(values)] = true
	}
	switch {
	case proven[','] && !proven['.']:
		return decimals{mark: ','}
	case !proven[','] && (proven['.'] || delimiter != ";"):
		return decimals{mark: '.'}
	default:
		return decimals{}
	}
}

// typeOf finds the type that fits all the values, which are not empty. Numbers that could be
// read in two ways are text, and ambiguous.
func typeOf(values []string, d decimals) (t cellType, ambiguous bool) {
	all := func(fits func(string) bool) bool {
		return !slices.ContainsFunc(values, func(value string) bool { return !fits(value) })
	}
	switch {
	case len(values) == 0:
		return cellType{}, false
	case all(isPinned):
		return cellType{kind: textKind}, false
	case all(isBool):
		return cellType{kind: boolKind}, false
	case all(func(value string) bool { return compactJSON(value) != nil }):
		return cellType{kind: jsonKind}, false
	case d.given && readWith(d.mark, values).fits:
		return cellType{kind: numberKind, mark: d.mark, grouped: true}, false
	case d.given:
		return cellType{kind: textKind}, false
	}
	if mark := provenMark(values); mark == '.' || mark == ',' && !d.commaDelimited {
		return cellType{kind: numberKind, mark: mark, grouped: true}, false
	}
	dot, comma := readWith('.', values), readWith(',', values)
	plain := func(r reading) bool { return r.fits && !r.groups }
	if plain(dot) && (d.mark == '.' || plain(comma)) || plain(comma) && d.mark == ',' {
		return cellType{kind: numberKind, mark: d.mark}, false
	}
	return cellType{kind: textKind}, dot.fractions || comma.fractions || dot.groups || comma.groups
}

func isBool(text string) bool {
	return len(text) <= len("false") && (strings.EqualFold(text, "true") || strings.EqualFold(text, "false"))
}

// compactJSON returns nil unless text is an array or object in strict JSON.
func compactJSON(text string) []byte {
	if text[0] != '[' && text[0] != '{' {
		return nil
	}
	raw := []byte(text)
	if !json.Valid(raw) {
		return nil
	}
	compact, err := jsondoc.Normalize(raw)
	if err != nil {
		return nil
	}
	return compact
}

// appendValue keeps as text what does not fit the type, and reports whether it did fit.
func (t cellType) appendValue(dst []byte, text string) (_ []byte, fits bool) {
	switch t.kind {
	case numberKind:
		if n := parseNumber(text, t.mark); n.valid() && (t.grouped || n.separator == "") && (t.mark != 0 || n.fraction == "") {
			return n.appendJSON(dst), true
		}
	case boolKind:
		if isBool(text) {
			return append(dst, strings.ToLower(text)...), true
		}
	case jsonKind:
		if compact := compactJSON(text); compact != nil {
			return append(dst, compact...), true
		}
	default:
		return jsondoc.AppendString(dst, unguarded(text)), true
	}
	return jsondoc.AppendString(dst, unguarded(text)), false
}

// unguarded takes off what keeps a spreadsheet from reading text as a formula ('=x) or as a
// number (="007").
func unguarded(text string) string {
	if bare := strings.TrimLeft(text, "'"); bare != "" && len(bare) < len(text) && strings.IndexByte("=+-@\t\r\n", bare[0]) >= 0 {
		return text[1:]
	}
	return unpinned(text)
}

func isPinned(text string) bool {
	inner, found := strings.CutPrefix(text, `="`)
	return found && inner != "" && strings.IndexByte(inner, '"') == len(inner)-1
}

func unpinned(text string) string {
	if isPinned(text) {
		return text[len(`="`) : len(text)-1]
	}
	return text
}
