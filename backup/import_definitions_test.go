package backup_test

import (
	"context"
	"errors"
	"maps"
	"reflect"
	"strings"
	"testing"

	"corvid/api"
	"corvid/backup"
	"corvid/query"
)

// recorder is a target that notes what it is asked to define.
type recorder struct {
	indexes      []api.IndexDefinition
	transformers []api.Transformer
	// stored is how many documents there were at the last definition.
	stored int
}

func (r *recorder) try(t *testing.T, file string) (api.ImportReport, error) {
	db := newDB(t)
	return backup.Import(t.Context(), backup.Target{
		DB: db.DB,
		Index: func(_ context.Context, index api.IndexDefinition) (string, error) {
			r.indexes, r.stored = append(r.indexes, index), db.stats().Documents
			return map[string]string{"Faulty": "no good"}[index.Name],
				map[string]error{"Refused": api.Errorf(api.ErrInvalid, "bad name"), "Failing": api.ErrClosed}[index.Name]
		},
		Transformer: func(_ context.Context, transformer api.Transformer) (string, error) {
			r.transformers = append(r.transformers, transformer)
			return "", nil
		},
	}, strings.NewReader(file), api.ImportRequest{})
}

type fields = map[string]api.FieldOptions

func TestIndexShapes(t *testing.T) {
	for name, c := range map[string]struct {
		entry string
		want  api.IndexDefinition
	}{
		"2010": {
			`{"name":"A","definition":{"Map":"m;\r\n","Reduce":null,"Stores":{"S":0,"N":1},"Indexes":{"E":3,"T":2,"X":0}}}`,
			api.IndexDefinition{Name: "A", Maps: []string{"m;\r\n"}, Fields: fields{
				"S": {Stored: true}, "E": {Indexing: api.IndexingExact}, "T": {Indexing: api.IndexingSearch}, "X": {Indexing: api.IndexingNo},
			}},
		},
		"3.x": {
			`{"name":"Auto/A","definition":{"Map":"m2","Maps":["m1","m2"],"Reduce":"r","Fields":["T"],"Stores":{"T":"Yes"},` +
				`"Indexes":{"T":"Analyzed","E":"NotAnalyzed","D":"Default"},"Analyzers":{"W":"Whitespace"},"SpatialIndexes":{"P":{}}}}`,
			api.IndexDefinition{Name: "Legacy/Auto/A", Maps: []string{"m1", "m2"}, Reduce: "r", Fields: fields{
				"T": {Indexing: api.IndexingSearch, Stored: true}, "E": {Indexing: api.IndexingExact},
				"W": {Indexing: api.IndexingSearch, Analyzer: "Whitespace"}, "P": {Spatial: true},
			}},
		},
		"current": {
			`{"Type":"JavaScriptMapReduce","IndexDefinition":{"Name":"A","Maps":["m"],"Reduce":"r","OutputReduceToCollection":"Out",` +
				`"AdditionalSources":{"lib":"js"},"Fields":{"__all_fields":{"Storage":"Yes"},"T":{"Indexing":"Search","Storage":null,"Spatial":null},` +
				`"N":{"Storage":"No"},"Same":{"TermVector":"Yes"}}}}`,
			api.IndexDefinition{
				Name: "A", Maps: []string{"m"}, Reduce: "r", OutputCollection: "Out", AdditionalSources: map[string]string{"lib": "js"},
				Fields: fields{api.AllFields: {Stored: true}, "T": {Indexing: api.IndexingSearch, Stored: true}, "N": {}},
				Remarks: []byte(`{"Fields":{"N":{"Analyzer":null,"Indexing":null,"Storage":"No","Spatial":null},` +
					`"Same":{"Analyzer":null,"Indexing":null,"Storage":null,"Spatial":null,"TermVector":"Yes"},` +
					`"T":{"Analyzer":null,"Indexing":"Search","Storage":null,"Spatial":null},` +
					`"__all_fields":{"Analyzer":null,"Indexing":null,"Storage":"Yes","Spatial":null}}}`),
			},
		},
		"auto map": {
			`{"Type":"AutoMap","IndexDefinition":{"Name":"Auto/Orders/BySearch(Note)","Collections":["Orders"],` +
				`"MapFields":[{"Name":"Note","Indexing":"Search, Exact",},{"Name":"Lines[].Product","Indexing":"Default"}]}}`,
			api.IndexDefinition{
				Name: "Auto/Orders/BySearch(Note)", Fields: fields{"Note": {Indexing: api.IndexingSearch}},
				Maps: query.AutoIndex(query.Wish{Collection: "Orders", Paths: []string{"Note", "Lines[].Product"}}).Maps,
			},
		},
		"auto map-reduce": {
			`{"Type":"AutoMapReduce","IndexDefinition":{"Name":"Auto/R","Collections":["Old Orders"],` +
				`"MapFields":[{"Name":"Count","Aggregation":1},{"Name":"Lines[].Quantity","Aggregation":2},{"Name":"Fees[].net","Aggregation":"Sum"}],` +
				`"GroupByFields":[{"Name":"Lines[].Product"},{"Name":"Tags[]","GroupByArrayBehavior":"ByContent"}]}}`,
			api.IndexDefinition{
				Name: "Auto/R",
				Maps: []string{"from doc in docs[\"Old Orders\"]\nfrom item1 in doc.Lines\nselect new { Lines_Product = item1.Product, " +
					`Tags = doc.Tags.Select(x1 => x1), Count = 1, Lines_Quantity = item1.Quantity, Fees_net = doc.Fees.Sum(x1 => x1["net"]) }`},
				Reduce: "from result in results\ngroup result by new { result.Lines_Product, result.Tags } into g\nselect new { g.Key.Lines_Product, " +
					"g.Key.Tags, Count = g.Sum(x => x.Count), Lines_Quantity = g.Sum(x => x.Lines_Quantity), Fees_net = g.Sum(x => x.Fees_net) }",
			},
		},
	} {
		t.Run(name, func(t *testing.T) {
			var r recorder
			must(r.try(t, `{"Indexes":[`+c.entry+`],"Docs":[]}`))
			if !reflect.DeepEqual(r.indexes, []api.IndexDefinition{c.want}) {
				t.Errorf("got  %+v\nwant %+v", r.indexes, c.want)
			}
		})
	}
}

