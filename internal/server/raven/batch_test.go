package raven_test

import (
	"compress/gzip"
	"io"
	"mime/multipart"
	"net/textproto"
	"net/url"
	"strings"
	"testing"

	"corvid/api"
	"corvid/internal/server"
)

func TestBatchAnswersEachCommand(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	c.store("old/1", "{}")
	c.call(201, "POST /bulk_docs", `{"Commands": [
		{"Type": "PUT", "Id": "a|", "ChangeVector": "", "Document": {"n": 1, "p": 1.10, "@metadata": {"@collection": "As"}}},
		{"Type": "PATCH", "Id": "a/2", "Patch": {"Script": "this.n++"}, "PatchIfMissing": null, "CreateIfMissing": {"n": 5}},
		{"Type": "BatchPATCH", "Ids": [{"Id": "a/1"}, {"Id": "a/2"}], "Patch": {"Script": "this.n *= args.by", "Values": {"by": 10}}},
		{"Type": "JsonPatch", "Id": "a/1", "ReturnDocument": true, "JsonPatch": {"Operations": [{"op": "add", "path": "/x", "value": 1e3}]}},
		{"Type": "DELETE", "Id": "old/", "IdPrefixed": true},
		{"Type": "DELETE", "Id": "old/1", "ChangeVector": null}]}`).
		has("Results.#.Type", `["PUT","PATCH","BatchPATCH","JsonPatch","DELETE","DELETE"]`).
		has("Results.0.@keys", `["Type","@id","@collection","@change-vector","@last-modified"]`).
		has("Results.#.PatchStatus", `["Created","Patched"]`).has("Results.#.Deleted", "[true,false]").
		has("Results.3.ModifiedDocument.[n,p,x]", "[10,1.10,1e3]")
	c.call(200, "GET /docs", "").has("Results.#.n", "[10,50]")
}

func TestRefusedBatchWritesNothing(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	for _, bad := range []struct {
		status        int
		command, says string
	}{
		{409, `{Type: 'PUT', Id: 'a/1', ChangeVector: '', Document: {}}`, "already exists"},
		{400, `{Type: 'PUT', Id: 'a/2'}`, "command 2"},
		{400, `{Id: 'a/2'}`, "command 2: it has no Type"},
		{400, `{Type: 'PATCH', Id: 'a/1', Patch: {Script: 'throw "no"'}}`, `document "a/1"`},
		{400, `{Type: 'AttachmentPUT', Id: 'a/1', Name: 'x'}`, `no part for attachment "x"`},
		{400, `{Type: 'AttachmentMOVE', Id: 'a/1', Name: 'x', DestinationId: 'a/1', DestinationName: 'y'}`, `no attachment "x"`},
		{400, `{Type: 'ForceRevisionCreation', Id: 'a/2'}`, `not saved on the server yet: document "a/2"`},
		{501, `{Type: 'Counters', Id: 'a/1'}`, "command 2: Corvid does not support counters"},
	} {
		c.call(bad.status, "POST /bulk_docs", `{Commands: [{Type: 'PUT', Id: 'a/1', Document: {}}, `+bad.command+`]}`).says(bad.says)
	}
	c.call(501, "POST /bulk_docs", `{Commands: [{Type: 'PUT', Id: 'a/1', Document: {}}], TransactionMode: 'ClusterWide'}`)
	c.call(200, "GET /docs", "").lists("[]")
}

func TestBatchWithAttachments(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	large := strings.Repeat("0123456789", 1<<20)
	var body strings.Builder
	parts := multipart.NewWriter(&body)
	for _, content := range []string{`{"Commands": [{"Type": "PUT", "Id": "a/1", "Document": {}},
		{"Type": "AttachmentPUT", "Id": "a/1", "Name": "large"}, {"Type": "AttachmentPUT", "Id": "a/1", "Name": "empty"},
		{"Type": "AttachmentMOVE", "Id": "a/1", "Name": "large", "DestinationId": "a/1", "DestinationName": "big"}]}`, large, ""} {
		part, err := parts.CreatePart(textproto.MIMEHeader{"Content-Encoding": {"gzip"}})
		c.check(err)
		packed := gzip.NewWriter(part)
		_, err = io.WriteString(packed, content)
		c.check(err)
		c.check(packed.Close())
	}
	c.check(parts.Close())
	kind := "multipart/mixed; boundary=" + parts.Boundary()
	c.call(400, "POST /bulk_docs", body.String()[:body.Len()/2], "Content-Type", kind).says("cut off")
	c.call(404, "GET /docs?id=a/1", "")
	c.call(201, "POST /bulk_docs", body.String(), "Content-Type", kind).has("Results.#.Size", "[10485760,0,10485760]").has("Results.3.[Name,DestinationName]", `["large","big"]`)
	c.call(201, "PUT /attachments?id=a/1&name=also-empty", "")
	c.call(200, "GET /stats", "").has("[CountOfAttachments,CountOfUniqueAttachments]", "[3,2]")
	if c.call(200, "GET /attachments?id=a/1&name=big", "").body != large {
		t.Fatal("the attachment came back changed")
	}
}

