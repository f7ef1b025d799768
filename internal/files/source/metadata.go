package source

import (
	"bytes"
	"strconv"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// metadataOf returns nil for a document without @metadata, and is quick to see that.
func metadataOf(object []byte) []byte {
	if _, value, sure := jsondoc.FindMetadata(object); sure {
		return value
	}
	return jsondoc.Get(object, "@metadata")
}

func textOf(object []byte, path ...string) string { return jsondoc.Text(jsondoc.Get(object, path...)) }

// wholeNumber reads a number that is not negative, bare or in a string.
func wholeNumber(value []byte) (int64, bool) {
	n, err := strconv.ParseInt(string(bytes.Trim(value, `"`)), 10, 64)
	return n, err == nil && n >= 0
}

// documentEntry reads the metadata that a server keeps.
func documentEntry(object, metadata []byte, at api.Position) Entry {
	entry := Entry{Kind: Document, At: at, JSON: object}
	for member := range jsondoc.Members(metadata) {
		switch string(jsondoc.TextBytes(member.RawKey)) {
		case "@id":
			entry.ID = jsondoc.Text(member.Value)
		case "@collection":
			entry.Collection = jsondoc.Text(member.Value)
		case "@last-modified":
			entry.LastModified = parseTime(jsondoc.Text(member.Value))
		case "@change-vector":
			// This drops the array form of early 4.0 builds, which has no node tags.
			entry.ChangeVector = api.ChangeVector(jsondoc.Text(member.Value))
		case "@attachments":
			entry.Attachments = attachmentsOf(member.Value)
		}
	}
	if entry.Collection == "" && hasPrefixFold(entry.ID, "Raven/Hilo/") {
		entry.Collection = api.HiLoCollection
	}
	return entry
}

func hasPrefixFold(text, prefix string) bool {
	return len(text) >= len(prefix) && strings.EqualFold(text[:len(prefix)], prefix)
}

// parseTime returns the zero time for text that it does not know. A time without a zone is UTC.
func parseTime(text string) time.Time {
	for _, layout := range [...]string{time.RFC3339Nano, "2006-01-02T15:04:05.999999999", time.RFC1123} {
		if parsed, err := time.Parse(layout, text); err == nil {
			return parsed.UTC()
		}
	}
	return time.Time{}
}

func attachmentsOf(list []byte) []api.Attachment {
	var attachments []api.Attachment
	for item := range jsondoc.Elements(list) {
		size, _ := wholeNumber(jsondoc.Get(item, "Size"))
		attachments = append(attachments, api.Attachment{
			Name:        textOf(item, "Name"),
			Hash:        textOf(item, "Hash"),
			ContentType: textOf(item, "ContentType"),
			Size:        size,
		})
	}
	return attachments
}
