package indexes

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/tui/internal/code"
	"corvid/tui/internal/ui"
)

// withSpecimen gives a collection and some of its plain fields, or stand-ins in an empty database.
func (p *Pane) withSpecimen(then func(s code.Specimen, fields []string)) {
	db := p.env.DB
	ui.Start(p.env, nil, ui.Work[code.Specimen]{
		Label: "Looking at the documents", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (code.Specimen, error) {
			return code.FindSpecimen(ctx, db)
		},
		Done: func(s code.Specimen) {
			s.Collection, s.Variable = cmp.Or(s.Collection, "Users"), cmp.Or(s.Variable, "u")
			fields := s.Fields(jsondoc.String, jsondoc.Number, jsondoc.Bool)
			if len(fields) == 0 {
				fields = []string{"Name"}
			}
			then(s, fields)
		},
	})
}

// newIndex starts from an index that works as it is, on a field whose name for it is free.
func (p *Pane) newIndex() {
	p.withSpecimen(func(s code.Specimen, fields []string) {
		name := func(field string) string { return s.Collection + "/By" + field }
		field := fields[max(slices.IndexFunc(fields, func(field string) bool {
			_, taken := p.watch.find(name(field))
			return !taken
		}), 0)]
		text := fmt.Sprintf("from %s in docs.%s\nselect new { %[1]s.%[3]s }", s.Variable, s.Collection, field)
		p.editIndex(api.IndexDefinition{Name: name(field), Maps: []string{text}}, "")
	})
}

func (p *Pane) newTransformer() {
	p.withSpecimen(func(s code.Specimen, fields []string) {
		source := fmt.Sprintf("from %s in results\nselect new { %[1]s.%[2]s }", s.Variable, fields[0])
		p.editTransformer(api.Transformer{Name: s.Collection + "/" + fields[0], Source: source}, "")
	})
}

func indexQuery(index string) api.QueryRequest {
	return api.QueryRequest{Text: "from index " + code.Quoted(index)}
}

// termQuery finds the entries with a value. One that RQL has no literal for goes in a parameter.
func termQuery(index, field string, isSearch bool, value json.RawMessage) api.QueryRequest {
	query, literal := indexQuery(index), string(value)
	if kind := jsondoc.KindOf(value); kind == jsondoc.Object || kind == jsondoc.Array {
		query.Parameters, literal = map[string]json.RawMessage{"term": value}, "$term"
	}
	field = code.Name(field)
	if isSearch {
		query.Text += " where search(" + field + ", " + literal + ")"
	} else {
		query.Text += " where " + field + " = " + literal
	}
	return query
}