func TestBatchWaitsForIndexes(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	c.check(c.db.PutIndex(t.Context(), api.IndexDefinition{Name: "ByN", Maps: []string{"from a in docs.As select new { a.n }"}}))
	const wait = "POST /bulk_docs?waitForIndexesTimeout=00:00:30"
	const put = `{Commands: [{Type: 'PUT', Id: 'a|', Document: {n: 1, '@metadata': {'@collection': 'As'}}}]}`
	c.call(201, wait, put)
	if indexes, err := c.db.Indexes(t.Context()); err != nil || indexes[0].Stale {
		t.Fatalf("the index is %+v (%v)", indexes, err)
	}
	c.check(c.db.ControlIndex(t.Context(), "ByN", api.PauseIndex))
	c.call(500, wait, put).says("the batch was saved")
	c.call(201, wait+"&waitForIndexThrow=false", put)
	c.call(201, wait+"&waitForSpecificIndex=Other", put)
	c.call(201, wait, strings.Replace(put, "As", "Bs", 1))
}

func TestBatchWaitsForAnIndexThatLoadsWhatItWrote(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	const slowMap = `map('A', a => { const b = load('b/1', 'Bs'); for (let i = 0; i < 300000; i++); return { n: b.n } })`
	c.store("a/1", "{}")
	c.check(c.db.PutIndex(t.Context(), api.IndexDefinition{Name: "ByB", Maps: []string{slowMap}}))
	c.check(c.db.WaitForIndex(t.Context(), "ByB"))
	c.call(201, "POST /bulk_docs?waitForIndexesTimeout=00:00:30", `{Commands: [{Type: 'PUT', Id: 'b/1', Document: {n: 1, '@metadata': {'@collection': 'Bs'}}}]}`)
	c.call(200, "POST /queries", `{"Query": "from index ByB where n = 1"}`).has("[IsStale,TotalResults]", "[false,1]")
}

func TestAttachmentRoutes(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	name := "/attachments?id=a/1&name=" + url.QueryEscape("é\"\r\nX-Added: 1")
	c.call(400, "PUT "+name, "x").says("not found")
	c.store("a/1", "{}")
	stored := c.call(201, "PUT "+name+"&contentType=text/plain%0D%0AX-Added:%201", "first").has("[DocumentId,Size]", `["a/1",5]`)
	got := c.call(200, "GET "+name, "")
	if got.body != "first" || got.header.Get("X-Added") != "" || got.header.Get("Attachment-Hash") != stored.text("Hash") ||
		got.header.Get("Content-Disposition") != "attachment; filename*=utf-8''%C3%A9%22%0D%0AX-Added%3A%201" {
		t.Fatalf("got %q with %v", got.body, got.header)
	}
	c.call(304, "HEAD "+name, "", "If-None-Match", got.header.Get("ETag"))
	c.call(409, "PUT "+name, "second", "If-Match", `""`)
	c.call(201, "POST /bulk_docs", `{Commands: [{Type: 'ForceRevisionCreation', Id: 'a/1'}]}`)
	c.call(204, "DELETE "+name, "", "If-Match", got.header.Get("ETag"))
	c.call(404, "GET "+name, "")
	if old := c.call(200, "POST "+name, `{"Type":"Revision","ChangeVector":"`+stored.text("ChangeVector")+`"}`); old.body != "first" {
		t.Fatalf("the revision's attachment is %q", old.body)
	}
	c.call(404, "POST "+name, `{"Type":"Revision","ChangeVector":"A:9-x"}`)
}
