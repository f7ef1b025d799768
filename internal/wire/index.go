package wire

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/script"
)

// RavenDB's words for what Corvid leaves empty.
const (
	Unlocked        = "Unlock"
	NormalPriority  = "Normal"
	DefaultIndexing = "Default"
)

const (
	missingAsNull = "Indexing.IndexMissingFieldsAsNull"
	// geography is RavenDB's default for a spatial field.
	geography = `{"Type":"Geography","MaxTreeLevel":9,"MaxX":180,"MaxY":90,"MinX":-180,"MinY":-90,"Strategy":"GeohashPrefixTree","Units":"Kilometers"}`
)

// IndexDefinition is an index with source text, in requests, replies and dumps.
type IndexDefinition struct {
	Name                     string
	Type                     IndexType
	LockMode, Priority       string
	OutputReduceToCollection *string
	Configuration            map[string]string
	AdditionalSources        map[string]string
	Reduce                   *string
	Maps                     []string
	Fields                   map[string]IndexField

	State          string `json:",omitempty"`
	SourceType     string `json:",omitempty"`
	DeploymentMode string `json:",omitempty"`

	ReferencePattern    string `json:"PatternForOutputReduceToCollectionReferences,omitempty"`
	ReferenceCollection string `json:"PatternReferencesCollectionName,omitempty"`
	// AdditionalAssemblies has a definition refused.
	AdditionalAssemblies []json.RawMessage `json:",omitempty"`
}

// IndexField is the options of one field. Those that are nil are inherited.
type IndexField struct {
	Analyzer, Indexing, Storage *string
	Spatial                     json.RawMessage
	TermVector                  *string `json:",omitempty"`
	Suggestions                 *bool   `json:",omitempty"`
}

// remarks is what a definition said that [api.IndexDefinition] cannot, kept so that it comes back as it was sent.
type remarks struct {
	Fields         map[string]IndexField `json:",omitempty"`
	Configuration  map[string]string     `json:",omitempty"`
	DeploymentMode string                `json:",omitempty"`
}

// ReadIndex reads the compact JSON of a definition from any version of RavenDB, and passes over what it does not know.
func ReadIndex(definition []byte) api.IndexDefinition {
	text := func(name string) string { return jsondoc.Text(jsondoc.Get(definition, name)) }
	index := api.IndexDefinition{
		Name: text("Name"), Reduce: text("Reduce"), OutputCollection: text("OutputReduceToCollection"), Fields: fieldsOf(definition),
		AdditionalSources: textsOf(jsondoc.Get(definition, "AdditionalSources")),
		ReferencePattern:  text("PatternForOutputReduceToCollectionReferences"), ReferenceCollection: text("PatternReferencesCollectionName"),
	}
	for _, given := range append(slices.Collect(jsondoc.Elements(jsondoc.Get(definition, "Maps"))), jsondoc.Get(definition, "Map")) {
		if source := jsondoc.Text(given); source != "" && !slices.Contains(index.Maps, source) {
			index.Maps = append(index.Maps, source)
		}
	}
	if lock := api.IndexLock(text("LockMode")); lock == api.LockedIgnore || lock == api.LockedError {
		index.Lock = lock
	}
	if priority := api.IndexPriority(text("Priority")); priority == api.PriorityLow || priority == api.PriorityHigh {
		index.Priority = priority
	}
	said := remarks{Configuration: textsOf(jsondoc.Get(definition, "Configuration")), DeploymentMode: text("DeploymentMode")}
	index.MissingAsNull = strings.EqualFold(said.Configuration[missingAsNull], "true")
	if json.Unmarshal(jsondoc.Get(definition, "Fields"), &said.Fields) != nil || sameJSON(said.Fields, spellFields(index.Fields)) {
		said.Fields = nil
	}
	if len(said.Fields)+len(said.Configuration)+len(said.DeploymentMode) > 0 {
		index.Remarks, _ = json.Marshal(said) // it was just read from JSON
	}
	return index
}

func sameJSON(a, b map[string]IndexField) bool {
	first, _ := json.Marshal(a)
	second, _ := json.Marshal(b)
	return slices.Equal(first, second)
}

func textsOf(object []byte) (texts map[string]string) {
	for member := range jsondoc.Members(object) {
		if texts == nil {
			texts = map[string]string{}
		}
		texts[member.Key()] = jsondoc.Text(member.Value)
	}
	return texts
}

// IndexDefinitionOf says a definition in RavenDB's way.
func IndexDefinitionOf(index api.IndexDefinition) IndexDefinition {
	var said remarks
	if json.Unmarshal(index.Remarks, &said) != nil {
		said = remarks{} // they are some other tool's
	}
	// The fields may have been edited since.
	if spelt, _ := json.Marshal(remarks{Fields: said.Fields}); len(said.Fields) == 0 || !maps.Equal(fieldsOf(spelt), index.Fields) {
		said.Fields = spellFields(index.Fields)
	}
	definition := IndexDefinition{
		Name: index.Name, Type: indexType(false, slices.ContainsFunc(index.Maps, script.IsIndex), index.Reduce != ""),
		LockMode: cmp.Or(string(index.Lock), Unlocked), Priority: cmp.Or(string(index.Priority), NormalPriority),
		OutputReduceToCollection: orNull(index.OutputCollection), Reduce: orNull(index.Reduce), Maps: index.Maps,
		Configuration: map[string]string{}, AdditionalSources: map[string]string{}, Fields: said.Fields, DeploymentMode: said.DeploymentMode,
		ReferencePattern: index.ReferencePattern, ReferenceCollection: index.ReferenceCollection,
	}
	maps.Copy(definition.AdditionalSources, index.AdditionalSources)
	maps.Copy(definition.Configuration, said.Configuration)
	if index.MissingAsNull != strings.EqualFold(said.Configuration[missingAsNull], "true") {
		if definition.Configuration[missingAsNull] = "true"; !index.MissingAsNull {
			delete(definition.Configuration, missingAsNull)
		}
	}
	return definition
}

// spellFields writes out the options that RavenDB would otherwise inherit from [api.AllFields].
func spellFields(fields map[string]api.FieldOptions) map[string]IndexField {
	spelt := map[string]IndexField{}
	_, hasDefaults := fields[api.AllFields]
	for name, options := range fields {
		indexing, storage := string(options.Indexing), ""
		if options.Stored {
			storage = "Yes"
		}
		if hasDefaults && name != api.AllFields {
			indexing, storage = cmp.Or(indexing, DefaultIndexing), cmp.Or(storage, "No")
		}
		field := IndexField{Analyzer: orNull(options.Analyzer), Indexing: orNull(indexing), Storage: orNull(storage)}
		if options.Spatial {
			field.Spatial = json.RawMessage(geography)
		}
		spelt[name] = field
	}
	return spelt
}

func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

// PutIndexes is the body of PUT ~/admin/indexes. Definition is [IndexDefinition], or JSON for [ReadIndex].
type PutIndexes[Definition any] struct{ Indexes []Definition }

// IndexPut is one result of that.
type IndexPut struct {
	Index            string
	RaftCommandIndex int64
}

// IndexChange is the body of set-lock, with Mode, and of set-priority.
type IndexChange struct {
	IndexNames []string
	Mode       string `json:",omitempty"`
	Priority   string `json:",omitempty"`
}

// IndexChanged is the reply of has-changed.
type IndexChanged struct{ Changed bool }
