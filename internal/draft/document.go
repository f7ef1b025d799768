package draft

import (
	"bytes"
	"cmp"
	"encoding/json"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// Document reads compact JSON as a database gives it out, with all of its metadata, and shares no memory with it.
func Document(text []byte) (api.Document, error) {
	parts, err := Of(bytes.Clone(text))
	if err != nil {
		return api.Document{}, err
	}
	metadata := jsondoc.Get(text, metadataKey)
	member := func(name string) string { return jsondoc.Text(jsondoc.Get(metadata, name)) }
	doc := api.Document{
		ID: parts.ID, Collection: cmp.Or(parts.Collection, api.EmptyCollection), Body: parts.Body, Metadata: parts.Metadata,
		ChangeVector: api.ChangeVector(member("@change-vector")), LastModified: Time(member("@last-modified")),
	}
	flags := member("@flags")
	doc.HasRevisions = strings.Contains(flags, "HasRevisions")
	// In RavenDB a revision has the flag for good, once it has been a side of a conflict.
	doc.Conflicted = strings.Contains(flags, "Conflicted") && !strings.Contains(strings.ReplaceAll(flags, "HasRevisions", ""), "Revision")
	// An included document in conflict is only a marker there.
	doc.Conflicted = doc.Conflicted || string(jsondoc.Get(metadata, "@conflict")) == "true"
	if doc.Deleted = strings.Contains(flags, "DeleteRevision"); doc.Deleted {
		doc.Body, doc.Metadata = nil, nil
	} else if list := jsondoc.Get(metadata, "@attachments"); jsondoc.Len(list) > 0 {
		err = json.Unmarshal(list, &doc.Attachments)
	}
	return doc, err
}

// Time is zero for what is no time. RavenDB leaves out the zone of some, which are in UTC too.
func Time(text string) time.Time {
	moment, err := time.Parse(time.RFC3339Nano, text)
	if err != nil {
		moment, _ = time.Parse(time.RFC3339Nano, text+"Z")
	}
	return moment.UTC()
}
