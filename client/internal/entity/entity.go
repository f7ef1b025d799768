// Package entity moves between an application's Go values and the bodies of documents.
package entity

import (
	"encoding"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
)

// Field is one that encoding/json reads and writes.
type Field struct {
	reflect.StructField
	// Member is its name in JSON, and empty for a field that is left out.
	Member string
}

// Quoted says that the field is a number or the like that its tag has written as a string.
func (f Field) Quoted() bool {
	if !slices.Contains(strings.Split(f.Tag.Get("json"), ",")[1:], "string") {
		return false
	}
	t := Deref(f.Type)
	return (t.Kind() <= reflect.Float64 || t.Kind() == reflect.String) && !writesItself(t)
}

// writesItself says that a type's JSON need not be that of its kind.
func writesItself(t reflect.Type) bool {
	t = reflect.PointerTo(t)
	return t.Implements(reflect.TypeFor[json.Marshaler]()) || t.Implements(reflect.TypeFor[encoding.TextMarshaler]())
}

// Fields lists a struct's exported fields, with those of embedded structs in their place.
func Fields(t reflect.Type) (fields []Field) {
	if t.Kind() != reflect.Struct {
		return nil
	}
	var whole [][]int // embedded structs that have a name of their own, or are left out
	for _, field := range reflect.VisibleFields(t) {
		if slices.ContainsFunc(whole, func(index []int) bool {
			return len(index) < len(field.Index) && slices.Equal(index, field.Index[:len(index)])
		}) {
			continue
		}
		tag := field.Tag.Get("json")
		name, _, _ := strings.Cut(tag, ",")
		switch {
		case field.Anonymous && name == "" && Deref(field.Type).Kind() == reflect.Struct:
			continue
		case field.Anonymous:
			whole = append(whole, field.Index)
		}
		if tag == "-" {
			name = ""
		} else if name == "" {
			name = field.Name
		}
		if field.IsExported() {
			fields = append(fields, Field{field, name})
		}
	}
	return fields
}

// Deref gives the type behind any pointers.
func Deref(t reflect.Type) reflect.Type {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t
}

// In returns the field of a struct, and makes the embedded structs on the way there. It is
// not valid if one of those is unexported and nil.
func (f Field) In(v reflect.Value) reflect.Value {
	for _, i := range f.Index {
		if v.Kind() == reflect.Pointer && v.IsNil() {
			if !v.CanSet() {
				return reflect.Value{}
			}
			v.Set(reflect.New(v.Type().Elem()))
		}
		v = reflect.Indirect(v).Field(i)
	}
	return v
}
