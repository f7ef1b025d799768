package raven_test

import (
	"fmt"
	"net/url"
	"path/filepath"
	"strings"
	"testing"

	"corvid/api"
	"corvid/internal/access"
	"corvid/internal/server"
)

func TestCurlStoresWhatPeopleType(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	id := c.call(201, "POST /docs", `{ FirstName: 'Bob <&>', Price: 1.10, Big: 9007199254740993 }`, "Content-Type", "application/x-www-form-urlencoded").text("Id")
	c.call(200, "GET /docs?id="+id, "").has("Results.0.[FirstName,Price,Big]", `["Bob <&>",1.10,9007199254740993]`)
	c.call(201, "POST /docs?id=users|", `{Ids: ['a']}`).has("Id", `"users/1"`)
	c.call(201, "POST /docs", `{Ids: ['a'], '@metadata': {'@id': 'users/2'}}`).has("Id", `"users/2"`)
	c.call(200, "GET /collections/docs?name=Users", "").lists(`["users/2","users/1"]`)
	c.call(400, "POST /docs", "{\n a: }").says("line 2")
	c.call(400, "POST /docs", "").says("no body")
	c.call(400, "POST /docs", "[1]").says("must be a JSON object")
}

func TestADocumentWithoutACollectionNamesNone(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	c.call(201, "PUT /docs?id=a/1", `{"@collection":"@empty","n":1}`)
	c.call(201, "PUT /docs?id=a/2", `{}`)
	c.call(200, "GET /docs", "").has(`Results.#.\@metadata.\@collection`, "[]").has(`Results.1.[\@collection,n]`, `["@empty",1]`)
}

func TestACollectionIsFoundByItsEscapedName(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	c.store("a/1", `{"@metadata": {"@collection": "A\b\f\u0001s"}}`)
	c.call(200, "POST /queries", `{"Query": "from 'A\\b\\f\\u0001s'"}`).lists(`["a/1"]`)
}

func TestReadOnlyKeyPostsIDsButNoDocument(t *testing.T) {
	file := access.File(filepath.Join(t.TempDir(), access.FileName))
	key, err := file.AddKey(access.Grant{Name: "reader", Role: access.ReadOnly, Databases: []string{api.DefaultDatabase}})
	gate, gateErr := access.NewGate(file)
	c := newPlainClient(t, server.Options{Gate: gate})
	c.check(err)
	c.check(gateErr)
	c.call(200, "POST /docs", `{"Ids":["a/1",null]}`, "Authorization", "Bearer "+key).has("Results", "[null,null]")
	c.call(403, "POST /docs", `{"Name":"x"}`, "Authorization", "Bearer "+key)
	c.call(200, "POST /multi_get", `{Requests: [{Url: '/hilo/next', Query: '?tag=a'}, {Url: '/docs', Method: 'POST', Content: {a: 1}}]}`,
		"Authorization", "Bearer "+key).has("Results.#.StatusCode", "[403,403]")
}

func TestConditionsOnADocument(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	tag := `"` + c.call(201, "PUT /docs?id=a/1", "{}", "If-Match", `""`).text("ChangeVector") + `"`
	c.call(409, "PUT /docs?id=a/1", "{}", "If-None-Match", "*")
	c.call(304, "GET /docs?id=A/1", "", "If-None-Match", tag)
	c.call(304, "HEAD /docs?id=a/1", "", "If-None-Match", strings.Trim(tag, `"`))
	c.call(201, "PUT /docs?id=a/1", `{"n":2}`, "If-Match", tag)
	c.call(200, "GET /docs?id=a/1&metadataOnly=true", "", "If-None-Match", tag).has("Results.0.n", "")
	c.call(409, "DELETE /docs?id=a/1", "", "If-Match", tag).has("ExpectedChangeVector", tag)
	c.call(204, "DELETE /docs?id=a/1", "")
	c.call(204, "DELETE /docs?id=a/1", "")
	c.call(404, "GET /docs?id=a/1", "")
	c.call(404, "HEAD /docs?id=a/1", "")
	c.call(400, "PUT /docs", "{}").says("id is missing")
}

