package source

import (
	"bytes"
	"errors"
	"slices"

	"corvid/internal/files/mongojson"
	"corvid/internal/jsondoc"
	"corvid/internal/jsonstream"
)

const mongoID = "_id"

var errFound = errors.New("found")

// hasMongoID looks at the first document only, and no further into it than it must.
func hasMongoID(head []byte) bool {
	s := jsonstream.New(bytes.NewReader(head))
	if _, err := s.Take('['); err != nil {
		return false
	}
	return errors.Is(s.Object(func(name string) error {
		if name == mongoID {
			return errFound
		}
		_, _, err := s.Value()
		return err
	}), errFound)
}

// readMongo leaves a document without wrappers byte for byte, since other programs use _id too.
func readMongo(f *File, emit Emit) error {
	var plain []byte
	return readValues(f, func(entry Entry) error {
		if entry.Kind != Document || entry.ID != "" {
			return emit(entry)
		}
		wrappedID := jsondoc.Get(entry.JSON, mongoID)
		plain = mongojson.AppendPlain(plain[:0], entry.JSON)
		entry.JSON = plain
		if f.req.IDField != "" {
			return emit(entry)
		}
		id := jsondoc.Get(plain, mongoID)
		switch jsondoc.KindOf(id) {
		case jsondoc.Missing, jsondoc.Null:
			return emit(entry)
		case jsondoc.String:
			entry.ID = jsondoc.Text(id)
		case jsondoc.Number:
			f.note("_id holds numbers, and all collections share one set of ids: another file with the same numbers replaces these documents")
			fallthrough
		default:
			entry.ID = string(id)
		}
		if err := CheckID(mongoID, entry.ID); err != nil {
			return emit(badRow(entry.At, err.Error()))
		}
		// Any other _id is data, such as a date, that queries need as a field.
		if jsondoc.Get(wrappedID, "$oid") != nil {
			entry.JSON = without(plain, mongoID)
		}
		return emit(entry)
	})
}

func without(object []byte, names ...string) []byte {
	var rest jsondoc.ObjectBuilder
	for member := range jsondoc.Members(object) {
		if !slices.ContainsFunc(names, member.Is) {
			rest.AddMember(member)
		}
	}
	return rest.Bytes()
}