func withIndexes(names ...string) string {
	entries := make([]string, len(names))
	for i, name := range names {
		entries[i] = `{"name":"` + name + `","definition":{"Map":"m"}}`
	}
	return `{"Indexes":[` + strings.Join(entries, ",") + `,{"name":"Old","definition":{"Map":"m","TransformResults":"t0"}}],` +
		`"Transformers":[{"name":"T1","definition":{"TransformResults":"t1"}},{"Name":"T2","TransformResults":"t2"}],` +
		`"Docs":[{"@metadata":{"@id":"a/1"}},{"@metadata":{"@id":"a/2"}}]}`
}

func TestDefinitionsComeLastAndFaultsDoNotStopThem(t *testing.T) {
	var r recorder
	report := must(r.try(t, withIndexes("Refused", "Faulty", "Raven/DocumentsByEntityName", "")))
	faulty := []api.FaultyDefinition{{Name: "Faulty", Reason: "no good"}}
	if report.Indexes != 2 || report.Transformers != 3 || !reflect.DeepEqual(report.Faulty, faulty) || r.stored != 2 {
		t.Errorf("%+v, defined after %d documents", report, r.stored)
	}
	if left := leftOut(report); !maps.Equal(left, counts{"built-in indexes": 1, "indexes without a name or a map": 1, `indexes refused ("Refused": bad name)`: 1}) {
		t.Errorf("left out %v", left)
	}
	if want := []api.Transformer{{Name: "Old", Source: "t0"}, {Name: "T1", Source: "t1"}, {Name: "T2", Source: "t2"}}; !reflect.DeepEqual(r.transformers, want) {
		t.Errorf("got %+v", r.transformers)
	}
}

func TestFailedImportLeavesOutTheRemainingDefinitions(t *testing.T) {
	whole := withIndexes("Failing")
	for file, want := range map[string]error{whole: api.ErrClosed, whole[:len(whole)-5]: api.ErrDamaged} {
		report, err := new(recorder).try(t, file)
		if left := leftOut(report); !errors.Is(err, want) || !maps.Equal(left, counts{"indexes": 2, "transformers": 3}) {
			t.Errorf("got %v, left out %v", err, left)
		}
	}
}
