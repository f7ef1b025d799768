package source

import (
	"fmt"
	"io"
	"strings"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/jsondoc"
	"corvid/internal/jsonstream"
)

// dumpReader reads a RavenDB export or backup: one object with an array for each section.
type dumpReader struct {
	stream *jsonstream.Stream
	emit   Emit
	// legacy is the layout up to 3.x.
	legacy bool
}

// section handles one entry of a section, and any raw bytes after it.
type section func(d *dumpReader, entry []byte, at api.Position) error

// sections is keyed by lower-case name.
var sections = map[string]section{
	"docs":                 (*dumpReader).document,
	"results":              (*dumpReader).document,
	"revisiondocuments":    (*dumpReader).revision,
	"tombstones":           (*dumpReader).tombstone,
	"identities":           (*dumpReader).identity,
	"indexes":              (*dumpReader).index,
	"transformers":         (*dumpReader).transformer,
	"attachments":          (*dumpReader).legacyAttachment,
	"docsdeletions":        legacyDeletion(""),
	"attachmentsdeletions": legacyDeletion(legacyFilePrefix),

	"countergroups":              (*dumpReader).counterGroup,
	"counters":                   leaveOut("counters"),
	"conflicts":                  leaveOut("conflicting versions"),
	"compareexchange":            leaveOut("compare-exchange values"),
	"cmpxchg":                    leaveOut("compare-exchange values"),
	"compareexchangetombstones":  leaveOut("compare-exchange tombstones"),
	"subscriptions":              leaveOut("subscriptions"),
	"timeseries":                 leaveOut("time series segments"),
	"timeseriesdeletedranges":    leaveOut("deleted time series ranges"),
	"replicationhubcertificates": leaveOut("replication certificates"),
}

func readDump(f *File, emit Emit) error {
	// The raw bytes of attachments rule out guessing a code page.
	s := jsonstream.New(f.text)
	s.Dialect = jsondoc.Exported
	for {
		d := dumpReader{stream: s, emit: emit, legacy: true}
		if err := s.Object(d.member); err != nil {
			return err
		}
		// Reading to the end also checks the compressor's checksum.
		if more, err := s.More(); !more {
			return err
		}
		if next, _ := s.Peek(); next != '{' {
			return s.Unexpected("the end of the export")
		}
	}
}

func (d *dumpReader) member(name string) error {
	next, err := d.stream.Peek()
	if err != nil {
		return err
	}
	if next != '[' {
		return d.setting(name)
	}
	handle, known := sections[strings.ToLower(name)]
	if !known {
		handle = leaveOut(fmt.Sprintf("entries of the unknown section %.60q", name))
	}
	return d.stream.Array(func() error {
		entry, at, err := d.stream.Value()
		if err != nil {
			return err
		}
		if kind := jsondoc.KindOf(entry); known && kind != jsondoc.Object {
			return invalidAt(at, fmt.Sprintf("an entry of %s must be an object, but this is %s", name, kind))
		}
		return handle(d, entry, at)
	})
}

// isLegacyBuild knows that development builds from 4.0 on have two digits, and releases five.
func isLegacyBuild(build int64) bool { return build < 40 || 100 <= build && build < 40000 }

// setting reads a top-level member that is no array.
func (d *dumpReader) setting(name string) error {
	value, at, err := d.stream.Value()
	if err != nil {
		return err
	}
	lower := strings.ToLower(name)
	_, isSection := sections[lower]
	switch {
	case lower == "buildversion":
		build, _ := wholeNumber(value)
		d.legacy = isLegacyBuild(build)
	case isSection && jsondoc.KindOf(value) != jsondoc.Null:
		return invalidAt(at, fmt.Sprintf("%s must be an array, but this is %s", name, jsondoc.KindOf(value)))
	case lower == "databaserecord":
		settings := 0
		for member := range jsondoc.Members(value) {
			if jsondoc.Len(member.Value) > 0 {
				settings++
			}
		}
		return d.emit(unsupported("database settings", settings))
	case jsondoc.Len(value) > 0:
		return d.emit(unsupported(fmt.Sprintf("entries of the unknown section %.60q", name), jsondoc.Len(value)))
	}
	return nil
}

