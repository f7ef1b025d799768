package query_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"corvid/api"
	"corvid/query"
)

// unkeyed has one index without keys, so queries read all of its entries.
type unkeyed struct {
	// This and the reader's interface are nil, since no query here needs the rest of them.
	query.IndexSource
	documents *memory
	reader    unkeyedReader
}

type unkeyedReader struct {
	query.IndexReader
	info    query.IndexInfo
	entries *memory
}

// withUnkeyedIndex indexes the documents by a map whose field Notes is for search.
func withUnkeyedIndex(t testing.TB, documents *memory, name, mapping string) unkeyed {
	program, err := query.CompileIndex(api.IndexDefinition{
		Name: name, Maps: []string{mapping}, Fields: map[string]api.FieldOptions{
			"Notes": {Indexing: api.IndexingSearch}, api.AllFields: {Indexing: api.IndexingNo},
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	worker, err := program.NewWorker(t.Context(), documents)
	if err != nil {
		t.Fatal(err)
	}
	defer worker.Close()
	entries := &memory{partSize: 2}
	for _, d := range documents.docs {
		emit := func(entry []byte) {
			entries.docs = append(entries.docs, query.Doc{ID: d.ID, Etag: d.Etag, Body: slices.Clone(entry)})
		}
		if slices.Contains(program.Collections(), string(d.Stored)) {
			if err := worker.Map(string(d.Stored), d, emit); err != nil {
				t.Fatal(err)
			}
		}
	}
	return unkeyed{documents: documents, reader: unkeyedReader{info: query.IndexInfo{Name: name, Program: program}, entries: entries}}
}

func (u unkeyed) Collections() []api.Collection                { return u.documents.Collections() }
func (u unkeyed) Scan(collection string) ([]query.Part, error) { return u.documents.Scan(collection) }
func (u unkeyed) Load(id string) (query.Doc, bool, error)      { return u.documents.Load(id) }
func (u unkeyed) Document(d query.Doc) (api.Document, error)   { return u.documents.Document(d) }
func (u unkeyed) Indexes() []query.IndexInfo                   { return []query.IndexInfo{u.reader.info} }
func (u unkeyed) LastEtag() api.Etag                           { return api.Etag(len(u.documents.docs)) }
func (u unkeyed) Wish(query.Wish)                              {}

func (u unkeyed) OpenIndex(name string) (query.IndexReader, error) {
	if name != u.reader.info.Name {
		return nil, api.ErrNotFound
	}
	return u.reader, nil
}

func (r unkeyedReader) Scan() ([]query.Part, error) { return r.entries.Scan(api.AllDocuments) }

// Search finds every entry, and leaves it to the query's own test.
func (r unkeyedReader) Search(string, []query.Word, bool, int) (hits []query.Hit, err error) {
	for _, entry := range r.entries.docs {
		hits = append(hits, query.Hit{Ref: entry.Etag})
	}
	return hits, nil
}

func (r unkeyedReader) At(refs []query.Ref) query.Part {
	return func(yield func(query.Doc) bool) error {
		for _, entry := range r.entries.docs {
			if slices.Contains(refs, entry.Etag) && !yield(entry) {
				break
			}
		}
		return nil
	}
}

func (r unkeyedReader) State() query.ReaderState {
	return query.ReaderState{IndexInfo: r.info, Entries: len(r.entries.docs)}
}

func assessments(t testing.TB) unkeyed {
	m := &memory{partSize: 2}
	m.put("Tests", "t/1", `{User:{Id:"users/1"},Candidate:"Ann Lee",Age:20,At:"2024-01-31T10:00:00",Tags:[{Name:"sport"},{Name:"a,b"}],Notes:"Likes green tea",Done:true}`)
	m.put("Tests", "t/2", `{User:{Id:"users/10"},Candidate:"",Age:"20",At:"2024-03-01T00:00:00",Tags:[{Name:"art"}],Notes:"Tea, and green beans"}`)
	m.put("Tests", "t/3", `{User:{Id:"users/2"},Candidate:null,Age:-3.5,Notes:"Coffee",Done:false}`)
	m.put("Tests", "t/4", `{Age:100}`)
	m.put("Users", "users/1", `{Name:"Ann"}`)
	return withUnkeyedIndex(t, m, "Tests/All",
		`from t in docs.Tests select new { User_Id = t.User.Id, t.User, t.Candidate, t.Age, t.At, t.Tags, t.Notes, t.Done }`)
}

var luceneExamples = []example{
	{` `, `t/1 t/2 t/3 t/4`},
	{`*:*`, `t/1 t/2 t/3 t/4`},
	{`User_Id:users/1`, `t/1`},
	{`User.Id: USERS\/1*`, `t/1 t/2`},
	{`__document_id:t/3`, `t/3`},
	{`Candidate:*`, `t/1 t/2 t/3`},
	{`Candidate:"ann lee"`, `t/1`},
	{`Candidate:[[Ann Lee]]`, `t/1`},
	{`Candidate:[[NULL_VALUE]]`, `t/3`},
	{`Candidate:[[EMPTY_STRING]]`, `t/2`},
	{`Candidate:?nn\ *e`, `t/1`},
	{`Candidate:*n*n*n*`, ``},
	{`Age:20`, `t/1 t/2`},
	{`Age:-3.5 Done:True`, `t/1 t/3`},
	{`Age_Range:{Ix20 TO NULL}`, `t/4`},
	{`Age_Range:[0xFFFFFFFC TO 0x00000014]`, `t/1 t/3`},
	{`Age_Range:[* TO Dx20.0}`, `t/3`},
	{`Age:[19 TO 21]`, `t/1 t/2`},
	{`At:[2024-01-01 TO 2024-03-01T00:00:00.0000000]`, `t/1 t/2`},
	{`At:{2024-01-01 TO 2024-03-01}`, `t/1`},
	{`At:2024-01-31T10:00:00`, `t/1`},
	{`Tags,Name:sport`, `t/1`},
	{"@in<Tags,Name>:(a`,`b, \"art\")", `t/1 t/2`},
	{`@emptyIn<Age>:(no-results)`, ``},
	{`Age:20 AND Done:true OR Age:100`, `t/1 t/4`},
	{`Age:20 && (Done:true || Age:100)`, `t/1`},
	{`Age:20 AND NOT Done:true`, `t/2`},
	{`Age:(20 100) -Done:true // the rest`, `t/2 t/4`},
	{`+Age:20 Done:false`, `t/1 t/2`},
	{`NOT Age:20`, `t/3 t/4`},
	{`Done:true OR NOT Candidate:*`, `t/1 t/4`},
	{`Notes:TEA^2`, `t/1 t/2`},
	{`Notes:cof*`, `t/3`},
	{`Notes:"green tea"`, `t/1`},
	{`@in<Notes>:(beans, coffee)`, `t/2 t/3`},
}

var luceneErrors = []example{
	{`Candidate:`, `line 1, column 1: expected a value after "Candidate:"; to find the entries that have the field, write Candidate:*`},
	{"Age:1 OR\n(Candidate: AND Age:2)", `line 2, column 2: expected a value after "Candidate:"`},
	{`Candidate: Age:2`, `write Candidate:*`},
	{`Ann`, `expected a field and a colon before the value, as in Name:Ann`},
	{`Age:1 and Age:2`, `the operator is written AND`},
	{`Age:1 AND`, `expected a condition such as Name:value, found the end`},
	{`(Age:1`, `expected ")"`},
	{`Age:1)`, `without its "("`},
	{`Age:[1 2]`, `expected "TO"`},
	{`Age_Range:[a TO b]`, `column 12: expected a number, found "a"`},
	{`Candidate:"Ann`, `to close this phrase`},
	{`Candidate:Ann~0.5`, `fuzzy and proximity searches are not supported`},
	{`Notes:t?a`, `Notes is a search field`},
	{strings.Repeat("(", 1000), `deeper than the limit`},
}

// checkLuceneAnswers also wants the same rows from each example's RQL.
func checkLuceneAnswers(t *testing.T, source unkeyed, examples []example) {
	t.Helper()
	for _, e := range examples {
		req := api.QueryRequest{Text: e.query, LuceneIndex: source.reader.info.Name}
		if rows, _, err := rowsOf(t, source, req); err != nil || summary(rows) != e.want {
			t.Errorf("%s\n got %s, %v\nwant %s", e.query, summary(rows), err, e.want)
		}
		if plan := checkRoundTrip(t, source, req); plan.RQL == "" {
			t.Errorf("%s: %s", e.query, plan.NoRQL)
		}
	}
}

func TestLucene(t *testing.T) {
	source := assessments(t)
	checkLuceneAnswers(t, source, luceneExamples)
	for _, e := range luceneErrors {
		_, _, err := rowsOf(t, source, api.QueryRequest{Text: e.query, LuceneIndex: "Tests/All"})
		if _, positioned := errors.AsType[*api.SyntaxError](err); !positioned || !strings.Contains(err.Error(), e.want) {
			t.Errorf("%.200s\n got %v\nwant %s", e.query, err, e.want)
		}
	}
}

func TestLuceneNamesACollectionByItsTag(t *testing.T) {
	rows, _, err := rowsOf(t, shop(), api.QueryRequest{Text: `Tag:[[Companies]]`, LuceneIndex: "Raven/DocumentsByEntityName"})
	if err != nil || summary(rows) != "companies/1 companies/2" {
		t.Errorf("got %s, %v", summary(rows), err)
	}
}

func TestRQLOnAnIndex(t *testing.T) {
	source, examples := assessments(t), []example{
		{`from index 'Tests/All' where User_Id = 'users/1' select Candidate`, `{"Candidate":"Ann Lee"}`},
		{`from index Tests/All where lucene(Notes, 'tea -beans')`, `t/1`},
		{`from index 'Tests/All' where exists(User_Id) order by User_Id desc filter Age > -5 limit 1`, `t/3`},
		{`from index 'Tests/All' as t load t.User.Id as u filter u.Name = 'Ann'`, `t/1`},
	}
	checkAnswers(t, source, examples)
	for _, e := range examples {
		if plan := checkRoundTrip(t, source, api.QueryRequest{Text: e.query}); plan.RQL == "" {
			t.Errorf("%s: %s", e.query, plan.NoRQL)
		}
	}
}

func FuzzLucene(f *testing.F) {
	for _, e := range slices.Concat(luceneExamples, luceneErrors) {
		f.Add(e.query)
	}
	source := assessments(f)
	f.Fuzz(func(t *testing.T, text string) {
		checkAnyText(t, source, api.QueryRequest{Text: text, LuceneIndex: "Tests/All"})
	})
}

// At finds nothing, so that entries lead to their documents by id.
func (unkeyed) At(string, []api.Etag) query.Part {
	return func(func(query.Doc) bool) error { return nil }
}
