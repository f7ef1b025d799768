package documents

import (
	"slices"

	"corvid/keymap"
	"corvid/tui/internal/ui"
)

const noDocument = "there is no document here"

func (p *Pane) collectionControls() ui.Controls {
	return ui.Controls{
		Bindings: slices.Concat([]ui.Binding{
			ui.On(keymap.ListOpen, p.moveFocus(onGrid)).As("browse"),
			ui.On(keymap.ListRight, p.moveFocus(onGrid)).Quietly(),
			ui.On(keymap.DocumentOpenByID, p.askForID),
			p.env.Writes(keymap.DocumentNew, p.editNew),
			ui.On(keymap.ListFilter, func() { p.focusOn(onGrid); p.listing.openFilter() }),
			p.shapeBinding(),
			p.env.Writes(keymap.DocumentImport, p.importer.Ask),
			p.exportBinding(),
			ui.On(keymap.DocumentDeleted, p.showDeleted),
			ui.On(keymap.ListCopy, p.collections.copyName).Quietly(),
		}, p.focusBindings()),
		Widget: p.collections.update,
		Scopes: []keymap.Scope{keymap.List},
	}
}

// borderActions are offered in the grid's border, since a narrow footer never gets to them.
var borderActions = []keymap.ID{keymap.GridColumns, keymap.DocumentCopy, keymap.DocumentDeleted, keymap.DocumentShape}

func (p *Pane) gridPanel(focused bool) ui.Panel {
	panel := p.listing.panel(focused)
	if focused && !p.listing.filter.open {
		offered := slices.DeleteFunc(p.gridBindings(), func(b ui.Binding) bool { return !slices.Contains(borderActions, b.ID) })
		panel.Keys = p.env.Hints(ui.Controls{Bindings: offered})
	}
	return panel
}

func (p *Pane) gridControls() ui.Controls {
	bindings := p.gridBindings()
	for i, binding := range bindings {
		bindings[i].Quiet = binding.Quiet || slices.Contains(borderActions, binding.ID)
	}
	return ui.Controls{Bindings: bindings, Widget: p.listing.update, Scopes: []keymap.Scope{keymap.List}}
}

func (p *Pane) gridBindings() []ui.Binding {
	l, id := p.listing, p.listing.currentID()
	back := ui.On(keymap.Back, p.moveFocus(onCollections)).As("collections")
	switch {
	case len(l.marks) > 0:
		back = ui.On(keymap.Back, l.clearMarks).As("unmark")
	case l.filter.text != "":
		back = ui.On(keymap.Back, l.clearFilter).As("clear filter")
	}
	column, _ := l.grid.Column()
	_, sortable := column.Path().Keys()
	bindings := slices.Concat(
		[]ui.Binding{ui.On(keymap.ListOpen, p.enterRow).Unless(id == "", noDocument)},
		[]ui.Binding{p.compareBinding()},
		p.changeBindings(id, l.markedIDs()),
		[]ui.Binding{
			ui.On(keymap.ListFilter, l.openFilter),
			ui.On(keymap.GridSort, l.cycleSort).Unless(id == "", "there is nothing to sort").Unless(!sortable, "the column is an element of an array"),
			ui.On(keymap.GridColumns, l.chooseColumns).Unless(id == "", noDocument),
			back,
			ui.On(keymap.ListMark, l.toggleMark).Unless(id == "", noDocument),
			ui.On(keymap.ListCopy, func() { p.copyDocument(id) }).Unless(id == "", noDocument).Quietly(),
			ui.On(keymap.DocumentCopy, p.offerCopiesOfRow).Unless(id == "", noDocument),
			ui.On(keymap.ListTop, func() { l.jump(false) }).Quietly(),
			ui.On(keymap.ListBottom, func() { l.jump(true) }).Quietly(),
		},
		p.moreBindings(id), l.columnBindings(column.Path(), id == ""), []ui.Binding{p.exportBinding()}, p.focusBindings(),
	)
	if l.grid.AtFirstColumn() {
		bindings = append(bindings, ui.On(keymap.ListLeft, p.moveFocus(onCollections)).Quietly())
	}
	return bindings
}

func (p *Pane) documentControls() ui.Controls {
	page := p.viewer.top()
	var follow []ui.Binding
	if target, isReference := page.tree.Reference(); isReference {
		follow = append(follow, ui.On(keymap.ListOpen, func() { p.withDocument(target, p.viewer.follow) }).As("follow"))
	}
	controls := ui.TreeControls(page.tree, slices.Concat(
		follow, []ui.Binding{ui.On(keymap.Back, p.goBack)},
		p.changeBindings(page.doc.ID, nil), []ui.Binding{ui.On(keymap.DocumentCopy, p.offerCopiesOfValue)},
		p.moreBindings(page.doc.ID), p.focusBindings(),
	)...)
	controls.Widget = p.viewer.update
	return controls
}

func (p *Pane) shapeBinding() ui.Binding {
	name := p.collections.selected
	return ui.On(keymap.DocumentShape, func() { p.env.ShowShape(name) }).Unless(name == "", "there are no collections")
}

func (p *Pane) goBack() {
	if !p.viewer.back() {
		p.focusOn(onGrid)
		p.env.Return()
	}
}

// changeBindings are the keys that people reach for first.
func (p *Pane) changeBindings(id string, marked []string) []ui.Binding {
	remove := p.env.Writes(keymap.DocumentDelete, func() { p.askToDelete(id) }).Unless(id == "", noDocument)
	if len(marked) > 0 {
		remove = p.env.Writes(keymap.DocumentDelete, func() { p.askToDeleteMarked(marked) }).As("delete marked")
	}
	return []ui.Binding{
		p.env.Writes(keymap.DocumentEdit, func() { p.withDocument(id, p.edit) }).Unless(id == "", noDocument),
		p.env.Writes(keymap.DocumentNew, p.editNew),
		remove,
		ui.On(keymap.DocumentPatch, func() { p.draftPatch(id, marked) }).Unless(id == "" && len(marked) == 0, noDocument).Quietly(),
	}
}

func (p *Pane) moreBindings(id string) []ui.Binding {
	return []ui.Binding{
		ui.On(keymap.DocumentHistory, func() { p.showHistory(id) }).Unless(id == "", noDocument),
		ui.On(keymap.DocumentOpenByID, p.askForID),
		ui.On(keymap.DocumentDeleted, p.showDeleted),
		p.shapeBinding(),
		ui.On(keymap.DocumentAttachments, func() { p.withDocument(id, p.showAttachments) }).Unless(id == "", noDocument),
		p.env.Writes(keymap.DocumentClone, func() { p.withDocument(id, p.editClone) }).Unless(id == "", noDocument),
		p.env.Writes(keymap.DocumentEditOutside, func() { p.withDocument(id, p.editOutside) }).Unless(id == "", noDocument).Quietly(),
		p.env.Writes(keymap.DocumentImport, p.importer.Ask).Quietly(),
	}
}
