package query_test

import (
	"compress/gzip"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"corvid/internal/jsondoc"
)

func northwind(t *testing.T) *memory {
	t.Helper()
	folder := os.Getenv("CORVID_TEST_DATA")
	if folder == "" {
		t.Skip("CORVID_TEST_DATA names no folder of export files")
	}
	file, err := os.Open(filepath.Join(folder, "ravendb-agpl", "northwind-3.5.ravendbdump"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	text, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	var export struct{ Docs []json.RawMessage }
	if err := json.NewDecoder(text).Decode(&export); err != nil {
		t.Fatal(err)
	}
	source := &memory{partSize: 100}
	for _, raw := range export.Docs {
		body, err := jsondoc.Normalize(raw)
		if err != nil {
			t.Fatal(err)
		}
		metadata := jsondoc.Get(body, "@metadata")
		source.put(jsondoc.Text(jsondoc.Get(metadata, "Raven-Entity-Name")), jsondoc.Text(jsondoc.Get(metadata, "@id")), string(body))
	}
	return source
}

func TestNorthwind(t *testing.T) {
	checkAnswers(t, northwind(t), []example{
		{`Orders.SelectMany(o => o.Lines).Count()`, `2155`},
		{`Orders.Sum(o => o.Freight)`, `64942.69`},
		{`Orders.Count(o => o.ShipTo.Country == "France")`, `77`},
		{`Orders.Count(o => o.ShippedAt == null)`, `21`},
		{`Orders.GroupBy(o => o.Company).Count()`, `89`},
		{`Math.Round(Orders.Sum(o => o.Lines.Sum(l => l.Quantity * l.PricePerUnit * (1 - l.Discount))), 2)`, `1265793.04`},
		{`(from order in docs.Orders
			select new { order.Company, Count = 1, Total = order.Lines.Sum(l => (l.Quantity * l.PricePerUnit) * (1 - l.Discount)) }
			into result
			group result by result.Company into g
			select new { Company = g.Key, Count = g.Sum(x => x.Count), Total = Math.Round(g.Sum(x => x.Total), 2) })
			.MaxBy(row => row.Total)`, `{"Company":"companies/63","Count":28,"Total":110277.3}`},
	})
}
