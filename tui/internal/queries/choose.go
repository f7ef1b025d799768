package queries

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"corvid/api"
	"corvid/tui/internal/code"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// choose fills a setting from a list whose first choice empties it.
func (p *Pane) choose(title string, setting *string, none dialog.Choice, list func(context.Context) ([]dialog.Choice, error)) {
	set := func(value string) func() {
		return func() {
			*setting = value
			p.adaptSettings()
			p.keepDraft()
		}
	}
	ui.Start(p.env, nil, ui.Work[[]dialog.Choice]{
		Hold: true,
		Do:   func(ctx context.Context, _ api.ProgressFunc) ([]dialog.Choice, error) { return list(ctx) },
		Done: func(choices []dialog.Choice) {
			none.Pick = set("")
			picker := dialog.Picker{Title: title, Verb: "choose", Choices: []dialog.Choice{none}}
			for _, choice := range choices {
				if strings.EqualFold(choice.Name, *setting) {
					picker.Cursor = len(picker.Choices)
				}
				choice.Pick = set(choice.Name)
				picker.Choices = append(picker.Choices, choice)
			}
			dialog.Pick(p.env, picker)
		},
	})
}

func (p *Pane) chooseLanguage() {
	db := p.env.DB
	none := dialog.Choice{Text: "No index: write LINQ or RQL"}
	p.choose("Lucene on which index?", &p.luceneIndex, none, func(ctx context.Context) (choices []dialog.Choice, err error) {
		indexes, err := db.Indexes(ctx)
		for _, index := range indexes {
			if index.State != api.IndexFaulty {
				choices = append(choices, dialog.Choice{Name: index.Name, Detail: strings.Join(index.Fields, ", ")})
			}
		}
		return choices, err
	})
}

func (p *Pane) chooseTransformer() {
	db, styles := p.env.DB, p.env.Styles
	none := dialog.Choice{Text: "None: the rows as the query gives them"}
	p.choose("Transformer", &p.transformer, none, func(ctx context.Context) (choices []dialog.Choice, err error) {
		transformers, err := db.Transformers(ctx)
		for _, t := range transformers {
			if t.Fault == "" {
				choices = append(choices, dialog.Choice{Name: t.Name, Preview: func(width int) []string { return code.Highlight(styles, t.Source, width) }})
			}
		}
		return choices, err
	})
}

// adaptSettings is [Pane.adaptEditor] for when the transformer may be another.
func (p *Pane) adaptSettings() {
	db, name := p.env.DB, p.transformer
	if name == "" {
		p.reading.Drop(p.env)
		p.transformerSource = ""
	} else {
		ui.Start(p.env, &p.reading, ui.Work[[]api.Transformer]{
			Hold: true,
			Do:   func(ctx context.Context, _ api.ProgressFunc) ([]api.Transformer, error) { return db.Transformers(ctx) },
			Done: func(all []api.Transformer) {
				p.transformerSource = ""
				if i := slices.IndexFunc(all, func(t api.Transformer) bool { return strings.EqualFold(t.Name, name) }); i >= 0 {
					p.transformerSource = all[i].Source
				}
				p.adaptEditor()
			},
		})
	}
	p.adaptEditor()
}

// luceneField matches the start of a field's name, and not of a value.
var luceneField = regexp.MustCompile(`(?:^|[\s(+!-])([\pL\w.]*)$`)

// luceneCompleter offers an index's fields, since the database completes only LINQ and RQL.
func luceneCompleter(db api.Indexer, index string) code.Completer {
	return func(ctx context.Context, text string, offset int) (api.Completions, error) {
		before := text[:offset]
		typed := luceneField.FindStringSubmatch(before)
		if typed == nil || strings.Count(before, `"`)%2 == 1 {
			return api.Completions{}, nil
		}
		indexes, err := db.Indexes(ctx)
		found := api.Completions{From: offset - len(typed[1]), To: offset}
		if i := slices.IndexFunc(indexes, func(s api.IndexStats) bool { return strings.EqualFold(s.Name, index) }); i >= 0 {
			for _, field := range indexes[i].Fields {
				if strings.HasPrefix(strings.ToLower(field), strings.ToLower(typed[1])) {
					found.Items = append(found.Items, api.Completion{Text: field + ":", Kind: "field"})
				}
			}
		}
		return found, err
	}
}
