package indexes

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// fieldTable is the part that sets the options of each field.
type fieldTable struct {
	env     *ui.Env
	options map[string]api.FieldOptions
	// names are the fields of the entries, then any others that have options, then [api.AllFields].
	names []string
	at    ui.Rows
	// relearn has the maps run again, since they may have been edited.
	relearn func()
}

func newFieldTable(env *ui.Env, options map[string]api.FieldOptions, names []string, relearn func()) *fieldTable {
	t := &fieldTable{env: env, options: map[string]api.FieldOptions{}, relearn: relearn}
	maps.Copy(t.options, options)
	t.setNames(names)
	return t
}

func (t *fieldTable) setNames(found []string) {
	var names []string
	for _, name := range slices.Concat(found, slices.Sorted(maps.Keys(t.options))) {
		if name != api.AllFields && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(t.names) > 1 {
		t.at.Cursor = max(slices.Index(names, t.names[t.at.Cursor]), 0)
	}
	t.names = slices.Concat(names, []string{api.AllFields})
}

// learn takes the fields from a test run, unless that gave no entries.
func (t *fieldTable) learn(result api.IndexTest) {
	var found []string
	for _, entry := range result.Entries {
		for member := range jsondoc.Members(entry.JSON) {
			found = append(found, member.Key())
		}
	}
	if len(found) > 0 {
		t.setNames(found)
	}
}

// chosen is a copy, and nil without any options.
func (t *fieldTable) chosen() map[string]api.FieldOptions {
	if len(t.options) == 0 {
		return nil
	}
	return maps.Clone(t.options)
}

func (t *fieldTable) enter() { t.relearn() }

func (t *fieldTable) change(name string, apply func(*api.FieldOptions)) {
	options := t.options[name]
	apply(&options)
	if t.options[name] = options; options == (api.FieldOptions{}) {
		delete(t.options, name)
	}
}

// indexingOf knows that an old definition may ask for search by naming an analyzer.
func indexingOf(options api.FieldOptions) api.FieldIndexing {
	if options.Indexing == "" && options.Analyzer != "" {
		return api.IndexingSearch
	}
	return options.Indexing
}

func nextIndexing(options *api.FieldOptions) {
	if options.Spatial {
		options.Spatial = false
		return
	}
	ways := []api.FieldIndexing{"", api.IndexingSearch, api.IndexingExact, api.IndexingNo}
	options.Indexing, options.Analyzer = ways[(slices.Index(ways, indexingOf(*options))+1)%len(ways)], ""
}

func (t *fieldTable) controls(_ func(), outer []ui.Binding) ui.Controls {
	name, naming := t.names[t.at.Cursor], ui.On(keymap.OptionField, t.askForName)
	naming.Quiet = !t.env.Lacks(api.FeatureIndexTest)
	return ui.Controls{
		Bindings: append([]ui.Binding{
			ui.On(keymap.OptionIndexing, func() { t.change(name, nextIndexing) }),
			ui.On(keymap.OptionAnalyzer, func() { t.chooseAnalyzer(name) }),
			ui.On(keymap.OptionStored, func() { t.change(name, func(o *api.FieldOptions) { o.Stored = !o.Stored }) }),
			naming,
		}, outer...),
		Scopes: []keymap.Scope{keymap.List},
		Widget: func(msg tea.Msg) tea.Cmd {
			t.at.Key(t.env.Keys, msg, len(t.names))
			return nil
		},
	}
}

func (t *fieldTable) askForName() {
	dialog.AskText(t.env, dialog.Prompt{
		Title: "Name a field", Verb: "list", Help: "A field that the maps give, so that you can set its options.",
		Accept: func(name string, _ func(error)) {
			t.env.CloseDialog()
			t.setNames(append(slices.Clone(t.names), name))
			t.at.Cursor = slices.Index(t.names, name)
		},
	})
}

const standardAnalyzer = "Standard"

var analyzers = []dialog.Choice{
	{Name: standardAnalyzer, Detail: "words, without stop words"},
	{Name: "English", Detail: "the stems of words"},
	{Name: "NGram", Detail: "parts of words"},
	{Name: "Simple", Detail: "runs of letters"},
	{Name: "Stop", Detail: "the same, without stop words"},
	{Name: "Whitespace", Detail: "split at spaces, case kept"},
	{Name: "LowerCaseWhitespace", Detail: "split at spaces"},
	{Name: "Keyword", Detail: "the whole value, case kept"},
	{Name: "LowerCaseKeyword", Detail: "the whole value"},
}

func (t *fieldTable) chooseAnalyzer(field string) {
	picker := dialog.Picker{Title: "Search " + fieldTitle(field) + " by", Verb: "choose", Choices: slices.Clone(analyzers)}
	for i, choice := range picker.Choices {
		if strings.EqualFold(choice.Name, shortAnalyzer(t.options[field].Analyzer)) {
			picker.Cursor = i
		}
		picker.Choices[i].Pick = func() {
			t.change(field, func(o *api.FieldOptions) {
				o.Indexing, o.Analyzer = api.IndexingSearch, strings.TrimPrefix(choice.Name, standardAnalyzer)
			})
		}
	}
	dialog.Pick(t.env, picker)
}

// shortAnalyzer cuts a .NET type's name down to the word that tells it apart.
func shortAnalyzer(name string) string {
	name, _, _ = strings.Cut(name, ",")
	return strings.TrimSuffix(name[strings.LastIndexByte(name, '.')+1:], "Analyzer")
}

func fieldTitle(name string) string {
	if name == api.AllFields {
		return "all others"
	}
	return name
}

// describeOptions is empty for the defaults.
func describeOptions(options api.FieldOptions) string {
	var words []string
	if options.Spatial {
		words = append(words, "spatial")
	}
	switch indexing := indexingOf(options); {
	case indexing == api.IndexingNo:
		words = append(words, "no keys")
	case indexing == api.IndexingSearch && options.Analyzer != "":
		words = append(words, "search ("+shortAnalyzer(options.Analyzer)+")")
	case indexing != "":
		words = append(words, strings.ToLower(string(indexing)))
	}
	if options.Stored {
		words = append(words, "stored")
	}
	return strings.Join(words, ", ")
}

func (t *fieldTable) panel(focused bool) ui.Panel {
	styles := t.env.Styles
	return ui.Panel{Title: "Fields", Focused: focused, Content: t.at.Draw(t.env, len(t.names), focused, func(i, width int) string {
		name, nameStyle, optionsStyle := t.names[i], styles.Key, styles.Accent
		if name == api.AllFields {
			nameStyle = styles.Muted
		}
		options := describeOptions(t.options[name])
		if options == "" {
			options, optionsStyle = cmp.Or(describeOptions(t.options[api.AllFields]), "default"), styles.Muted
		}
		return ui.Spread(" "+nameStyle.Render(termtext.SafeTruncate(fieldTitle(name), width)),
			" "+optionsStyle.Render(termtext.SafeTruncate(options, width*2/3))+" ", width)
	})}
}
