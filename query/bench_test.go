package query_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/query"
)

// orders generates documents of about 520 bytes.
func orders(count int) *memory {
	countries := strings.Fields("Germany USA Brazil France UK Venezuela Austria Sweden Canada Italy Mexico Spain Finland Ireland Poland Japan")
	random, m := rand.New(rand.NewPCG(1, 2)), &memory{partSize: 4096}
	price := func(below int) string { return fmt.Sprintf("%d.%02d", random.IntN(below), random.IntN(100)) }
	for n := range count {
		lines := make([]string, 1+random.IntN(5))
		for i := range lines {
			lines[i] = fmt.Sprintf(`{"Product":"products/%d-A","PricePerUnit":%s,"Quantity":%d}`, random.IntN(1000), price(200), 1+random.IntN(59))
		}
		m.put("Orders", fmt.Sprintf("orders/%d-A", n+1), fmt.Sprintf(`{"Company":"companies/%d-A","Employee":"employees/%d-A","OrderedAt":%q,`+
			`"ShipTo":{"Line1":"%d Kalomi Street","City":"São Paulo","PostalCode":"%05d","Country":%q},"Lines":[%s],"Notes":%q,"Freight":%s}`,
			random.IntN(5000), random.IntN(200), time.Unix(1.5e9+random.Int64N(1e8), 0).UTC().Format(api.TimeLayout),
			random.IntN(999), random.IntN(1e5), countries[random.IntN(len(countries))], strings.Join(lines, ","),
			strings.Repeat("kalomi renstovu ", 5), price(1000)))
	}
	// Stored documents lie side by side, which lets the processor read ahead.
	packed := make([]byte, 0, count*600)
	for i, d := range m.docs {
		packed = append(packed, d.Body...)
		m.docs[i].Body = packed[len(packed)-len(d.Body):]
	}
	return m
}

// counted spares a benchmark the counting that the in-memory Source does.
type counted struct{ *memory }

func (c counted) Collections() []api.Collection {
	return []api.Collection{{Name: "Orders", Count: len(c.docs)}}
}

func BenchmarkScan(b *testing.B) {
	const documents = 200_000
	source := counted{orders(documents)}
	measure := func(name string, work func() error) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := work(); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/documents, "ns/doc")
		})
	}
	for _, e := range []struct{ name, text string }{
		{"filter", `Orders.Where(o => o.ShipTo.Country == "France" && o.Freight > 900).Select(o => o.Id)`},
		{"group", `Orders.GroupBy(o => o.Company).Select(g => new { g.Key, N = g.Count(), Sum = g.Sum(o => o.Freight) })`},
		{"group-lines", `Orders.GroupBy(o => o.Company).Select(g => g.Sum(o => o.Lines.Sum(l => l.Quantity * l.PricePerUnit)))`},
		{"top", `Orders.OrderByDescending(o => o.Freight).Take(25)`},
		{"dates", `Orders.Count(o => o.OrderedAt > new DateTime(2020, 1, 1))`},
		{"typo", `Orders.Count(o => o.Frieght > 900)`},
	} {
		measure(e.name, func() error {
			_, err := query.Run(b.Context(), source, api.QueryRequest{Text: e.text}, func(api.Row) error { return nil })
			return err
		})
	}
	for name, req := range map[string]api.ListRequest{
		"list-sorted":   {Limit: 100, Sort: api.Sort{Path: []string{"ShipTo", "PostalCode"}}},
		"list-contains": {Limit: 100, Filter: api.Filter{Contains: "venez"}},
	} {
		measure(name, func() error {
			_, err := query.List(b.Context(), source, req)
			return err
		})
	}
}
