package source

import (
	"bytes"
	"errors"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/jsonstream"
)

var (
	errIsDump  = errors.New("a RavenDB export")
	errNotDump = errors.New("not a RavenDB export")
)

// isDump looks for more than a section's name, because an ordinary document may well start
// with a field called Results, Attachments or BuildVersion.
func isDump(head []byte) bool {
	s := jsonstream.New(bytes.NewReader(head))
	s.Dialect = jsondoc.Exported
	var versioned, hasDocs bool
	members := 0
	err := s.Object(func(name string) error {
		members++
		name = strings.ToLower(name)
		if name == "buildversion" && members == 1 {
			version, _, err := s.Value()
			versioned = jsondoc.KindOf(version) == jsondoc.Number
			return err
		}
		if _, known := sections[name]; !known && name != "databaserecord" {
			return errNotDump
		}
		if versioned {
			return errIsDump
		}
		hasDocs = hasDocs || name == "docs" || name == "indexes"
		return s.Array(func() error { return judgeEntry(s, name) })
	})
	switch {
	case err == nil:
		return hasDocs && members > 1
	case errors.Is(err, api.ErrDamaged): // the head ends before the first entry does
		return versioned || hasDocs
	default:
		return errors.Is(err, errIsDump)
	}
}

func judgeEntry(s *jsonstream.Stream, sectionName string) error {
	entry, _, err := s.Value()
	if err != nil {
		return err
	}
	has := func(path ...string) bool { return jsondoc.Get(entry, path...) != nil }
	var typical bool
	switch sectionName {
	case "indexes", "transformers":
		typical = has("name") && has("definition") || has("IndexDefinition")
	case "attachments":
		typical = has("Key") && has("Data") && has("Metadata")
	case "docsdeletions", "attachmentsdeletions", "tombstones", "identities":
		typical = has("Key")
	default:
		typical = has("@metadata")
	}
	if typical {
		return errIsDump
	}
	return errNotDump
}
