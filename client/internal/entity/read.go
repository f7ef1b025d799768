package entity

import (
	"bytes"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"time"

	"corvid/internal/jsondoc"
)

// Unmarshal keeps every digit of the numbers that go into interface values, as [json.Number].
// It reads a time without a zone as UTC, as queries do.
func Unmarshal(text []byte, into any) error {
	err := decode(text, into)
	if err != nil && into != nil {
		return decode(withZones(text, reflect.TypeOf(into)), into)
	}
	return err
}

func decode(text []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	return decoder.Decode(into)
}

// withZones completes the times that are to be read into a [time.Time], and leaves other strings alone.
func withZones(text []byte, t reflect.Type) []byte {
	switch t, kind := Deref(t), jsondoc.KindOf(text); {
	case t == reflect.TypeFor[time.Time]():
		for _, layout := range []string{`"2006-01-02T15:04:05"`, `"2006-01-02"`} {
			if at, err := time.Parse(layout, string(text)); err == nil {
				return jsondoc.AppendString(nil, at.Format(time.RFC3339Nano))
			}
		}
	case readsItself(t):
	case kind == jsondoc.Array && (t.Kind() == reflect.Slice || t.Kind() == reflect.Array):
		var elements [][]byte
		for element := range jsondoc.Elements(text) {
			elements = append(elements, withZones(element, t.Elem()))
		}
		return jsondoc.ArrayOf(elements)
	case kind == jsondoc.Object:
		var out jsondoc.ObjectBuilder
		fields := Fields(t)
		for member := range jsondoc.Members(text) {
			if t.Kind() == reflect.Map {
				member.Value = withZones(member.Value, t.Elem())
			} else if at := fieldFor(fields, member.Key()); at >= 0 {
				member.Value = withZones(member.Value, fields[at].Type)
			}
			out.AddMember(member)
		}
		return out.Bytes()
	}
	return text
}

func fieldFor(fields []Field, member string) int {
	if at := slices.IndexFunc(fields, func(f Field) bool { return f.Member == member }); at >= 0 {
		return at
	}
	return slices.IndexFunc(fields, func(f Field) bool { return strings.EqualFold(f.Member, member) })
}

func readsItself(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[json.Unmarshaler]())
}

// Replace makes a value what another is, but for a struct's own fields that encoding/json leaves out,
// such as a lock or a cache. A type with an unmarshaler may keep its data there, and is replaced whole.
func Replace(into, from reflect.Value) {
	t := into.Type()
	if t.Kind() != reflect.Struct || readsItself(t) && into.CanSet() {
		into.Set(from)
		return
	}
	for i := range t.NumField() {
		field, to, fresh := t.Field(i), into.Field(i), from.Field(i)
		switch tag := field.Tag.Get("json"); {
		case tag == "-":
		case field.Anonymous && to.Kind() == reflect.Struct && (tag == "" || !to.CanSet()):
			Replace(to, fresh)
		case to.CanSet():
			to.Set(fresh)
		case field.Anonymous && to.Kind() == reflect.Pointer && !to.IsNil() && to.Elem().Kind() == reflect.Struct:
			// A new value cannot have an unexported one, so the document has none of its members.
			Replace(to.Elem(), reflect.New(field.Type.Elem()).Elem())
		}
	}
}