func TestIncludesAreInTheETag(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	c.store("orders/1", `{Lines: [{Product: 'P/1'}, {Product: 'p/2'}], Company: 7}`)
	c.store("p/1", "{}")
	c.store("c/7", "{}")
	const load = "GET /docs?id=orders/1&id=nothing&include=Lines[].Product&include=Company(c/)"
	tag := c.call(200, load, "").has("Results.1", "null").has("Includes.@keys", `["c/7","p/1"]`).header.Get("ETag")
	c.call(304, load, "", "If-None-Match", tag)
	c.store("p/2", "{}")
	c.call(200, load, "", "If-None-Match", tag).has("Includes.@keys", `["c/7","p/1","p/2"]`)
	c.call(501, load+"&counter=likes", "").says("counters")
}

func TestRevisionsComeWithALoad(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	c.store("a/1", "{n: 1}")
	vector := c.call(201, "POST /bulk_docs", `{Commands: [{Type: 'ForceRevisionCreation', Id: 'a/1'}]}`).
		has("Results.0.RevisionCreated", "true").text(`Results.0.\@change-vector`)
	c.store("a/1", fmt.Sprintf("{n: 2, Was: %q}", vector))
	c.call(200, "GET /docs?id=a/1&revisions=Was&revisionsBefore=2999-01-01T00:00:00.0000000Z", "").has("RevisionIncludes.#.Revision.n", "[1,1]")
}

func TestListings(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	for _, id := range []string{"a/1", "a/2", "a/2/x", "a/3", "b/1", "a/1"} {
		c.store(id, "{}")
	}
	c.call(204, "DELETE /docs?id=a/3", "")
	for query, want := range map[string]string{
		"": `["a/1","b/1","a/2/x","a/2"]`, "start=1&pageSize=2": `["b/1","a/2/x"]`, "pageSize=0": "[]",
		"etag=3": `["a/2/x","b/1","a/1"]`, "etag=0&start=1&pageSize=1": `["a/2/x"]`,
		"startsWith=A/": `["a/1","a/2","a/2/x"]`, "startsWith=a/&exclude=*x&startAfter=a/1": `["a/2"]`, "startsWith=a/&matches=1|*x&start=1": `["a/2/x"]`,
	} {
		c.call(200, "GET /docs?"+query, "").lists(want)
		c.call(200, "GET /streams/docs?"+query, "").lists(want)
	}
	tag := c.call(200, "GET /docs?startsWith=a/", "").header.Get("ETag")
	c.store("b/2", "{}")
	c.call(304, "GET /docs?startsWith=a/", "", "If-None-Match", tag)
	c.call(400, "GET /docs?pageSize=many", "").says("pageSize")
}

func TestLongListingsAreWhole(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	var batch api.Batch
	for i := range 600 {
		batch.Commands = append(batch.Commands, api.Put{ID: fmt.Sprint("a/", i), JSON: fmt.Appendf(nil, `{"Text":"%08000d"}`, i)})
	}
	_, err := c.db.Batch(t.Context(), batch)
	c.check(err)
	c.call(200, "GET /docs", "").has("Results.#", "600")
	c.call(200, "GET /docs?etag=0&start=10", "").has("Results.#", "590")
	c.call(200, "GET /docs?startsWith=a&start=10&pageSize=580", "").has("Results.#", "580")
	if lines := c.call(200, "GET /streams/docs?startsWith=a&format=jsonl", "").body; strings.Count(lines, "}}\n") != 600 || !strings.HasPrefix(lines, `{"Text"`) {
		t.Fatalf("not a document to a line: %.50s", lines)
	}
}

func TestPatchByID(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	const add = `{Patch: {Script: 'output(this.n); this.n += $by', Values: {by: 2}}}`
	c.call(404, "PATCH /docs?id=a/1", add)
	c.call(201, "PATCH /docs?id=a/1", `{Patch: {Script: ';'}, PatchIfMissing: {Script: 'this.n = 1'}}`).has("Status", `"Created"`)
	c.call(200, "PATCH /docs?id=a/1&test=true&debug=true", add).has("[OriginalDocument.n,ModifiedDocument.n,Debug.Info]", `[1,3,["1"]]`)
	c.call(200, "PATCH /docs?id=a/1", add).has("[Status,ModifiedDocument.n]", `["Patched",3]`)
	c.call(200, "PATCH /docs?id=a/1", `{Patch: {Script: 'this.n = 3'}}`).has("Status", `"NotModified"`)
	c.call(409, "PATCH /docs?id=a/1", add, "If-Match", `"A:1-x"`)
	c.call(304, "PATCH /docs?id=a/1&skipPatchIfChangeVectorMismatch=true", add, "If-Match", `"A:1-x"`)
	c.call(400, "PATCH /docs?id=a/1", `{Patch: {Script: 'this.n = ('}}`).says("line 1")
}

