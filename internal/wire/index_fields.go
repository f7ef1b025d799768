package wire

import (
	"cmp"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// FieldSettings are one field's options as RavenDB spells them. Each is empty if it is not set.
type FieldSettings struct {
	indexing, storage, analyzer string
	spatial                     bool
}

// fieldsOf reads options by field, as from 4.0, and fields by option, as before.
func fieldsOf(definition []byte) map[string]api.FieldOptions {
	fields := map[string]FieldSettings{}
	for field := range jsondoc.Members(jsondoc.Get(definition, "Fields")) {
		fields[field.Key()] = FieldSettingsOf(field.Value)
	}
	for option, set := range map[string]func(*FieldSettings, []byte){
		"Indexes":        func(f *FieldSettings, value []byte) { f.indexing = EnumWord(value) },
		"Stores":         func(f *FieldSettings, value []byte) { f.storage = EnumWord(value) },
		"Analyzers":      func(f *FieldSettings, value []byte) { f.analyzer = jsondoc.Text(value) },
		"SpatialIndexes": func(f *FieldSettings, _ []byte) { f.spatial = true },
	} {
		for field := range jsondoc.Members(jsondoc.Get(definition, option)) {
			settings := fields[field.Key()]
			set(&settings, field.Value)
			fields[field.Key()] = settings
		}
	}
	return FieldOptionsOf(fields)
}

// FieldSettingsOf reads the options of one field.
func FieldSettingsOf(field []byte) FieldSettings {
	return FieldSettings{
		indexing: EnumWord(jsondoc.Get(field, "Indexing")),
		storage:  EnumWord(jsondoc.Get(field, "Storage")),
		analyzer: jsondoc.Text(jsondoc.Get(field, "Analyzer")),
		spatial:  jsondoc.KindOf(jsondoc.Get(field, "Spatial")) == jsondoc.Object,
	}
}

// EnumWord gives a .NET enum's name in lower case, or its number.
func EnumWord(value []byte) string {
	if jsondoc.KindOf(value) == jsondoc.Number {
		return string(value)
	}
	return strings.ToLower(jsondoc.Text(value))
}

// FieldOptionsOf lists only the fields that differ from what they would get unlisted. In RavenDB a
// field takes from __all_fields each option that it does not set; in Corvid, all or none.
func FieldOptionsOf(fields map[string]FieldSettings) map[string]api.FieldOptions {
	var listed map[string]api.FieldOptions
	all := fields[api.AllFields]
	for name, field := range fields {
		field.indexing, field.storage = cmp.Or(field.indexing, all.indexing), cmp.Or(field.storage, all.storage)
		field.analyzer = cmp.Or(field.analyzer, all.analyzer)
		var unlisted api.FieldOptions
		if name != api.AllFields {
			unlisted = all.options()
		}
		if options := field.options(); options != unlisted {
			if listed == nil {
				listed = map[string]api.FieldOptions{}
			}
			listed[name] = options
		}
	}
	return listed
}

// indexings has the words of every version, and the numbers of 2010.
var indexings = map[string]api.FieldIndexing{
	"no": api.IndexingNo, "0": api.IndexingNo,
	"search": api.IndexingSearch, "analyzed": api.IndexingSearch, "tokenized": api.IndexingSearch, "2": api.IndexingSearch,
	"exact": api.IndexingExact, "notanalyzed": api.IndexingExact, "untokenized": api.IndexingExact, "3": api.IndexingExact,
	"notanalyzednonorms": api.IndexingExact, "1": api.IndexingExact,
}

var stored = map[string]bool{"yes": true, "0": true, "compress": true, "2": true}

func (f FieldSettings) options() api.FieldOptions {
	options := api.FieldOptions{Stored: stored[f.storage], Spatial: f.spatial}
	// An auto index's field can have several, as "Search, Exact". Search is the one that no scan replaces.
	for word := range strings.SplitSeq(f.indexing, ",") {
		if indexing, known := indexings[strings.TrimSpace(word)]; known && options.Indexing != api.IndexingSearch {
			options.Indexing = indexing
		}
	}
	if f.analyzer != "" && (options.Indexing == "" || options.Indexing == api.IndexingSearch) {
		options.Indexing, options.Analyzer = api.IndexingSearch, f.analyzer
	}
	return options
}
