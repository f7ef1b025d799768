package tui

import (
	"cmp"
	"errors"

	"corvid/api"
	"corvid/tui/internal/ui"
)

func (a *app) Notify(text string) { a.status.notice, a.status.problem = text, nil }

func (a *app) Fail(err error) {
	if a.status.notice = ""; errors.Is(err, api.ErrOutcomeUnknown) {
		a.status.doubt, a.status.problem = err, nil
	} else {
		a.status.problem = err
	}
	// They were typed for an outcome that did not come.
	a.waiting = nil
}

func (a *app) OpenDialog(dialog ui.View) { a.dialog = dialog }
func (a *app) CloseDialog()              { a.dialog = nil }

func (a *app) ShowDocument(id string) {
	a.documents.Show(id, func() { a.caller, a.active = a.active, a.documents })
}

func (a *app) ShowConflict(conflict api.Conflict) {
	a.caller, a.active = a.active, a.conflicts
	a.conflicts.Show(conflict)
}

func (a *app) ShowShape(collection string) {
	a.caller, a.active = a.active, a.overview
	a.overview.ShowShape(collection)
}

func (a *app) Return() {
	if a.caller != nil {
		a.active, a.caller = a.caller, nil
	}
}

func (a *app) ShowQuery(query api.QueryRequest) {
	a.active, a.caller = a.queries, nil
	a.queries.Show(query)
}

func (a *app) DraftIndex(definition api.IndexDefinition) {
	if a.indexes.Draft(definition) {
		a.active, a.caller = a.indexes, nil
	}
}

func (a *app) DraftPatch(query api.QueryRequest) {
	a.active, a.caller = a.patches, nil
	a.patches.Draft(query)
}

func (a *app) HasKeyboard(pane ui.Pane) bool { return a.active == pane && a.dialog == nil }

func (a *app) InFront(pane ui.Pane) bool { return a.active == pane }

func (a *app) OwnURL() string {
	info := a.link.backend.Info()
	if info.Remote && isURL(info.Location) {
		return info.Location
	}
	return cmp.Or(a.serving(), info.Serving)
}

func (a *app) Queried() { a.indexes.Expect() }

func (a *app) Wrote() {
	for _, tab := range a.tabs {
		tab.pane.Reload()
	}
}
