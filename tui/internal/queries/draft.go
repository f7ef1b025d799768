package queries

import (
	"regexp"

	"corvid/api"
	"corvid/tui/internal/querybox"
	"corvid/tui/internal/state"
)

const transformerSetting = "Transformer"

// item is everything that the user has set, as the shelf keeps it.
func (p *Pane) item() state.Item { return p.editor.Item().With(transformerSetting, p.transformer) }

// adopt takes all of an item but its text, which is in the editor already.
func (p *Pane) adopt(item state.Item) {
	p.transformer = item.Settings[transformerSetting]
	p.editor.Adopt(item)
	p.adaptSettings()
}

func (p *Pane) edited() {
	if p.editor.Blank() {
		p.editor.Name = ""
	}
	p.adaptEditor()
	p.keepDraft()
}

func (p *Pane) keepDraft() { p.shelf.SetDraft(p.item()) }

// transformerParameter is how a transformer reads one.
var transformerParameter = regexp.MustCompile(`\bParameter(?:OrDefault)?\(\s*"([^"]+)"`)

// adaptEditor brings what depends on the text and its language up to date.
func (p *Pane) adaptEditor() {
	p.editor.Adapt(querybox.NamesIn(transformerParameter, p.transformerSource))
	if p.focus == onParameters && p.editor.Parameters.Len() == 0 {
		p.focus = onEditor
	}
}

// onlyInEditor reports text that is neither saved nor in history.
func (p *Pane) onlyInEditor() bool {
	text := p.editor.Text()
	return !p.editor.Blank() && !p.shelf.Holds(func(kept state.Item) bool { return kept.Text == text })
}

// open replaces the query. One that was never run goes to history first, so that it is not lost.
func (p *Pane) open(item state.Item) {
	if p.onlyInEditor() {
		p.shelf.Remember(p.item())
	}
	p.editor.Set(item.Text)
	p.adopt(item)
	p.shelf.SetDraft(item)
	p.focusOn(onEditor)
}

// Show runs a query for another pane, and leaves the keyboard with its results.
func (p *Pane) Show(query api.QueryRequest) {
	p.RunItem(querybox.ItemOf(query).With(transformerSetting, query.Transformer))
}

func (p *Pane) save() {
	p.shelf.AskToSave(p.item(), func(name string) {
		p.editor.Name = name
		p.keepDraft()
	})
}

func (p *Pane) preview(item state.Item, width int) []string {
	var remarks []string
	if transformer := item.Settings[transformerSetting]; transformer != "" {
		remarks = append(remarks, "through "+transformer)
	}
	return querybox.Preview(p.env.Styles, item, width, remarks...)
}

// Saved lists the saved queries.
func (p *Pane) Saved() []state.Item { return p.shelf.Contents().Saved }

// RunItem is [Pane.Show] for a query as the shelf keeps it.
func (p *Pane) RunItem(item state.Item) {
	p.open(item)
	p.focusOn(onResults)
	p.results.clear()
	p.run()
}
