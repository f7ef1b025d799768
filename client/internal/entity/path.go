package entity

import (
	"errors"
	"reflect"
	"slices"
)

// Step is one field on the way from an entity to a value in it.
type Step struct {
	Field
	// Each says that the way goes on through every element of the field.
	Each bool
}

// PathOf finds out where choose points, by giving it a value in which every pointer leads somewhere
// and every slice has one element.
func PathOf[Entity, Value any](choose func(*Entity) *Value) (path []Step, err error) {
	probe := reflect.ValueOf(new(Entity))
	fill(probe.Elem(), nil)
	defer func() {
		if recover() != nil { // an index past 0, or a way deeper than the probe
			path, err = nil, errNoField
		}
	}()
	path, found := find(probe.Elem(), reflect.ValueOf(choose(probe.Interface().(*Entity))))
	if !found || len(path) == 0 {
		return nil, errNoField
	}
	return path, nil
}

var errNoField = errors.New("the function must return the address of an exported field, as &o.ShipTo.City or &o.Lines[0].Product")

// fill goes into a type that contains itself twice, and no further.
func fill(v reflect.Value, within []reflect.Type) {
	switch t := v.Type(); t.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		fill(v.Elem(), within)
	case reflect.Slice:
		v.Set(reflect.MakeSlice(t, 1, 1))
		if t.Elem() != t {
			fill(v.Index(0), within)
		}
	case reflect.Struct:
		if first := slices.Index(within, t); first >= 0 && slices.Contains(within[first+1:], t) {
			return
		}
		for _, field := range Fields(t) {
			if inner := field.In(v); inner.IsValid() && field.Member != "" {
				fill(inner, append(within, t))
			}
		}
	default:
	}
}

func find(v, target reflect.Value) (path []Step, found bool) {
	if v.Addr().Type() == target.Type() && v.Addr().Pointer() == target.Pointer() {
		return nil, true
	}
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			return find(v.Elem(), target)
		}
	case reflect.Slice, reflect.Array:
		if v.Len() > 0 {
			return find(v.Index(0), target)
		}
	case reflect.Struct:
		for _, field := range Fields(v.Type()) {
			inner := field.In(v)
			if !inner.IsValid() {
				continue
			}
			if rest, found := find(inner, target); found {
				kind := Deref(field.Type).Kind()
				return slices.Insert(rest, 0, Step{field, len(rest) > 0 && (kind == reflect.Slice || kind == reflect.Array)}), true
			}
		}
	default:
	}
	return nil, false
}
