package client_test

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/coder/websocket"

	"corvid/api"
	"corvid/client"
)

// mockRaven answers in the shapes in which RavenDB differs from Corvid's own server.
type mockRaven struct {
	*testing.T
	db  api.Database
	mux *http.ServeMux

	mu   sync.Mutex
	seen strings.Builder
}

// newMockRaven takes replies by route. One may start with its status.
func newMockRaven(t *testing.T, replies map[string]string) *mockRaven {
	m := &mockRaven{T: t, mux: http.NewServeMux()}
	replies["GET /build/version"] = `{"BuildVersion":54200,"ProductVersion":"5.4","FullVersion":"5.4.200"}`
	replies["GET /databases"] = `{"Databases":["Shop"]}`
	replies["/"] = `400 {"Type":"Raven.Client.Exceptions.Routing.RouteNotFoundException","Message":"There is no handler for path"}`
	for route, reply := range replies {
		m.mux.HandleFunc(strings.Replace(route, "~", "/databases/Shop", 1), func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			m.mu.Lock()
			fmt.Fprintf(&m.seen, "%s %s %s\n", r.Method, r.URL, body)
			m.mu.Unlock()
			status, text := http.StatusOK, reply
			if given, err := strconv.Atoi(reply[:3]); err == nil {
				status, text = given, reply[3:]
			}
			w.WriteHeader(status)
			_, _ = io.WriteString(w, text)
		})
	}
	server := httptest.NewServer(m.mux)
	t.Cleanup(server.Close)
	backend := attach(t, client.Options{URLs: []string{server.URL}})
	_, err := backend.Database(t.Context(), api.DefaultDatabase)
	m.equal([]any{backend.Info().Kind, errors.Is(err, api.ErrNotFound)}, []any{"RavenDB 5.4", true})
	m.db, err = backend.Database(t.Context(), "shop")
	m.equal(err, nil)
	return m
}

func (m *mockRaven) equal(got, want any) {
	m.Helper()
	same(m.T, got, want)
}

func (m *mockRaven) sent(part string) {
	m.Helper()
	m.mu.Lock()
	defer m.mu.Unlock()
	if !strings.Contains(m.seen.String(), part) {
		m.Fatalf("no request has %s:\n%s", part, m.seen.String())
	}
}

const (
	clusterOrder = `{"@metadata":{"@collection":"Orders","@counters":["Likes"],"@change-vector":"A:7-x/y+z, B:5-w","@id":"orders/1",
		"@flags":"HasCounters","@last-modified":"2024-01-31T09:08:27.1230000Z","Raven-Clr-Type":"Order"}, "N":1.10}`
	oneOrder = `{"TotalResults":1,"IndexName":"collection/Orders","ResultEtag":-8123456789012345678,"Results":[` + clusterOrder + `],"Includes":{}}`
)

func TestRavenDBConflictsAndOlderConcurrencyErrors(t *testing.T) {
	m := newMockRaven(t, map[string]string{
		"POST ~/docs":      oneOrder,
		"POST ~/bulk_docs": `409 {"Type":"Raven.Client.Exceptions.ConcurrencyException","Message":"Optimistic concurrency violation"}`,
	})
	doc, err := m.db.Get(t.Context(), "ORDERS/1")
	m.equal([]any{err, string(doc.Body), string(doc.Metadata), doc.Etag}, []any{nil, `{"N":1.10}`, `{"Raven-Clr-Type":"Order"}`, api.Etag(12)})

	_, err = m.db.PutAttachment(t.Context(), api.AttachmentPut{ID: "orders/1", Name: "x", Expect: api.IfMatch("A:1-x")}, strings.NewReader("x"))
	clash, _ := errors.AsType[*api.ConcurrencyError](err)
	m.equal(clash, &api.ConcurrencyError{ID: "orders/1", Expected: "A:1-x", Actual: doc.ChangeVector})
	m.sent(`{"Type":"PATCH","Id":"orders/1","ChangeVector":"A:1-x","Patch":{"Script":"return;"}},{"Type":"AttachmentPUT","Id":"orders/1","Name":"x"}`)

	m = newMockRaven(t, map[string]string{
		"POST ~/docs": `409 {"Type":"Raven.Client.Exceptions.Documents.DocumentConflictException","Message":"Conflict detected on 'a/1'","DocId":"a/1"}`,
		"GET ~/replication/conflicts": `{"Id":"a/1","LargestEtag":8,"Results":[{"ChangeVector":"A:7-x, B:3-y","Doc":null},
			{"ChangeVector":"A:8-x","Doc":{"@metadata":{"@collection":"A"}}}]}`,
		"POST ~/bulk_docs": `201 {"Results":[{"Type":"PUT","@id":"a/1","@collection":"A","@change-vector":"A:9-x, B:3-y"}]}`,
	})
	resolved, err := m.db.Put(t.Context(), api.Put{ID: "a/1", JSON: []byte(`{"S":"<é>"}`), Expect: api.IfMatch("A:8-x, B:3-y")})
	m.equal([]any{err, resolved.Etag}, []any{nil, api.Etag(12)})
	m.sent(`"Id":"a/1","Document":{"S":"<é>","@metadata":{"@collection":"A"}}`)
}

