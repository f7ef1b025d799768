package index_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"runtime/metrics"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/query"
)

// benchFixture has 100,000 orders, or those of the folder with a documents.db that CORVID_BENCH_DATABASE names.
func benchFixture(b *testing.B) *fixture {
	if dir := os.Getenv("CORVID_BENCH_DATABASE"); dir != "" {
		f := newFixture(b, dir)
		f.open(false)
		return f
	}
	f, random := onDisk(b), rand.New(rand.NewPCG(1, 0))
	for batch := range 10 {
		commands := make([]api.Command, 10_000)
		for i := range commands {
			words := make([]string, 10)
			for w := range words {
				words[w] = fmt.Sprint("word", random.IntN(5000))
			}
			commands[i] = putOf(fmt.Sprintf("orders/%d-A", batch*len(commands)+i), `{"Company":"companies/%d-A","OrderedAt":%q,"Freight":%.2f,"Notes":%q}`,
				random.IntN(5000), time.Unix(random.Int64N(1<<30), 0).UTC().Format(api.TimeLayout), random.Float64()*500, strings.Join(words, " "))
		}
		f.write(commands...)
	}
	return f
}

// watchHeap samples the Go heap until the function that it returns gives the peak, in MB.
func watchHeap() func() float64 {
	stop, peak := make(chan struct{}), make(chan uint64)
	go func() {
		sample, most := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}, uint64(0)
		for tick := time.Tick(5 * time.Millisecond); ; {
			select {
			case <-tick:
				metrics.Read(sample)
				most = max(most, sample[0].Value.Uint64())
			case <-stop:
				peak <- most
				return
			}
		}
	}()
	return func() float64 {
		close(stop)
		return float64(<-peak) / 1e6
	}
}

var threeFields = mapIndex("Three", "from o in docs.Orders select new { o.Company, o.OrderedAt, o.Freight }")

func freightBy(key string) api.IndexDefinition {
	return api.IndexDefinition{
		Name:   "Freight",
		Maps:   []string{"from o in docs.Orders select new { Key = " + key + ", Count = 1, o.Freight }"},
		Reduce: "from r in results group r by r.Key into g select new { Key = g.Key, Count = g.Sum(x => x.Count), Freight = g.Sum(x => x.Freight) }",
	}
}

func BenchmarkBuild(b *testing.B) {
	for _, c := range []struct {
		name        string
		definitions []api.IndexDefinition
	}{
		{"values", []api.IndexDefinition{threeFields}},
		{"search", []api.IndexDefinition{notes}},
		{"reduce", []api.IndexDefinition{freightBy("o.Company")}},
		{"one-group", []api.IndexDefinition{freightBy("1")}},
		{"group-each", []api.IndexDefinition{freightBy("Id(o)")}},
		{"load", []api.IndexDefinition{named}},
		{"four-at-once", []api.IndexDefinition{threeFields, notes, freightBy("o.Company"), named}},
	} {
		b.Run(c.name, func(b *testing.B) {
			f, peak, size := benchFixture(b), watchHeap(), int64(0)
			for b.Loop() {
				for _, definition := range c.definitions {
					f.define(definition)
				}
				f.settle()
				b.StopTimer()
				size = 0
				for _, definition := range c.definitions {
					size += f.stats(definition.Name).SizeBytes
					f.control(definition.Name, api.DeleteIndex)
				}
				b.StartTimer()
			}
			b.ReportMetric(peak(), "heap-MB")
			b.ReportMetric(float64(size)/1e6, "file-MB")
		})
	}
}

func BenchmarkTop25(b *testing.B) {
	f := benchFixture(b)
	b.Run("keys", func(b *testing.B) {
		defer f.borrow(threeFields)()
		for b.Loop() {
			f.read("Three", func(r query.IndexReader) {
				var refs []query.Ref
				f.check(r.Keys("Freight", nil, nil, true, func(_ []byte, ref query.Ref) bool {
					refs = append(refs, ref)
					return len(refs) < 25
				}))
				f.equal(len(idsAt(f, r, refs)), 25)
			})
		}
	})
	b.Run("search", func(b *testing.B) {
		defer f.borrow(notes)()
		word := strings.Split(f.terms("Notes", "Notes", 1)[0], `"`)[1]
		for b.Loop() {
			f.equal(len(f.search(false, 25, word)), 25)
		}
	})
}

// borrow builds an index, and returns the function that deletes it.
func (f *fixture) borrow(definition api.IndexDefinition) func() {
	f.define(definition)
	f.settle()
	return func() { f.control(definition.Name, api.DeleteIndex) }
}

func BenchmarkOneEdit(b *testing.B) {
	f := benchFixture(b)
	// Every order loads the one that is edited.
	loading := mapIndex("Loading", `from o in docs.Orders select new { LoadDocument("orders/1-A").Freight }`)
	for name, definition := range map[string]api.IndexDefinition{"values": threeFields, "one-group": freightBy("1"), "loaded-by-all": loading} {
		b.Run(name, func(b *testing.B) {
			defer f.borrow(definition)()
			peak := watchHeap()
			for freight := 0; b.Loop(); freight++ {
				f.write(putOf("orders/1-A", `{"Freight":%d}`, freight))
				f.settle()
			}
			b.ReportMetric(peak(), "heap-MB")
		})
	}
}
