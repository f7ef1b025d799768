package lucene

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"corvid/query/internal/syntax"
)

var (
	rangeSuffix = regexp.MustCompile(`(_[LD])?_Range$`)
	decimal     = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d{1,3})?$`)
	typePrefix  = regexp.MustCompile(`^[ILFD]x`)
	hexadecimal = regexp.MustCompile(`^0x([[:xdigit:]]{8}){1,2}$`)
)

// field resolves the name at the current place. A dot goes into an object, a comma into an array.
func (p *parser) field(written string) *Field {
	at := p.here()
	name := rangeSuffix.ReplaceAllString(written, "")
	f := &Field{Name: unescaped(name), numeric: name != written}
	row := at.Variable(syntax.RowVariable)
	if f.Name == "__document_id" {
		f.Value = at.Function("Id", row)
		return f
	}
	var steps []syntax.PathStep
	for i, inElement := range strings.Split(f.Name, ",") {
		if i > 0 {
			steps = append(steps, syntax.PathStep{At: at, Each: true})
		}
		for member := range strings.SplitSeq(inElement, ".") {
			if member == "" {
				at.Reject("expected the name of a field, found %.40q", written)
			}
			steps = append(steps, syntax.PathStep{At: at, Name: member})
		}
	}
	at.CheckDepth(len(steps))
	f.Value = syntax.FollowPath(row, steps)
	return f
}

func (p *parser) isAnalyzed(f *Field) bool { return p.Analyzed != nil && p.Analyzed(p.Index, f.Name) }

// number returns nil unless text is one.
func number(at syntax.At, text string) syntax.Expr {
	switch {
	case !decimal.MatchString(text):
		return nil
	case strings.ContainsAny(text, ".eE"):
		return &syntax.Literal{At: at, Kind: syntax.Real, Text: text}
	}
	return &syntax.Literal{At: at, Kind: syntax.Integer, Text: text}
}

// typedNumber reads the spellings that can only be numbers, such as Ix20 and 0x00000014.
func (t term) typedNumber() syntax.Expr {
	switch {
	case t.quoted:
		return nil
	case typePrefix.MatchString(t.text):
		return number(t.At, t.text[2:])
	case !hexadecimal.MatchString(t.text):
		return nil
	}
	digits := t.text[2:]
	bits, _ := strconv.ParseUint(digits, 16, 64)
	unused := 64 - 4*len(digits)
	return number(t.At, strconv.FormatInt(int64(bits)<<unused>>unused, 10))
}

func (t term) requiredNumber() syntax.Expr {
	n := t.typedNumber()
	if n == nil {
		n = number(t.At, t.text)
	}
	if n == nil {
		t.Reject("expected a number, found %.40q", t.text)
	}
	return n
}

// markers are the terms that RavenDB indexes in place of values that have no text.
var markers = map[string]syntax.Literal{"NULL_VALUE": {Kind: syntax.Null, Text: "null"}, "EMPTY_STRING": {Kind: syntax.String}}

// meanings returns the values that a term stands for, since Lucene has only text.
func (t term) meanings(f *Field) []syntax.Expr {
	if marker, ok := markers[t.text]; ok {
		marker.At = t.At
		return []syntax.Expr{&marker}
	}
	if f.numeric {
		return []syntax.Expr{t.requiredNumber()}
	}
	values := []syntax.Expr{t.Quoted(t.text)}
	switch n := number(t.At, t.text); {
	case n != nil:
		return append(values, n)
	case strings.EqualFold(t.text, "true"):
		return append(values, t.Always())
	case strings.EqualFold(t.text, "false"):
		return append(values, t.Never())
	}
	return values
}

func equality(at syntax.At, f *Field, t term) syntax.Expr {
	var tests []syntax.Expr
	for _, meaning := range t.meanings(f) {
		tests = append(tests, at.Infix(at.Tested(), "==", meaning))
	}
	return at.AnyValue(f.Value, at.Joined("||", tests...))
}

func (p *parser) match(f *Field, t term) syntax.Expr {
	_, isMarker := markers[t.text]
	last := len(t.text) - 1
	switch {
	case t.pattern == "*":
		return t.Present(f.Value)
	case p.isAnalyzed(f) && !isMarker && !f.numeric:
		return search(f, t)
	case len(t.wildcards) == 0:
		return equality(t.At, f, t)
	case t.wildcards[0] == last && t.text[last] == '*':
		return t.AnyValue(f.Value, t.IfText(t.Method(t.Tested(), "StartsWith", t.Quoted(t.text[:last]))))
	}
	return t.AnyValue(f.Value, t.Method(t.Variable("Rql"), "Like", t.Tested(), t.Quoted(t.pattern)))
}

func search(f *Field, t term) syntax.Expr {
	if slices.ContainsFunc(t.wildcards, func(i int) bool { return t.text[i] == '?' || 0 < i && i < len(t.text)-1 }) {
		t.Reject(`%s is a search field, where the only wildcard is "*" at the start or end of a word`, f.Name)
	}
	words := strings.FieldsFunc(t.text, func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) })
	if len(words) < 2 {
		return t.Function("Search", f.Value, t.Quoted(t.text))
	}
	all := t.Function("Search", f.Value, t.Quoted(t.text), t.Quoted("and"))
	if !t.quoted {
		return all
	}
	// The index has no positions, so the text itself must show that the words are adjacent.
	const gap = `[^\pL\pN\pM]`
	phrase := "(^|" + gap + ")" + strings.Join(words, gap+"+") + "($|" + gap + ")"
	return t.Infix(all, "&&", t.AnyValue(f.Value, t.Matching(t.Quoted(phrase), false)))
}

// membership reads the rest of @in<Field>:(a, b).
func (p *parser) membership(at syntax.At) syntax.Expr {
	name, _, closed := strings.Cut(p.rest(), ">")
	if !closed {
		at.Reject(`expected ">" after the field, as in @in<Name>:(a, b)`)
	}
	f := p.field(name)
	p.pos += len(name + ">")
	p.expect(":")
	p.expect("(")
	var values, searches []syntax.Expr
	for p.skipSpaces(); !p.atClose(); p.skipSpaces() {
		start := p.here()
		switch {
		case p.accept(","):
		case p.accept("[["):
			values = append(values, p.verbatim(start).meanings(f)...)
		case p.isAnalyzed(f):
			searches = append(searches, p.match(f, p.term(memberEnds)))
		default:
			values = append(values, p.term(memberEnds).meanings(f)...)
		}
	}
	p.expect(")")
	if len(values) > 0 || len(searches) == 0 {
		searches = append(searches, at.AnyValue(f.Value, at.Among(at.Tested(), values)))
	}
	return at.Joined("||", searches...)
}
