package server_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/internal/server"
	"corvid/node"
)

const multipartBatch = "--b\r\n\r\n" + `{"Commands":[{"Type":"AttachmentPUT","Id":"a/1","Name":"n"}]}` + "\r\n--b\r\n\r\nabc\r\n--b--\r\n"

// fuzzedRoutes has a good request for each route that reads a shape of ours. None of them names a folder or a peer.
var fuzzedRoutes = []struct{ route, parameters, body string }{
	{"PUT /docs", "id=a/1", `{N:2,"@metadata":{"@collection":"As"}}`},
	{"GET /docs", "id=a/1&include=L[].To(as/)", ""},
	{"GET /docs", "startsWith=a/&matches=1*|2?&exclude=3&start=0&pageSize=5", ""},
	{"POST /docs", "include=L", `{"Ids":["a/1"]}`},
	{"PATCH /docs", "id=a/1", `{"Patch":{"Script":"this.N += args.n","Values":{"n":1}}}`},
	{"POST /bulk_docs", "", `{"Commands":[{"Type":"PUT","Id":"a|","Document":{"N":1}},{"Type":"PATCH","Id":"a/1","Patch":{"Script":"this.N++"}},{"Type":"DELETE","Id":"a/9"}]}`},
	{"POST /bulk_docs", "waitForIndexesTimeout=00:00:01", multipartBatch},
	{"POST /bulk_insert", "id=1", `[{"Type":"PUT","Id":"a/2","Document":{}},{"Type":"AttachmentPUT","Id":"a/2","Name":"n","ContentLength":3}abc]`},
	{"POST /multi_get", "", `{"Requests":[{"Url":"/docs","Query":"?id=a/1"}]}`},
	{"POST /queries", "", `{"Query":"from As where N in ($n) include L","QueryParameters":{"n":[1]},"WaitForNonStaleResultsTimeout":"00:00:01"}`},
	{"GET /streams/queries", "query=from+As&format=csv", ""},
	{"PUT /admin/indexes", "", `{"Indexes":[{"Name":"i","Maps":["from a in docs.As select new { a.N }"],"Fields":{"N":{"Indexing":"Search"}}}]}`},
	{"POST /smuggler/import", "operationId=1", "--b\r\nContent-Disposition: form-data; name=importOptions\r\n\r\n" + `{"OperateOnTypes":"Documents"}` +
		"\r\n--b\r\nContent-Disposition: form-data; name=file; filename=a.json\r\n\r\n{\"N\":1}\r\n--b--\r\n"},
	{"POST /smuggler/export", "operationId=1", `{"OperateOnTypes":"Documents, Indexes","Collections":["As"]}`},
	{"POST /admin/revisions/config", "", `{"Default":{"MinimumRevisionsToKeep":2,"MinimumRevisionAgeToKeep":"1.00:00:00"}}`},
	{"GET /revisions", "id=a/1&before=2030-01-01T00:00:00.0000000Z", ""},
	{"GET /hilo/next", "tag=as&lastBatchSize=32&lastRangeAt=2024-01-01T00:00:00.0000000&lastMax=1", ""},
	{"POST /corvid/v1/List", "", `{"Collection":"As","Limit":1,"After":"","Filter":{"Where":"N > 0"}}`},
	{"POST /corvid/v1/Batch", "", `{"Commands":[{"Put":{"ID":"a/3","JSON":"e30="}},{"Delete":{"ID":"a/1"}}]}`},
	{"POST /corvid/v1/UploadBatch", "", `{"Commands":[{"Upload":{"ID":"a/1","Name":"n"}}]}` + "\n\x00\x00\x00\x03abc\x00\x00\x00\x00"},
}

func answerTo(t *testing.T, route uint8, parameters, body string) *httptest.ResponseRecorder {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
	defer cancel()
	backend := must(node.OpenMemory())
	defer func() { must(0, backend.Close()) }()
	db := must(backend.Database(t.Context(), api.DefaultDatabase))
	must(db.Put(t.Context(), api.Put{ID: "a/1", Collection: "As", JSON: []byte(`{"N":1,"L":[{"To":1}]}`)}))

	method, path, _ := strings.Cut(fuzzedRoutes[int(route)%len(fuzzedRoutes)].route, " ")
	request := httptest.NewRequestWithContext(ctx, method, "http://127.0.0.1"+path, strings.NewReader(body))
	if request.URL.RawQuery = parameters; strings.HasPrefix(body, "--b") {
		request.Header.Set("Content-Type", "multipart/form-data; boundary=b")
	}
	s, reply := server.New(server.Options{Backend: backend}), httptest.NewRecorder()
	defer func() {
		// That is how a reply is broken off once it has begun.
		if cause := recover(); cause != nil && cause != http.ErrAbortHandler { //nolint:errorlint // It is panicked bare.
			panic(cause)
		}
		must(0, s.Stop(ctx))
	}()
	s.ServeHTTP(reply, request)
	return reply
}

func TestTheFuzzedRequestsAreGood(t *testing.T) {
	for i, seed := range fuzzedRoutes {
		if reply := answerTo(t, uint8(i), seed.parameters, seed.body); reply.Code >= http.StatusBadRequest || strings.Contains(reply.Body.String(), `"Error":{`) {
			t.Errorf("%s: %d %s", seed.route, reply.Code, reply.Body)
		}
	}
}

func FuzzRequest(f *testing.F) {
	for i, seed := range fuzzedRoutes {
		f.Add(uint8(i), seed.parameters, seed.body)
	}
	f.Fuzz(func(t *testing.T, route uint8, parameters, body string) {
		if reply := answerTo(t, route, parameters, body); reply != nil && strings.Contains(reply.Body.String(), "the server failed") {
			t.Errorf("a handler panicked: %d %s", reply.Code, reply.Body)
		}
	})
}
