package source

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/wire"
	"corvid/query"
)

// autoIndex writes the text that an auto index from 4.0 on lacks. It has no maps if the
// definition names no collection or no fields.
func autoIndex(definition []byte) api.IndexDefinition {
	collections := slices.Collect(jsondoc.Elements(jsondoc.Get(definition, "Collections")))
	fields := slices.Collect(jsondoc.Elements(jsondoc.Get(definition, "MapFields")))
	keys := slices.Collect(jsondoc.Elements(jsondoc.Get(definition, "GroupByFields")))
	if len(collections) == 0 || len(fields)+len(keys) == 0 {
		return api.IndexDefinition{}
	}
	collection := jsondoc.Text(collections[0])
	if len(keys) > 0 {
		return autoMapReduce(collection, keys, fields)
	}
	wish, settings := query.Wish{Collection: collection}, map[string]wire.FieldSettings{}
	for _, field := range fields {
		path := textOf(field, "Name")
		wish.Paths, settings[path] = append(wish.Paths, path), wire.FieldSettingsOf(field)
	}
	index := query.AutoIndex(wish)
	index.Fields = wire.FieldOptionsOf(settings)
	return index
}

func autoMapReduce(collection string, keys, aggregates [][]byte) api.IndexDefinition {
	m := autoMap{variables: map[string]string{}, clauses: []string{"from doc in docs"}}
	if collection != api.AllDocuments {
		m.clauses[0] += member(collection)
	}
	var mapped, grouped, reduced []string
	settings := map[string]wire.FieldSettings{}
	for _, key := range keys {
		path := textOf(key, "Name")
		name := fieldName(path)
		if behaviour := wire.EnumWord(jsondoc.Get(key, "GroupByArrayBehavior")); behaviour != "bycontent" && behaviour != "1" {
			m.fanOut(path)
		}
		mapped, grouped = append(mapped, name+" = "+m.read(path, "Select")), append(grouped, "result."+name)
		reduced, settings[name] = append(reduced, "g.Key."+name), wire.FieldSettingsOf(key)
	}
	for _, aggregate := range aggregates {
		path := textOf(aggregate, "Name")
		name, value := fieldName(path), m.read(path, "Sum")
		if operation := wire.EnumWord(jsondoc.Get(aggregate, "Aggregation")); operation == "count" || operation == "1" {
			value = "1"
		}
		if _, isKey := settings[name]; isKey {
			name = "SumOf" + name
		}
		mapped, reduced = append(mapped, name+" = "+value), append(reduced, fmt.Sprintf("%s = g.Sum(x => x.%[1]s)", name))
	}
	return api.IndexDefinition{
		Maps:   []string{strings.Join(m.clauses, "\n") + "\nselect " + anonymous(mapped)},
		Reduce: "from result in results\ngroup result by " + anonymous(grouped) + " into g\nselect " + anonymous(reduced),
		Fields: wire.FieldOptionsOf(settings),
	}
}

// autoMap collects the from clauses of a map.
type autoMap struct {
	clauses []string
	// variables range over arrays, by paths such as "Lines[]".
	variables map[string]string
}

// fanOut makes an entry for each element of the arrays on a path.
func (m *autoMap) fanOut(path string) {
	prefix := ""
	for part := range strings.SplitAfterSeq(path, "[]") {
		if prefix += part; strings.HasSuffix(part, "[]") && m.variables[prefix] == "" {
			variable := "item" + strconv.Itoa(len(m.clauses))
			m.clauses = append(m.clauses, "from "+variable+" in "+m.read(strings.TrimSuffix(prefix, "[]"), "Select"))
			m.variables[prefix] = variable
		}
	}
}

// read spells a path. It goes through the arrays that are not fanned out with a LINQ method.
func (m *autoMap) read(path, method string) string {
	text, prefix, closers := "doc", "", ""
	for part := range strings.SplitAfterSeq(path, "[]") {
		prefix += part
		names, isArray := strings.CutSuffix(part, "[]")
		for _, name := range strings.FieldsFunc(names, func(r rune) bool { return r == '.' }) {
			text += member(name)
		}
		if variable := m.variables[prefix]; variable != "" {
			text = variable
		} else if isArray {
			closers += ")"
			text += fmt.Sprintf(".%s(x%d => x%[2]d", method, len(closers))
		}
	}
	return text + closers
}

var (
	// plainName is no keyword of C#, since those are all in lower case.
	plainName      = regexp.MustCompile(`^[\p{Lu}_][\p{L}\p{Nd}_]*$`)
	notInFieldName = regexp.MustCompile(`[^\p{L}\p{Nd}_]+`)
)

func member(name string) string {
	if plainName.MatchString(name) {
		return "." + name
	}
	return "[" + strconv.Quote(name) + "]"
}

// fieldName spells Lines[].Product as RavenDB's static indexes do: Lines_Product.
func fieldName(path string) string {
	name := notInFieldName.ReplaceAllString(strings.TrimSuffix(path, "[]"), "_")
	if name == "" || name[0] >= '0' && name[0] <= '9' {
		return "_" + name
	}
	return name
}

func anonymous(fields []string) string { return "new { " + strings.Join(fields, ", ") + " }" }
