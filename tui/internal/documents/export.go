package documents

import (
	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/transfer"
	"corvid/tui/internal/ui"
)

func (p *Pane) exportBinding() ui.Binding {
	l := p.listing
	return ui.On(keymap.DocumentExport, func() { l.export().Ask(p.env) }).Unless(l.currentID() == "" && len(l.marks) == 0, noDocument)
}

// export is the marked documents, or else all that the grid lists, in its order.
func (l *listing) export() transfer.Export {
	name := displayName(l.request.Collection)
	export := transfer.Export{What: name, Name: name, Request: api.ExportRequest{Format: api.ExportJSON}}
	request := &export.Request
	if len(l.marks) > 0 {
		export.What, request.IDs = termtext.Plural(len(l.marks), "marked document"), l.markedIDs()
		return export
	}
	request.Collections, request.Filter, request.Sort = []string{l.request.Collection}, l.request.Filter, l.request.Sort
	if request.Filter != (api.Filter{}) {
		export.What += ", as filtered"
	}
	return export
}
