package rql

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"

	"corvid/internal/jsondoc"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

const (
	// BareValue is the only field of a row that stands for a value.
	BareValue = "BareValue"
	// Subject is the variable whose fields the free names of a listing's condition are.
	Subject = "this"
)

// Server is what it takes to print RQL that means to RavenDB what the tree means to Corvid.
type Server struct {
	// Parameters starts with the query's own, and gets one for each literal.
	Parameters map[string]json.RawMessage
	// Finds reports whether a query has a result.
	Finds func(text string, parameters map[string]json.RawMessage) bool
	// Listing lets free names be fields of [Subject].
	Listing bool

	names map[string]string
}

// PrintFor is [Print] for a server to run. bare says that each row has its value under [BareValue].
func PrintFor(server *Server, tree syntax.Expr, evaluate func(syntax.Expr) (value.Value, bool)) (text string, bare bool, err error) {
	server.names = map[string]string{}
	p, text, err := printWith(printer{evaluate: evaluate, server: server}, tree)
	return text, p.bare, err
}

func (s *Server) parameter(value []byte) string {
	for n := len(s.names); s.names[string(value)] == ""; n++ {
		if name := fmt.Sprint("p", n); s.Parameters[name] == nil {
			s.names[string(value)], s.Parameters[name] = name, value
		}
	}
	return "$" + s.names[string(value)]
}

// bind spells a symbol that is no field.
func (p *printer) bind(s symbol) string {
	switch {
	case p.server == nil || s.literal == nil || s.literal.Kind < syntax.String:
		return s.text
	case s.isText():
		return p.server.parameter(jsondoc.AppendString(nil, s.literal.Text))
	}
	return p.server.parameter([]byte(s.literal.Text))
}

func (p *printer) boundText(text string) string {
	return p.bind(constant(&syntax.Literal{Kind: syntax.String, Text: text}))
}

// smallInteger fits a double exactly.
var smallInteger = regexp.MustCompile(`^-?\d{1,15}$`)

// measure spells the right side of a comparison. Against an integer RavenDB cuts off the field's
// fraction, so that 12.5 would fail "> 12".
func (p *printer) measure(s symbol) string {
	if p.server != nil && s.kind == constantSymbol {
		number := s.text
		if name, isParameter := strings.CutPrefix(s.text, "$"); isParameter {
			number = strings.TrimSpace(string(p.server.Parameters[name]))
		}
		if smallInteger.MatchString(number) {
			return p.server.parameter([]byte(number + ".0"))
		}
	}
	return p.spell(s)
}

// bound spells one end of "between".
func (p *printer) bound(s symbol) string {
	if s.kind != constantSymbol {
		cannot("use anything but a value or a parameter here")
	}
	return p.measure(s)
}

// orderType keeps RavenDB from sorting numbers as text. Only numbers are in a numeric range, so one
// tells whether a field has any.
func (p *printer) orderType(key symbol) string {
	const numeric = " as double"
	switch {
	case p.server == nil:
	case key.text == "count()":
		return " as long"
	case strings.HasPrefix(key.text, "sum("):
		return numeric
	case key.kind == fieldSymbol && key.load == "" && len(key.steps) > 0:
		probe := "from " + p.source + " as d where d." + key.steps.spelled(QuoteName) + " >= $least limit 1"
		if p.server.Finds(probe, map[string]json.RawMessage{"least": []byte("-1.0E+300")}) {
			return numeric
		}
	}
	return ""
}