func (d *dumpReader) document(object []byte, at api.Position) error {
	metadata := metadataOf(object)
	switch {
	case isStreamHeader(metadata):
		return d.attachmentStream(object, at)
	case d.legacy:
		return d.emit(legacyEntry(object, metadata, at))
	default:
		return d.emit(documentEntry(object, metadata, at))
	}
}

func (d *dumpReader) revision(object []byte, at api.Position) error {
	metadata := metadataOf(object)
	if isStreamHeader(metadata) {
		return d.attachmentStream(object, at)
	}
	entry := documentEntry(object, metadata, at)
	if entry.ID == "" {
		return invalidAt(at, "this revision has no @id")
	}
	entry.Kind = Revision
	if strings.Contains(textOf(metadata, "@flags"), "DeleteRevision") {
		entry.Kind = DeleteRevision
	}
	return d.emit(entry)
}

func isStreamHeader(metadata []byte) bool {
	return string(jsondoc.Get(metadata, "@export-type")) == `"Attachment"`
}

func (d *dumpReader) attachmentStream(header []byte, at api.Position) error {
	size, ok := wholeNumber(jsondoc.Get(header, "Size"))
	if !ok {
		return invalidAt(at, "this attachment has no valid Size")
	} else if err := draft.CheckAttachmentSize(size); err != nil {
		return fmt.Errorf("%s: %w", at, err)
	}
	content := d.stream.Raw(size)
	announced := api.Attachment{Hash: textOf(header, "Hash"), Size: size}
	if err := d.emit(Entry{Kind: Content, At: at, Attachments: []api.Attachment{announced}, Contents: []io.Reader{content}}); err != nil {
		return err
	}
	_, err := io.Copy(io.Discard, content)
	return err
}

func (d *dumpReader) tombstone(object []byte, at api.Position) error {
	key := textOf(object, "Key")
	if key == "" {
		return invalidAt(at, "this tombstone has no Key")
	}
	switch textOf(object, "Type") {
	case "Document", "":
		return d.emit(Entry{Kind: Tombstone, At: at, ID: key, Collection: textOf(object, "Collection")})
	case "Attachment":
		// The key is id, "d" for a current document, name, hash and content type.
		if parts := strings.Split(key, "\x1E"); len(parts) >= 4 && parts[1] == "d" {
			gone := []api.Attachment{{Name: parts[2], Hash: parts[3]}}
			return d.emit(Entry{Kind: AttachmentTombstone, At: at, ID: parts[0], Attachments: gone})
		}
	}
	return d.emit(unsupported("tombstones of revisions and counters", 1))
}

func (d *dumpReader) identity(object []byte, at api.Position) error {
	key := textOf(object, "Key")
	value, ok := wholeNumber(jsondoc.Get(object, "Value"))
	if key == "" || !ok {
		return invalidAt(at, "an identity needs a Key, and a whole number as its Value")
	}
	return d.emit(Entry{Kind: Identity, At: at, ID: key, Number: value})
}

func (d *dumpReader) counterGroup(group []byte, _ api.Position) error {
	return d.emit(unsupported("counters", jsondoc.Len(jsondoc.Get(group, "Values", "@vals"))))
}

// leaveOut counts a section's entries, and skips the raw bytes that some of them announce.
func leaveOut(what string) section {
	return func(d *dumpReader, entry []byte, at api.Position) error {
		if announced := jsondoc.Get(entry, "@raven-blob-size"); announced != nil {
			size, ok := wholeNumber(announced)
			if !ok {
				return invalidAt(at, "this entry has no valid @raven-blob-size")
			}
			if _, err := io.Copy(io.Discard, d.stream.Raw(size)); err != nil {
				return err
			}
		}
		return d.emit(unsupported(what, 1))
	}
}
