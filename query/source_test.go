package query_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/query"
)

// memory is a Source. A document's Stored bytes are the name of its collection.
type memory struct {
	docs     []query.Doc
	partSize int
	// read counts the documents that scans have yielded.
	read atomic.Int64
}

func (m *memory) put(collection, id, body string) {
	compact, err := jsondoc.Normalize([]byte(body))
	if err != nil {
		panic(fmt.Sprintf("%s: %v", body, err))
	}
	m.docs = append(m.docs, query.Doc{ID: []byte(id), Body: compact, Etag: api.Etag(len(m.docs) + 1), Stored: []byte(collection)})
}

func (m *memory) Collections() []api.Collection {
	var collections []api.Collection
	for _, d := range m.docs {
		at := slices.IndexFunc(collections, func(c api.Collection) bool { return c.Name == string(d.Stored) })
		if at < 0 {
			at, collections = len(collections), append(collections, api.Collection{Name: string(d.Stored)})
		}
		collections[at].Count++
	}
	return collections
}

func (m *memory) Scan(collection string) ([]query.Part, error) {
	var parts []query.Part
	for docs := range slices.Chunk(m.docs, m.partSize) {
		parts = append(parts, func(yield func(query.Doc) bool) error {
			var read int64
			defer func() { m.read.Add(read) }()
			for _, d := range docs {
				if collection == string(d.Stored) || collection == api.AllDocuments || strings.EqualFold(collection, string(d.Stored)) {
					if read++; !yield(d) {
						break
					}
				}
			}
			return nil
		})
	}
	return parts, nil
}

func (m *memory) Load(id string) (query.Doc, bool, error) {
	for _, d := range m.docs {
		if strings.EqualFold(id, string(d.ID)) {
			return d, true, nil
		}
	}
	return query.Doc{}, false, nil
}

func (m *memory) Document(d query.Doc) (api.Document, error) {
	return api.Document{
		ID: string(d.ID), Collection: string(d.Stored), Body: slices.Clone(d.Body), Etag: d.Etag,
		ChangeVector: api.ChangeVector(fmt.Sprintf("A:%d-test", d.Etag)),
		LastModified: time.Date(2024, 6, 1, 0, 0, 0, 0, time.UTC),
	}, nil
}

// shop has parts of two documents, so that even its few cross from worker to worker.
func shop() *memory {
	m := &memory{partSize: 2}
	m.put("Orders", "orders/1", `{Company:"companies/1",OrderedAt:"2024-01-31T10:00:00.0000000Z",ShippedAt:"2024-02-03T22:00:00",
		ShipTo:{City:"Lyon",Country:"France"},Freight:10.10,Tags:["rush","Gift"],
		Lines:[{Product:"Tea",Quantity:25,PricePerUnit:1.10},{Product:"Jam",Quantity:2,PricePerUnit:4}]}`)
	m.put("Orders", "orders/2", `{Company:"companies/2",OrderedAt:"2024-03-01T01:00:00+02:00",ShippedAt:null,
		ShipTo:{City:"K\u00f6ln",Country:"Germany"},Freight:200.2,Lines:[{Product:"Tea",Quantity:5,PricePerUnit:1.20}]}`)
	m.put("Companies", "companies/1", `{Name:"Épicerie Roux",Phones:{Office:"01",Home:"02"}}`)
	m.put("Companies", "companies/2", `{Name:"Kaufhaus",Id:"K-2"}`)
	m.put("Orders", "orders/3", `{Company:"companies/1",OrderedAt:"2023-12-24",ShipTo:{City:"Paris",Country:"FRANCE"},Freight:0.3,Lines:[]}`)
	m.put("Orders", "orders/10", `{Company:"companies/3",OrderedAt:"2024-02-29T23:30:00Z",Freight:150,Rare:true}`)
	m.put("Numbers", "numbers/1", `{Big:9007199254740993,Price:1.10,Exp:1e3,Max:9223372036854775807,Huge:1e999999999,Text:"a\tb\u0021"}`)
	m.put("@hilo", "Raven/Hilo/orders", `{Max:32}`)
	return m
}

var parameters = map[string]json.RawMessage{
	"country": []byte(`"france"`), "least": []byte(`100`), "ids": []byte(`[ "orders/2", "ORDERS/3" ]`), "broken": []byte(`{`),
}

func rowsOf(t testing.TB, source query.Source, req api.QueryRequest) ([]api.Row, api.QueryResult, error) {
	t.Helper()
	var rows []api.Row
	result, err := query.Run(t.Context(), source, req, func(row api.Row) error {
		row.JSON = slices.Clone(row.JSON)
		rows = append(rows, row)
		return nil
	})
	return rows, result, err
}

// summary joins rows with spaces, and shows a whole document as its id.
func summary(rows []api.Row) string {
	texts := make([]string, len(rows))
	for i, row := range rows {
		if texts[i] = string(row.JSON); row.Whole {
			texts[i] = row.ID
		}
	}
	return strings.Join(texts, " ")
}

// example is a query and what it gives: the summary of its rows, or a message.
type example struct{ query, want string }

func checkAnswers(t *testing.T, source query.Source, examples []example) {
	t.Helper()
	for _, e := range examples {
		rows, result, err := rowsOf(t, source, api.QueryRequest{Text: e.query, Parameters: parameters})
		if got := summary(rows); err != nil || got != e.want || result.Rows != len(rows) || len(result.Warnings) > 0 {
			t.Errorf("%s\n got %s\nwant %s\nresult %+v, error %v", e.query, got, e.want, result, err)
		}
	}
}
