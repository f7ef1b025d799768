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

// A probe has at most so many levels of pointers and slices, and grows no further once it has so many of them.
const (
	maxProbeDepth = 16
	maxProbeSize  = 1 << 14
)

// PathOf finds out where choose points, by giving it a value in which every pointer leads somewhere
// and every slice has one element. Types may contain each other, so that grows only as deep as is needed.
func PathOf[Entity, Value any](choose func(*Entity) *Value) ([]Step, error) {
	for depth, size := 0, 0; depth <= maxProbeDepth && size <= maxProbeSize; depth++ {
		probe := new(Entity)
		size = fill(reflect.ValueOf(probe).Elem(), depth)
		if path := follow(probe, choose); len(path) > 0 {
			return path, nil
		}
	}
	return nil, errors.New("the function must return the address of an exported field, as &o.ShipTo.City or &o.Lines[0].Product")
}

func follow[Entity, Value any](probe *Entity, choose func(*Entity) *Value) (path []Step) {
	defer func() { _ = recover() }() // an index past 0, or a way deeper than the probe
	path, _ = find(reflect.ValueOf(probe).Elem(), reflect.ValueOf(choose(probe)))
	return path
}

// fill counts the pointers and slices that it makes.
func fill(v reflect.Value, depth int) (size int) {
	switch t := v.Type(); {
	case t.Kind() == reflect.Pointer && depth > 0:
		v.Set(reflect.New(t.Elem()))
		return 1 + fill(v.Elem(), depth-1)
	case t.Kind() == reflect.Slice && depth > 0:
		v.Set(reflect.MakeSlice(t, 1, 1))
		return 1 + fill(v.Index(0), depth-1)
	case t.Kind() == reflect.Array && t.Len() > 0:
		return fill(v.Index(0), depth)
	}
	for _, field := range Fields(v.Type()) {
		if inner := field.In(v); inner.IsValid() && field.Member != "" {
			size += fill(inner, depth)
		}
	}
	return size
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
