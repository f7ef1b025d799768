package source

import (
	"cmp"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/wire"
)

// builtIn are the definitions that a server up to 3.x made for itself, in lower case.
var builtIn = []string{"raven/documentsbyentityname", "raven/conflictdocuments", "raven/conflictdocumentstransformer"}

// definitionOf unwraps an entry of Indexes or Transformers, whose name may be inside or out.
func definitionOf(entry []byte) (name string, definition []byte) {
	definition = entry
	for _, key := range []string{"IndexDefinition", "definition"} {
		if inner := jsondoc.Get(entry, key); inner != nil {
			definition = inner
		}
	}
	return cmp.Or(textOf(entry, "name"), textOf(definition, "Name")), definition
}

func (d *dumpReader) index(entry []byte, at api.Position) error {
	name, definition := definitionOf(entry)
	if slices.Contains(builtIn, strings.ToLower(name)) {
		return d.emit(unsupported("built-in indexes", 1))
	}
	var index api.IndexDefinition
	if jsondoc.Get(definition, "MapFields") != nil {
		index = autoIndex(definition)
	} else {
		index = wire.ReadIndex(definition)
		// Up to 3.x these have source text, which Corvid would not have written or know how to widen.
		if api.IsAutoIndex(name) || hasPrefixFold(name, "Temp/") {
			name = "Legacy/" + name
		}
	}
	if index.Name = cmp.Or(name, index.Name); index.Name == "" || len(index.Maps) == 0 {
		return d.emit(unsupported("indexes without a name or a map", 1))
	}
	if err := d.emit(Entry{Kind: Index, At: at, Index: &index}); err != nil {
		return err
	}
	// Before there were transformers, an index could carry one.
	if textOf(definition, "TransformResults") != "" {
		return d.transformer(entry, at)
	}
	return nil
}

func (d *dumpReader) transformer(entry []byte, at api.Position) error {
	name, definition := definitionOf(entry)
	transformer := api.Transformer{Name: name, Source: textOf(definition, "TransformResults")}
	switch {
	case slices.Contains(builtIn, strings.ToLower(name)):
		return d.emit(unsupported("built-in transformers", 1))
	case name == "" || transformer.Source == "":
		return d.emit(unsupported("transformers without a name or a text", 1))
	}
	return d.emit(Entry{Kind: Transformer, At: at, Transformer: &transformer})
}
