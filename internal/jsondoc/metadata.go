package jsondoc

import "bytes"

var metadataKey = []byte(`"@metadata":`)

// FindMetadata looks for a compact object's @metadata without walking its fields. It is sure where
// there is none, with a start of -1, and where that is the only one and comes last: object[start:] is
// then its key, and value its value.
func FindMetadata(object []byte) (start int, value []byte, sure bool) {
	// Without escapes, each quote starts or ends a string, and a key has one spelling.
	if bytes.IndexByte(object, '\\') >= 0 {
		return -1, nil, false
	}
	// The search goes by its first byte, and @ is rarer than a quote.
	at := bytes.Index(object, metadataKey[1:])
	if at < 0 {
		return -1, nil, true
	}
	end := at + len(metadataKey) - 1
	if at < 2 || object[at-1] != '"' || ValueEnd(object, end) != len(object)-1 {
		return -1, nil, false
	}
	return at - 1, object[end : len(object)-1], true
}
