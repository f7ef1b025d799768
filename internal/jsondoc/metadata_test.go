package jsondoc_test

import (
	"testing"

	"corvid/internal/jsondoc"
)

func TestFindMetadataIsSureOnlyWhereItIsRight(t *testing.T) {
	for object, wantSure := range map[string]bool{
		`{}`: true, `{"a":"@metadata"}`: true, `{"@metadata":{"a":[1]}}`: true, `{"a":1,"@metadata":null}`: true,
		`{"@metadata":{},"a":1}`: false, `{"a":{"@metadata":{}}}`: false, `{"x@metadata":{}}`: false,
		`{"\u0040metadata":{}}`: false, `{"@metadata":{},"@metadata":{}}`: false, `{"a\"@metadata":1}`: false,
	} {
		start, value, sure := jsondoc.FindMetadata([]byte(object))
		if sure != wantSure || sure && (string(value) != string(jsondoc.Get([]byte(object), "@metadata")) || (start < 0) != (value == nil)) {
			t.Errorf("%s: %d, %s, %t", object, start, value, sure)
		}
	}
}
