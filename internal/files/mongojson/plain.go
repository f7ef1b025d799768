// Package mongojson turns MongoDB's Extended JSON, canonical, relaxed or legacy, into plain
// JSON. Digits are copied, never converted, and what is not exactly a wrapper stays as it is.
package mongojson

import (
	"bytes"

	"corvid/internal/jsondoc"
)

// AppendPlain appends a compact JSON value with every wrapper in it replaced.
func AppendPlain(dst, value []byte) []byte {
	if !bytes.Contains(value, []byte(`"$`)) {
		return append(dst, value...)
	}
	switch jsondoc.KindOf(value) {
	case jsondoc.Array:
		dst = append(dst, '[')
		for element := range jsondoc.Elements(value) {
			dst = AppendPlain(appendComma(dst), element)
		}
		return append(dst, ']')
	case jsondoc.Object:
		if plain := unwrap(value); plain != nil {
			return append(dst, plain...)
		}
		return appendObject(dst, value, isReference(value))
	default:
		return append(dst, value...)
	}
}

func appendComma(dst []byte) []byte {
	if last := dst[len(dst)-1]; last == '[' || last == '{' {
		return dst
	}
	return append(dst, ',')
}

func appendObject(dst, object []byte, withoutDollars bool) []byte {
	dst = append(dst, '{')
	for member := range jsondoc.Members(object) {
		dst = appendComma(dst)
		if name, found := bytes.CutPrefix(member.RawKey, []byte(`"$`)); found && withoutDollars {
			dst = append(append(dst, '"'), name...)
		} else {
			dst = append(dst, member.RawKey...)
		}
		dst = AppendPlain(append(dst, ':'), member.Value)
	}
	return append(dst, '}')
}

// isReference goes by the order that a DBRef must have, which a JSON Schema seldom does.
func isReference(object []byte) bool {
	return bytes.HasPrefix(object, []byte(`{"$ref":"`)) && jsondoc.Get(object, "$id") != nil
}

// unwrap returns nil for an object that is no wrapper.
func unwrap(object []byte) []byte {
	if !bytes.HasPrefix(object, []byte(`{"$`)) {
		return nil
	}
	switch jsondoc.Len(object) {
	case 1:
		for member := range jsondoc.Members(object) {
			return unwrapOne(member.Key(), member.Value)
		}
	case 2:
		get := func(name string) []byte { return jsondoc.Get(object, name) }
		if get("$code") != nil && get("$scope") != nil {
			return appendObject(nil, object, true)
		}
		if plain := binary(get("$binary"), get("$type")); plain != nil {
			return plain
		}
		return regularExpression(get("$regex"), get("$options"))
	}
	return nil
}

func unwrapOne(name string, value []byte) []byte {
	get := func(name string) []byte { return jsondoc.Get(value, name) }
	switch name {
	case "$oid", "$uuid", "$symbol", "$code":
		if isText(value) {
			return value
		}
	case "$numberInt", "$numberLong", "$numberDouble", "$numberDecimal":
		return number(value)
	case "$date":
		return date(value)
	case "$binary":
		return binary(get("base64"), get("subType"))
	case "$regularExpression":
		return regularExpression(get("pattern"), get("options"))
	case "$timestamp":
		return timestamp(value)
	case "$dbPointer":
		if isReference(value) {
			return AppendPlain(nil, value)
		}
	case "$undefined":
		return []byte("null")
	case "$minKey":
		return []byte(`"MinKey"`)
	case "$maxKey":
		return []byte(`"MaxKey"`)
	}
	return nil
}