func TestRavenDBGetsBoundParametersAndNumericOrder(t *testing.T) {
	m := newMockRaven(t, map[string]string{"POST ~/queries": oneOrder})
	req := api.QueryRequest{Text: `Orders.Where(o => o.S == "a' or true" && o.N > 12 && o.K.In(1, 2)).OrderByDescending(o => o.N)`, Limit: 5}
	_, err := m.db.Query(t.Context(), req, func(api.Row) error { return nil })
	m.equal(err, nil)
	m.sent(`{"Query":"from Orders \nwhere S = $p0 and N > $p1 and K in ($p2, $p3) \norder by N as double desc\nlimit 0, 5",` +
		`"QueryParameters":{"p0":"a' or true","p1":12.0,"p2":1,"p3":2},"WaitForNonStaleResults":true,"WaitForNonStaleResultsTimeout":"00:00:15`)
}

func TestRavenDBMayNotCountACollectionQuery(t *testing.T) {
	m := newMockRaven(t, map[string]string{
		"POST ~/queries":          `{"TotalResults":-1,"Results":[],"IndexName":"collection/Orders"}`,
		"GET ~/collections/stats": `{"CountOfDocuments":830,"Collections":{"Emptied":0,"Orders":830}}`,
	})
	var answer string
	_, err := m.db.Query(t.Context(), api.QueryRequest{Text: "Orders.Count()"}, func(row api.Row) error { answer = string(row.JSON); return nil })
	collections, _ := m.db.Collections(t.Context())
	m.equal([]any{err, answer, collections}, []any{nil, "830", []api.Collection{{Name: "Orders", Count: 830}}})
}

func TestRavenDBErrorsAreToldByType(t *testing.T) {
	for reply, kind := range map[string]error{
		`500 {"Type":"Raven.Server.Documents.Queries.Parser.QueryParser+ParseException","Message":"1:5 Expected"}`: api.ErrInvalid,
		`408 {"Type":"System.TimeoutException","Message":"Waited for 00:00:01"}`:                                   api.ErrStale,
		`403 {"Type":"InvalidAuth","Message":"No certificate"}`:                                                    api.ErrDenied,
		`404`: api.ErrNotFound,
	} {
		m := newMockRaven(t, map[string]string{"POST ~/queries": reply})
		_, err := m.db.Query(t.Context(), api.QueryRequest{Text: "from index X limit 1"}, nil)
		m.equal([]any{reply, errors.Is(err, kind)}, []any{reply, true})
	}
}

