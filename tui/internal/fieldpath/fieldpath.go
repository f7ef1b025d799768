// Package fieldpath reads and writes the way to a value in a document: `Lines[0].Product`, `Tags["a b"]`.
package fieldpath

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"corvid/internal/jsondoc"
)

// Path leads from a document to one of its values. The empty path is the document itself.
type Path []Step

// Step goes into an object's field, or with InArray to an array's element.
type Step struct {
	Key     string
	Index   int
	InArray bool
}

// Of makes the path of nested fields.
func Of(keys ...string) Path {
	path := make(Path, len(keys))
	for i, key := range keys {
		path[i].Key = key
	}
	return path
}

const name = `[\pL_@$][\pL\pN_@$-]*`

var (
	plainName = regexp.MustCompile(`^` + name + `$`)
	nextStep  = regexp.MustCompile(`^(?:\.(` + name + `)|\[(\d{1,9})\]|\[("(?:[^"\\]|\\.)*")\])`)
)

// String is stored text: make it safe before drawing it.
func (p Path) String() string {
	var text strings.Builder
	for _, step := range p {
		switch {
		case step.InArray:
			text.WriteString("[" + strconv.Itoa(step.Index) + "]")
		case plainName.MatchString(step.Key):
			text.WriteString("." + step.Key)
		default:
			text.WriteString("[" + string(jsondoc.AppendString(nil, step.Key)) + "]")
		}
	}
	return strings.TrimPrefix(text.String(), ".")
}

// Parse reads what [Path.String] writes for any path but the empty one.
func Parse(text string) (path Path, _ error) {
	rest := text
	if !strings.HasPrefix(rest, "[") {
		rest = "." + rest
	}
	for rest != "" {
		var step Step
		parts := nextStep.FindStringSubmatch(rest)
		if parts == nil || parts[3] != "" && json.Unmarshal([]byte(parts[3]), &step.Key) != nil {
			return nil, fmt.Errorf(`expected a name, [0] or ["any name"] at %q`, text[max(len(text)-len(rest), 0):])
		}
		if parts[1] != "" {
			step.Key = parts[1]
		} else if step.InArray = parts[2] != ""; step.InArray {
			step.Index, _ = strconv.Atoi(parts[2]) // nine digits at most
		}
		path, rest = append(path, step), rest[len(parts[0]):]
	}
	return path, nil
}

// Keys gives the path as field names, and false if it goes into an array.
func (p Path) Keys() (keys []string, ok bool) {
	for _, step := range p {
		if step.InArray {
			return nil, false
		}
		keys = append(keys, step.Key)
	}
	return keys, true
}

// In finds the value in compact JSON, or gives nil.
func (p Path) In(value []byte) []byte {
	for _, step := range p {
		if step.InArray {
			value = element(value, step.Index)
		} else {
			value = jsondoc.Get(value, step.Key)
		}
	}
	return value
}

func element(array []byte, index int) []byte {
	for value := range jsondoc.Elements(array) {
		if index--; index < 0 {
			return value
		}
	}
	return nil
}

// Walk visits the values in an object down to a depth, each before those in it. Of an array it takes the first element.
func Walk(object []byte, depth int, visit func(Path, []byte)) { walk(nil, object, depth, visit) }

func walk(at Path, value []byte, depth int, visit func(Path, []byte)) {
	if len(at) == depth {
		return
	}
	enter := func(step Step, inner []byte) {
		path := slices.Concat(at, Path{step})
		visit(path, inner)
		walk(path, inner, depth, visit)
	}
	for member := range jsondoc.Members(value) {
		enter(Step{Key: member.Key()}, member.Value)
	}
	if first := element(value, 0); first != nil {
		enter(Step{InArray: true}, first)
	}
}
