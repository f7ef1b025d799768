package jsondoc

import (
	"strconv"
	"unicode/utf8"
)

// Abridge shortens an object of more than limit bytes to what a table row can show: its first
// fields, with each long value replaced by a string that stands for it. A limit of zero is none.
func Abridge(object []byte, limit int) (short []byte, abridged bool) {
	const maxFields, maxValueBytes = 100, 200
	if limit <= 0 || len(object) <= limit {
		return object, false
	}
	var summary ObjectBuilder
	fields := 0
	for field := range Members(object) {
		if len(field.RawKey) > maxValueBytes {
			continue
		}
		switch kind := KindOf(field.Value); {
		case len(field.Value) <= maxValueBytes:
			summary.AddMember(field)
		case kind == Array:
			summary.AddText(field.Key(), "["+strconv.Itoa(Len(field.Value))+"]")
		case kind == Object:
			summary.AddText(field.Key(), "{"+strconv.Itoa(Len(field.Value))+"}")
		case kind == String:
			summary.AddText(field.Key(), clip(TextBytes(field.Value), maxValueBytes))
		default:
			summary.AddText(field.Key(), clip(field.Value, maxValueBytes))
		}
		if fields++; fields == maxFields {
			break
		}
	}
	return summary.Bytes(), true
}

func clip(text []byte, size int) string {
	if len(text) <= size {
		return string(text)
	}
	for size > 0 && !utf8.RuneStart(text[size]) {
		size--
	}
	return string(text[:size]) + "…"
}
