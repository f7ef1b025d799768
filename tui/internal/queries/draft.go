package queries

import (
	"maps"
	"slices"
	"strings"

	"corvid/api"
	"corvid/tui/internal/code"
	"corvid/tui/internal/editor"
	"corvid/tui/internal/state"
	"corvid/tui/internal/ui"
)

// The settings that are kept with a query.
const (
	luceneSetting      = "LuceneIndex"
	transformerSetting = "Transformer"
)

// item is everything that the user has set, as the shelf keeps it.
func (p *Pane) item() state.Item {
	return state.Item{Name: p.name, Text: p.editor.Text(), Parameters: p.parameters.typed(), Settings: settings(p.luceneIndex, p.transformer)}
}

func settings(luceneIndex, transformer string) map[string]string {
	all := map[string]string{luceneSetting: luceneIndex, transformerSetting: transformer}
	maps.DeleteFunc(all, func(_, value string) bool { return value == "" })
	return all
}

// adopt takes all of an item but its text, which is in the editor already.
func (p *Pane) adopt(item state.Item) {
	p.name, p.luceneIndex, p.transformer = item.Name, item.Settings[luceneSetting], item.Settings[transformerSetting]
	p.parameters.set(item.Parameters)
	p.adaptSettings()
}

func (p *Pane) edited() {
	if p.blank() {
		p.name = ""
	}
	p.adaptEditor()
	p.keepDraft()
}

func (p *Pane) keepDraft() { p.shelf.SetDraft(p.item()) }

func (p *Pane) detect(text string) editor.Language {
	if p.luceneIndex != "" {
		return editor.Lucene
	}
	return code.Detect(text)
}

var languageNames = map[editor.Language]string{editor.LINQ: "LINQ", editor.JavaScript: "LINQ", editor.RQL: "RQL", editor.Lucene: "Lucene"}

// adaptEditor brings what depends on the text and its language up to date.
func (p *Pane) adaptEditor() {
	text := p.editor.Text()
	language := p.detect(text)
	p.editor.SetLanguage(language)
	if p.language = languageNames[language]; text == "" && language != editor.Lucene {
		p.language = "LINQ or RQL"
	}
	if language == editor.Lucene {
		p.editor.Complete = luceneCompleter(p.env.DB, p.luceneIndex)
		p.editor.SetPlaceholder("Field:value AND Other:[1 TO 9]")
		text = "" // a $ is no parameter here
	} else {
		p.editor.Complete = p.env.DB.Complete
		p.editor.SetPlaceholder(p.example)
	}
	if p.parameters.find(text, p.transformerSource); p.focus == onParameters && len(p.parameters.names) == 0 {
		p.focus = onEditor
	}
}

// onlyInEditor reports text that is neither saved nor in history.
func (p *Pane) onlyInEditor() bool {
	contents, text := p.shelf.Contents(), p.editor.Text()
	return !p.blank() && !slices.ContainsFunc(slices.Concat(contents.History, contents.Saved), func(kept state.Item) bool { return kept.Text == text })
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
	item := state.Item{Text: query.Text, Parameters: map[string]string{}, Settings: settings(query.LuceneIndex, query.Transformer)}
	for name, value := range query.Parameters {
		item.Parameters[name] = string(value)
	}
	p.open(item)
	p.focusOn(onResults)
	p.results.clear()
	p.run()
}

func (p *Pane) save() {
	p.shelf.AskToSave(p.item(), func(name string) {
		p.name = name
		p.keepDraft()
	})
}

func (p *Pane) preview(item state.Item, width int) []string {
	styles, language := p.env.Styles, code.Detect(item.Text)
	var remarks []string
	if index := item.Settings[luceneSetting]; index != "" {
		language, remarks = editor.Lucene, append(remarks, "Lucene on "+index)
	}
	if transformer := item.Settings[transformerSetting]; transformer != "" {
		remarks = append(remarks, "through "+transformer)
	}
	for _, name := range slices.Sorted(maps.Keys(item.Parameters)) {
		remarks = append(remarks, "$"+name+" = "+item.Parameters[name])
	}
	lines := editor.Highlight(styles, language, item.Text, width)
	return append(lines, ui.Paragraph(styles.Muted, strings.Join(remarks, " · "), width)...)
}
