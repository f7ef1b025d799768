package keymap

// The scopes of the Indexes pane: its list, and three parts of its editor.
const (
	Indexes      Scope = "Indexes"
	Defining     Scope = "Editing an index"
	FieldOptions Scope = "An index's fields"
	TestRun      Scope = "Test run"
)

// The actions of the Indexes pane.
const (
	IndexEdit           ID = "indexes.edit"
	IndexNew            ID = "indexes.new"
	IndexNewTransformer ID = "indexes.new-transformer"
	IndexTerms          ID = "indexes.terms"
	IndexErrors         ID = "indexes.errors"
	IndexPause          ID = "indexes.pause"
	IndexReset          ID = "indexes.reset"
	IndexDelete         ID = "indexes.delete"

	DefiningAddMap    ID = "defining.add-map"
	DefiningRemoveMap ID = "defining.remove-map"

	OptionIndexing ID = "field-options.indexing"
	OptionAnalyzer ID = "field-options.analyzer"
	OptionStored   ID = "field-options.stored"
	OptionField    ID = "field-options.field"

	TestRunNext ID = "test-run.next"
)

var indexesSection = section{
	scope:     Indexes,
	alongside: []Scope{Global, List},
	rows: []row{
		{IndexEdit, keys{"e"}, "edit", "Edit the definition."},
		{IndexNew, keys{"n"}, "new", "Define a new index."},
		{IndexNewTransformer, keys{"N"}, "new transformer", "Define a new transformer."},
		{IndexTerms, keys{"t"}, "list terms", "Show the values of each field, with their counts."},
		{IndexErrors, keys{"x"}, "list errors", "List the documents that the index had to skip."},
		{IndexPause, keys{"p"}, "pause", "Pause the index, or resume it."},
		{IndexReset, keys{"R"}, "reset", "Build the index again from nothing."},
		{IndexDelete, keys{"d", "delete"}, "delete", "Delete the index or transformer."},
	},
}

var definingSection = section{
	scope:     Defining,
	alongside: []Scope{Global, Editor, Completion},
	rows: []row{
		{DefiningAddMap, keys{"ctrl+t"}, "add map", "Add a map, for another collection."},
		{DefiningRemoveMap, keys{"ctrl+d"}, "remove map", "Remove this map."},
	},
}

var fieldOptionsSection = section{
	scope:     FieldOptions,
	alongside: []Scope{Global, List},
	shadows:   []ID{ListMark, ListOpen},
	rows: []row{
		{OptionIndexing, keys{"space", "enter"}, "indexing", "Compare whole values without case, search by words, compare exactly, or keep no keys."},
		{OptionAnalyzer, keys{"a"}, "analyzer", "Choose how the field is split into words for search."},
		{OptionStored, keys{"s"}, "stored", "Have projections read the index's value rather than the document's."},
		{OptionField, keys{"n"}, "name a field", "List a field by its name, where no test run finds it."},
	},
}

var testRunSection = section{
	scope:     TestRun,
	alongside: []Scope{Global, List, Tree, Rows},
	rows: []row{
		{TestRunNext, keys{"t"}, "next list", "Show the entries, the reduced results or the errors."},
	},
}
