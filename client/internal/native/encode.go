package native

import (
	"bytes"
	"fmt"
	"reflect"
	"unicode/utf8"

	"corvid/api"
	"corvid/internal/rpc"
)

// encode refuses text that is not UTF-8, which JSON would quietly change into other text.
func encode[In any](in In) ([]byte, error) {
	line, err := rpc.Line(in)
	if err != nil {
		return nil, api.Errorf(api.ErrInvalid, "the request cannot be sent: %w", err)
	} else if len(line) > rpc.MaxArgumentBytes {
		// The server would hang up halfway, which leaves the outcome in doubt.
		return nil, fmt.Errorf("%w: send it in parts", rpc.TooLarge(fmt.Sprintf("the request, at %d MiB as it is sent,", len(line)>>20)))
	}
	if bytes.Contains(line, []byte(`\ufffd`)) {
		if text, found := invalidText(reflect.ValueOf(in)); found {
			return nil, api.Errorf(api.ErrInvalid, "%.60q is not valid UTF-8", text)
		}
	}
	return line, nil
}

func invalidText(v reflect.Value) (text string, found bool) {
	switch v.Kind() {
	case reflect.String:
		return v.String(), !utf8.ValidString(v.String())
	case reflect.Pointer:
		return invalidText(v.Elem())
	case reflect.Struct:
		for i := 0; i < v.NumField() && !found && v.Type().Field(i).IsExported(); i++ {
			text, found = invalidText(v.Field(i))
		}
	case reflect.Slice:
		for i := 0; i < v.Len() && !found && v.Type().Elem().Kind() != reflect.Uint8; i++ {
			text, found = invalidText(v.Index(i))
		}
	case reflect.Map:
		for entry := v.MapRange(); !found && entry.Next(); {
			if text, found = invalidText(entry.Key()); !found {
				text, found = invalidText(entry.Value())
			}
		}
	default:
	}
	return text, found
}
