// Package querybox is a query as the user types it, in the Query and Patch panes: its editor, the
// values of its parameters, and the index that makes it Lucene.
package querybox

import (
	"maps"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/code"
	"corvid/tui/internal/editor"
	"corvid/tui/internal/state"
	"corvid/tui/internal/ui"
)

// Patience is how long to wait for a stale index. The user, who sees it waiting, is the real time-out.
const Patience = 24 * time.Hour

const luceneSetting = "LuceneIndex"

// Box is the widget. Make one with [New], and then call [Box.Adopt].
type Box struct {
	*code.Editor
	Parameters *Parameters
	// Name is that of the saved item which the text came from.
	Name string
	// LuceneIndex, if set, makes the text Lucene.
	LuceneIndex string
	// Example is offered while the editor is empty.
	Example string
	// Language is the text's, as guessed or as the last result reported it.
	Language string

	env *ui.Env
}

// New returns a box that calls changed after each change of its text, a value or the index.
func New(env *ui.Env, text string, changed func()) *Box {
	b := &Box{Editor: code.New(env, text, ""), Parameters: &Parameters{env: env, changed: changed}, env: env}
	b.Changed, b.Detect = changed, func(text string) editor.Language { return detect(text, b.LuceneIndex) }
	return b
}

func detect(text, luceneIndex string) editor.Language {
	if luceneIndex != "" {
		return editor.Lucene
	}
	return code.Detect(text)
}

// Blank reports whether nothing but white space is typed.
func (b *Box) Blank() bool { return strings.TrimSpace(b.Text()) == "" }

// Item is the box as a shelf keeps it.
func (b *Box) Item() state.Item {
	return state.Item{Name: b.Name, Text: b.Text(), Parameters: b.Parameters.typed()}.With(luceneSetting, b.LuceneIndex)
}

// ItemOf is a request as a shelf keeps it, without its transformer.
func ItemOf(query api.QueryRequest) state.Item {
	item := state.Item{Text: query.Text, Parameters: map[string]string{}}
	for name, value := range query.Parameters {
		item.Parameters[name] = string(value)
	}
	return item.With(luceneSetting, query.LuceneIndex)
}

// Adopt takes all of an item but its text.
func (b *Box) Adopt(item state.Item) {
	b.Name, b.LuceneIndex = item.Name, item.Settings[luceneSetting]
	b.Parameters.set(item.Parameters)
}

// Request fails for a parameter that is not JSON, which becomes the current one.
func (b *Box) Request() (api.QueryRequest, error) {
	values, err := b.Parameters.values()
	return api.QueryRequest{Text: b.Text(), Parameters: values, LuceneIndex: b.LuceneIndex}, err
}

var languageNames = map[editor.Language]string{editor.LINQ: "LINQ", editor.JavaScript: "LINQ", editor.RQL: "RQL", editor.Lucene: "Lucene"}

// Adapt brings what depends on the text and its language up to date. It is given the parameters
// that are named outside the text.
func (b *Box) Adapt(parameters []string) {
	text := b.Text()
	language := b.Detect(text)
	b.SetLanguage(language)
	if b.Language = languageNames[language]; text == "" && language != editor.Lucene {
		b.Language = "LINQ or RQL"
	}
	if language == editor.Lucene {
		b.Complete = luceneCompleter(b.env.DB, b.LuceneIndex)
		b.SetPlaceholder("Field:value AND Other:[1 TO 9]")
		text = "" // a $ is no parameter here
	} else {
		b.Complete = b.env.DB.Complete
		b.SetPlaceholder(b.Example)
	}
	b.Parameters.use(append(NamesIn(dollarName, text), parameters...))
}

// Describe says what the text is, for the title of its panel. more is styled, and goes before the name.
func (b *Box) Describe(more string) string {
	styles := b.env.Styles
	note := styles.Muted.Render(b.Language)
	if b.LuceneIndex != "" {
		note += styles.Muted.Render(" on ") + styles.Key.Render(termtext.Safe(b.LuceneIndex))
	}
	if note += more; b.Name != "" {
		note += styles.Muted.Render(" · ") + styles.Text.Render("“"+termtext.Safe(b.Name)+"”")
	}
	return note
}

// Preview draws the query of a kept item, and under it what else decides its matches.
func Preview(styles *themes.Styles, item state.Item, width int, remarks ...string) []string {
	index := item.Settings[luceneSetting]
	if index != "" {
		remarks = append([]string{"Lucene on " + index}, remarks...)
	}
	for _, name := range slices.Sorted(maps.Keys(item.Parameters)) {
		remarks = append(remarks, "$"+name+" = "+item.Parameters[name])
	}
	lines := editor.Highlight(styles, detect(item.Text, index), item.Text, width)
	if len(remarks) == 0 {
		return lines
	}
	return append(lines, ui.Paragraph(styles.Muted, strings.Join(remarks, " · "), width)...)
}
