package source

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"io"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// Up to 3.x an attachment belongs to no document. As in RavenDB, each gets one of its own.
const (
	legacyFilePrefix     = "files/"
	legacyFileCollection = "@files"
)

// legacyKeys is the metadata that a 3.x server kept for itself.
var legacyKeys = map[string]bool{
	"@etag":                          true,
	"Last-Modified":                  true,
	"Non-Authoritative-Information":  true,
	"Raven-Document-Parent-Revision": true,
	"Raven-Document-Revision":        true,
	"Raven-Document-Revision-Status": true,
	"Raven-Entity-Name":              true,
	"Raven-Last-Modified":            true,
	"Raven-Read-Only":                true,
	"Raven-Replication-History":      true,
	"Raven-Replication-Source":       true,
	"Raven-Replication-Version":      true,
}

// legacyEntry reads an entry of Docs, where revisions, deletes and server state also lie.
func legacyEntry(object, metadata []byte, at api.Position) Entry {
	entry := documentEntry(object, metadata, at)
	if hasPrefixFold(entry.ID, "Raven/Replication/") || hasPrefixFold(entry.ID, "Raven/Backup/") {
		return unsupported("replication and backup state documents", 1)
	}
	entry.Collection = cmp.Or(entry.Collection, textOf(metadata, "Raven-Entity-Name"))
	if entry.LastModified.IsZero() {
		entry.LastModified = parseTime(cmp.Or(textOf(metadata, "Raven-Last-Modified"), textOf(metadata, "Last-Modified")))
	}
	entry.JSON = withCurrentMetadata(object)

	revisions := strings.LastIndex(entry.ID, "/revisions/")
	historical := revisions > 0 && textOf(metadata, "Raven-Document-Revision-Status") == "Historical"
	switch {
	case historical:
		entry.Kind, entry.ID = Revision, entry.ID[:revisions]
		if hasDeleteMarker(metadata) {
			entry.Kind = DeleteRevision
		}
	case hasDeleteMarker(metadata) && entry.ID != "":
		return Entry{Kind: Tombstone, At: at, ID: entry.ID}
	}
	return entry
}

func hasDeleteMarker(metadata []byte) bool {
	return bytes.EqualFold(bytes.Trim(jsondoc.Get(metadata, "Raven-Delete-Marker"), `"`), []byte("true"))
}

func withCurrentMetadata(object []byte) []byte {
	var document jsondoc.ObjectBuilder
	for member := range jsondoc.Members(object) {
		if member.Is("@metadata") && jsondoc.KindOf(member.Value) == jsondoc.Object {
			member.Value = currentMetadata(member.Value)
		}
		document.AddMember(member)
	}
	return document.Bytes()
}

func currentMetadata(legacy []byte) []byte {
	var metadata jsondoc.ObjectBuilder
	for member := range jsondoc.Members(legacy) {
		switch {
		case member.Is("Raven-Expiration-Date"):
			metadata.Add("@expires", member.Value)
		case !legacyKeys[string(jsondoc.TextBytes(member.RawKey))]:
			metadata.AddMember(member)
		}
	}
	return metadata.Bytes()
}

func (d *dumpReader) legacyAttachment(object []byte, at api.Position) error {
	key, metadata := textOf(object, "Key"), jsondoc.Get(object, "Metadata")
	if key == "" {
		return invalidAt(at, "this attachment has no Key")
	}
	if strings.HasSuffix(key, ".deleting") || strings.HasSuffix(key, ".downloading") || hasDeleteMarker(metadata) {
		return d.emit(unsupported("deleted or unfinished attachments", 1))
	}
	content, err := base64.StdEncoding.AppendDecode(nil, jsondoc.TextBytes(jsondoc.Get(object, "Data")))
	if err != nil {
		return invalidAt(at, "this attachment's Data is not base64")
	}
	var document jsondoc.ObjectBuilder
	document.Add("@metadata", currentMetadata(metadata))
	return d.emit(Entry{
		Kind:        Attached,
		At:          at,
		JSON:        document.Bytes(),
		ID:          legacyFilePrefix + key,
		Collection:  legacyFileCollection,
		Attachments: []api.Attachment{{Name: key, ContentType: textOf(metadata, "Content-Type")}},
		Contents:    []io.Reader{bytes.NewReader(content)},
	})
}

func legacyDeletion(idPrefix string) section {
	return func(d *dumpReader, object []byte, at api.Position) error {
		key := textOf(object, "Key")
		if key == "" {
			return invalidAt(at, "this deletion has no Key")
		}
		return d.emit(Entry{Kind: Tombstone, At: at, ID: idPrefix + key})
	}
}