func TestHiLoAndIdentities(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	at := c.call(201, "GET /hilo/next?tag=users&lastRangeAt=", "").has("[Prefix,Low,High,ServerTag]", `["users/",1,32,"A"]`).text("LastRangeAt")
	c.call(201, "GET /hilo/next?tag=users&lastBatchSize=32&identityPartsSeparator=-&lastRangeAt="+url.QueryEscape(at), "").has("[Prefix,Low,High]", `["users-",33,96]`)
	c.call(204, "PUT /hilo/return?tag=users&end=96&last=40", "")
	c.call(201, "GET /hilo/next?tag=users", "").has("Low", "41")
	c.call(201, "PUT /docs?id=Raven/Hilo/own", `{Max: 64, Note: 1, '@metadata': {'@collection': 'Mine', Kind: 2}}`)
	c.call(201, "GET /hilo/next?tag=own", "").has("Low", "65")
	c.call(200, "GET /collections/docs?name=Mine", "").has(`Results.0.[Max,Note,\@metadata.Kind]`, "[96,1,2]")
	c.call(200, "POST /identity/seed?name=users&value=9007199254740992", "")
	c.call(200, "POST /identity/next?name=users|", "").has("NewIdentityValue", "9007199254740993")
	c.call(200, "GET /debug/identities", "").has("@values", "[9007199254740993]").has("@keys", `["users|"]`)
	c.call(400, "POST /identity/seed?name=users", "").says("value is missing")
}

func TestPreviewSummarizes(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	c.store("a/1", "{Old: 1}")
	c.store("a/2", fmt.Sprintf(`{n: 1.10, List: [1, 2], Part: {x: 1}, Text: '%s'}`, strings.Repeat("é", 300)))
	c.call(200, "GET /studio/collections/preview?collection=A", "").
		has("[TotalResults,AvailableColumns]", `[2,["n","List","Part","Text","Old"]]`).
		has("Results.0.[n,List,Text]", `[1.10,"`+strings.Repeat("é", 255)+`"]`).
		has(`Results.0.\@metadata.[$o,$a,$t]`, `[{"Part":1},{"List":2},["Text"]]`)
	c.call(200, "GET /studio/collections/preview?pageSize=1&fullBinding=List", "").has("Results.#.[n,List]", "[[[1,2]]]")
}

func TestMultiGet(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	c.store("a/1", "{n: 1.10}")
	c.call(201, "PUT /attachments?id=a/1&name=x&contentType="+url.QueryEscape("application/json; charset=utf-8"), `}, "not JSON`)
	tag := c.call(200, "HEAD /docs?id=a/1", "").header.Get("ETag")
	c.call(200, "POST /multi_get", fmt.Sprintf(`{Requests: [
		{Url: '/databases/main/docs', Query: '?&id=a%%2F1', Content: null},
		{Url: '/docs', Query: 'id=a/1', Headers: {'If-None-Match': '%s'}},
		{Url: '/docs?id=a/2'},
		{Url: '/docs', Method: 'POST', Content: '{"Ids": ["a/1"]}'},
		{Url: '/attachments', Query: '?id=a/1&name=x'},
		{Url: '/multi_get', Method: 'POST', Content: {Requests: [{Url: '/docs'}]}},
		{Url: '/nowhere'}]}`, tag)).
		has("Results.#.StatusCode", "[200,304,404,200,501,200,400]").
		has("Results.[0.Result.Results.0.n,1.Result,3.Result.Results.0.n,5.Result.Results.0.StatusCode]", "[1.10,null,1.10,400]").
		has("Results.0.Headers.ETag", fmt.Sprintf("%q", tag))
}