func TestRavenDBIndexesWithAReplacement(t *testing.T) {
	m := newMockRaven(t, map[string]string{
		"GET ~/indexes/stats": `{"Results":[{"Name":"ReplacementOf/ByN","Type":"Map","State":"Normal","Status":"Running","IsStale":true},
			{"Name":"ByN","Type":"Map","State":"Idle","Status":"Running","EntriesCount":7,"LockMode":"Unlock","Priority":"Normal","LastIndexingTime":null}]}`,
		"GET ~/indexes":           `{"Results":[{"Name":"ByN","Maps":["from o in docs.Orders select new { o.N }"],"Fields":{},"Reduce":null}]}`,
		"GET ~/indexes/progress":  `{"Results":[{"Name":"ReplacementOf/ByN","Collections":{"Orders":{"NumberOfDocumentsToProcess":25,"TotalNumberOfDocuments":100}}}]}`,
		"GET ~/indexes/staleness": `{"IsStale":true,"StalenessReasons":["There are still some documents to process."]}`,
	})
	indexes, err := m.db.Indexes(t.Context())
	m.equal([]any{err, indexes}, []any{nil, []api.IndexStats{{
		Name: "ByN", State: api.IndexNormal, Stale: true, Entries: 7, Kind: "map", Replacing: true, Fields: []string{"N"},
		Reason: "There are still some documents to process.", Lag: 25, Progress: 0.75,
	}}})
}

func TestRavenDBPatchTrialsAndOperations(t *testing.T) {
	m := newMockRaven(t, map[string]string{
		"POST ~/queries": oneOrder, "POST ~/docs": "404",
		"PATCH ~/queries/test": `{"Status":"Patched","OriginalDocument":{"N":1},"ModifiedDocument":{"N":2},"Debug":{"Output":null,"Actions":{"PutDocument":["b/1"]}}}`,
		"PATCH ~/queries":      `{"OperationId":9007199254740993,"OperationNodeTag":"A"}`,
		"GET ~/operations/state": `{"Status":"Faulted","Progress":{"Processed":1024,"Total":2000},"Result":{"StatusCode":500,"Error":"",
			"Type":"Raven.Client.Exceptions.Documents.Patching.JavaScriptException","Message":"the patch failed on <orders%2F7>: N is not a number"}}`,
	})
	req := api.PatchRequest{Query: api.QueryRequest{Text: "Orders.Take(9)"}, Commands: `[{Type:"Set",Name:"}'",Value:"\"}"}]`, DryRun: true}
	preview, err := m.db.Patch(t.Context(), req)
	after := preview.Samples[0].Changes[0].After
	m.equal([]any{err, after.ID, string(after.Body), len(preview.Warnings)}, []any{nil, "orders/1", `{"N":2}`, 1})

	req.DryRun = false
	result, err := m.db.Patch(t.Context(), req)
	m.equal([]any{err.Error(), result.Changed}, []any{`document "orders/7": N is not a number`, 1024})
	m.sent(`}\nlimit 9\n","QueryParameters":{"corvidCommands":[{"type":"Set","name":"}'","all":false,"nested":[],"value":"\"}"}]}}}`)
	m.sent("state?id=9007199254740993")
}

func TestRavenDBChangesWithHeartbeatsUntilTheConnectionIsLost(t *testing.T) {
	m := newMockRaven(t, map[string]string{})
	m.mux.HandleFunc("/databases/Shop/changes", func(w http.ResponseWriter, r *http.Request) {
		socket, err := websocket.Accept(w, r, nil)
		if err != nil {
			t.Error(err)
			return
		}
		_, _, _ = socket.Read(r.Context())
		for _, frame := range []string{
			`{"TopologyChange":true}`, `[{"CommandId":1,"Type":"Confirm"}]`, "\r\n", `[{"Type":"CounterChange","Value":{}}]`,
			`{"Type":"DocumentChange","Value":{"Type":"Delete","Id":"a/1","CollectionName":"A","ChangeVector":"A:3-x"}}`,
		} {
			_ = socket.Write(r.Context(), websocket.MessageText, []byte(frame))
		}
		_ = socket.CloseNow()
	})
	feed, err := m.db.Watch(t.Context())
	m.equal(err, nil)
	var seen []api.Change
	for changes := range feed {
		seen = append(seen, changes.Documents...)
	}
	m.equal(seen, []api.Change{{ID: "a/1", Collection: "A", Etag: 3, ChangeVector: "A:3-x", Deleted: true}})
}
