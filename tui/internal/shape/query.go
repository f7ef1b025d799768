package shape

import (
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/tui/internal/code"
)

// linqTypes are the names by which `is` tests a kind. Any class stands for an object.
var linqTypes = [...]string{
	jsondoc.Null: "null", jsondoc.Bool: "bool", jsondoc.Number: "decimal", jsondoc.String: "string", jsondoc.Array: "Array", jsondoc.Object: "JObject",
}

// builtIn are the members that mean something else where no field has the name.
var builtIn = []string{"Id", "Count", "Length", "Key", "Keys", "Value", "Values", "HasValue"}

func quote(text string) string { return string(jsondoc.AppendString(nil, text)) }

func pathOf(parent, name string) string {
	if !code.IsIdentifier(name) {
		name = quote(name)
	}
	if parent == "" {
		return name
	}
	return parent + "." + name
}

// queryOf finds the documents in which a test holds for a field, in any element of the arrays on its way.
// Without types it leaves out the checks of what is on the way, which RQL cannot express.
func queryOf(collection string, f *field, types bool, holds func(value string) string) api.QueryRequest {
	var steps []*field
	for ; f.parent != nil; f = f.parent {
		steps = append(steps, f)
	}
	slices.Reverse(steps)
	var text strings.Builder
	value, open := "d", 0
	for i, step := range steps {
		around := jsondoc.Object
		if step.element {
			around = jsondoc.Array
		}
		if i > 0 && types {
			text.WriteString(value + " is " + linqTypes[around] + " && ")
		}
		switch owner := value; {
		case step.element:
			if value, open = "e", open+1; open > 1 {
				value += strconv.Itoa(open)
			}
			text.WriteString(owner + ".Any(" + value + " => ")
		case code.IsIdentifier(step.name) && !slices.Contains(builtIn, step.name):
			value += "." + step.name
		default:
			value += "[" + quote(step.name) + "]"
		}
	}
	return api.QueryRequest{Text: sourceOf(collection) + ".Where(d => " + text.String() + holds(value) + strings.Repeat(")", open+1)}
}

func sourceOf(collection string) string {
	switch {
	case collection == api.AllDocuments:
		return "docs"
	case code.IsIdentifier(collection):
		return "docs." + collection
	}
	return "Collection(" + quote(collection) + ")"
}

// idPath reads as the document's id where there is no such field.
const idPath = "Id"

func exists(f *field, value string) string {
	if f.path == idPath {
		return `d.ContainsKey("Id")`
	}
	return "Exists(" + value + ")"
}

// oddOnes asks for more than the sample showed, since the query reads every document.
func oddOnes(collection string, f *field, types bool) api.QueryRequest {
	return queryOf(collection, f, types, func(value string) string {
		if !types {
			return "!Exists(" + value + ")"
		}
		var usual []string
		for kind := jsondoc.Null; kind <= jsondoc.Object; kind++ {
			if f.isUsual(kind) {
				usual = append(usual, value+" is "+linqTypes[kind])
			}
		}
		unusual := "!(" + strings.Join(usual, " || ") + ")"
		if f.isUsual(jsondoc.Null) && !f.element || f.path == idPath {
			return "(!" + exists(f, value) + " || " + unusual + ")" // a missing field reads as null
		}
		return unusual
	})
}

func having(collection string, f *field, types bool) api.QueryRequest {
	return queryOf(collection, f, types, func(value string) string {
		if f.element {
			return "true"
		}
		return exists(f, value)
	})
}
