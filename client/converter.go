package client

import (
	"encoding"
	"reflect"
	"strconv"

	"corvid/api"
)

// Converter turns the values of an id field into the part of an id after its prefix, and back.
type Converter struct {
	of     reflect.Type
	format func(key reflect.Value) (string, error)
	parse  func(text string, key reflect.Value) error
}

// Convert makes the [Converter] for one type of id field.
func Convert[Key any](format func(Key) string, parse func(string) (Key, error)) Converter {
	return Converter{
		of:     reflect.TypeFor[Key](),
		format: func(key reflect.Value) (string, error) { return format(key.Interface().(Key)), nil },
		parse: func(text string, key reflect.Value) error {
			parsed, err := parse(text)
			key.Set(reflect.ValueOf(&parsed).Elem())
			return err
		},
	}
}

// textKey is what a UUID is, of whichever package.
type textKey interface {
	encoding.TextMarshaler
	encoding.TextUnmarshaler
}

var textConverter = Converter{
	format: func(key reflect.Value) (string, error) {
		addressable := reflect.New(key.Type())
		addressable.Elem().Set(key)
		text, err := addressable.Interface().(textKey).MarshalText()
		return string(text), err
	},
	parse: func(text string, key reflect.Value) error {
		return key.Addr().Interface().(textKey).UnmarshalText([]byte(text))
	},
}

var integerConverter = Converter{
	format: func(key reflect.Value) (string, error) {
		if key.CanInt() {
			return strconv.FormatInt(key.Int(), 10), nil
		}
		return strconv.FormatUint(key.Uint(), 10), nil
	},
	parse: func(text string, key reflect.Value) error {
		if key.CanInt() {
			number, err := strconv.ParseInt(text, 10, key.Type().Bits())
			key.SetInt(number)
			return err
		}
		number, err := strconv.ParseUint(text, 10, key.Type().Bits())
		key.SetUint(number)
		return err
	},
}

// converterFor says instead that a type's values are whole ids.
func (m *mapping) converterFor(t reflect.Type) (converter Converter, whole bool, err error) {
	for _, own := range m.conventions.Converters {
		if own.of == t {
			return own, false, nil
		}
	}
	switch {
	case t.Kind() == reflect.String:
		return Converter{}, true, nil
	case reflect.PointerTo(t).Implements(reflect.TypeFor[textKey]()):
		return textConverter, false, nil
	case isInteger(t):
		return integerConverter, false, nil
	}
	return Converter{}, false, api.Errorf(api.ErrInvalid, "a %s is no id without a Converter", t)
}

func isInteger(t reflect.Type) bool { return reflect.Int <= t.Kind() && t.Kind() <= reflect.Uint64 }

func isUUID(t reflect.Type) bool {
	return t.ConvertibleTo(reflect.TypeFor[[16]byte]()) && t.Kind() == reflect.Array
}
