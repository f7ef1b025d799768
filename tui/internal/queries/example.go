package queries

import (
	"context"
	"fmt"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/tui/internal/code"
	"corvid/tui/internal/ui"
)

// suggestExample offers a first query over the user's own data.
func (p *Pane) suggestExample() {
	if p.editor.Len() > 0 {
		return
	}
	db := p.env.DB
	ui.Start(p.env, &p.suggesting, ui.Work[code.Specimen]{
		Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (code.Specimen, error) {
			return code.FindSpecimen(ctx, db)
		},
		Done: func(specimen code.Specimen) {
			p.editor.Example = exampleFor(specimen)
			p.results.hasExample = p.editor.Example != ""
			p.adaptEditor()
		},
	})
}

func exampleFor(s code.Specimen) string {
	if s.Collection == "" {
		return ""
	}
	if numbers := s.Fields(jsondoc.Number); len(numbers) > 0 {
		return fmt.Sprintf("%s.OrderByDescending(%s => %[2]s.%s).Take(25)", s.Collection, s.Variable, numbers[0])
	}
	return s.Collection + ".Take(25)"
}
