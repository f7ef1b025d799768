package querybox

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

// Choose fills a setting from a list whose first choice empties it.
func Choose(env *ui.Env, title string, setting *string, chosen func(), none dialog.Choice, list func(context.Context) ([]dialog.Choice, error)) {
	set := func(value string) func() {
		return func() {
			*setting = value
			chosen()
		}
	}
	ui.Start(env, nil, ui.Work[[]dialog.Choice]{
		Label: "Listing the choices", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) ([]dialog.Choice, error) { return list(ctx) },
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
			dialog.Pick(env, picker)
		},
	})
}

// ChooseLanguage asks for the index that makes the text Lucene.
func (b *Box) ChooseLanguage() {
	db := b.env.DB
	none := dialog.Choice{Text: "No index: write LINQ or RQL"}
	Choose(b.env, "Lucene on which index?", &b.LuceneIndex, b.Changed, none, func(ctx context.Context) (choices []dialog.Choice, err error) {
		indexes, err := db.Indexes(ctx)
		for _, index := range indexes {
			if index.State != api.IndexFaulty {
				choices = append(choices, dialog.Choice{Name: index.Name, Detail: strings.Join(index.Fields, ", ")})
			}
		}
		return choices, err
	})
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
