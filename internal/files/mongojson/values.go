package mongojson

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// Each function here returns nil for a value that does not have its wrapper's form.

func isText(value []byte) bool { return jsondoc.KindOf(value) == jsondoc.String }

// number leaves NaN and Infinity, which JSON lacks, as text.
func number(value []byte) []byte {
	if jsondoc.KindOf(value) == jsondoc.Number {
		return value
	}
	if !isText(value) {
		return nil
	}
	if digits := jsondoc.Inner(value); jsondoc.KindOf(digits) == jsondoc.Number && json.Valid(digits) && isDigit(digits[len(digits)-1]) && (isDigit(digits[0]) || digits[0] == '-') {
		return digits
	}
	return value
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// date spells every form alike, so that dates compare as text.
func date(value []byte) []byte {
	if isText(value) {
		for _, layout := range [...]string{time.RFC3339Nano, "2006-01-02T15:04:05.999999999Z0700"} {
			if t, err := time.Parse(layout, jsondoc.Text(value)); err == nil && t.Nanosecond()%100 == 0 {
				return spelt(t, value)
			}
		}
		return value
	}
	if jsondoc.KindOf(value) == jsondoc.Object {
		value = unwrap(value)
	}
	if jsondoc.KindOf(value) != jsondoc.Number {
		return nil
	}
	milliseconds, err := strconv.ParseInt(string(value), 10, 64)
	if err != nil {
		return value
	}
	return spelt(time.UnixMilli(milliseconds), value)
}

// spelt falls back to the original for a year that has no four digits.
func spelt(t time.Time, original []byte) []byte {
	if t = t.UTC(); t.Year() < 1 || t.Year() > 9999 {
		return original
	}
	return jsondoc.AppendString(nil, t.Format(api.TimeLayout))
}

func binary(content, subtype []byte) []byte {
	if !isText(content) || !isText(subtype) {
		return nil
	}
	if strings.TrimLeft(jsondoc.Text(subtype), "0") == "4" {
		if raw, err := base64.StdEncoding.DecodeString(jsondoc.Text(content)); err == nil && len(raw) == len(uuid.UUID{}) {
			return jsondoc.AppendString(nil, uuid.UUID(raw).String())
		}
	}
	return content
}

func regularExpression(pattern, options []byte) []byte {
	if !isText(pattern) || !isText(options) {
		return nil
	}
	return jsondoc.AppendString(nil, "/"+jsondoc.Text(pattern)+"/"+jsondoc.Text(options))
}

// timestamp gives {"t":…,"i":…}, also for the early form that packs both into one number.
func timestamp(value []byte) []byte {
	if jsondoc.Get(value, "t") != nil && jsondoc.Get(value, "i") != nil {
		return AppendPlain(nil, value)
	}
	packed, err := strconv.ParseUint(jsondoc.Text(value), 10, 64)
	if err != nil {
		return nil
	}
	return fmt.Appendf(nil, `{"t":%d,"i":%d}`, packed>>32, uint32(packed))
}
