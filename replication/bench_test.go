package replication_test

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"corvid/api"
	"corvid/client"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
	"corvid/node"
)

var documents = flag.Int("documents", 100_000, "how many orders the benchmark replicates")

// BenchmarkCatchUp gives the time that an empty peer takes to catch up over HTTP, as a multiple of the import's.
func BenchmarkCatchUp(b *testing.B) {
	file := must(os.Create(filepath.Join(b.TempDir(), "orders.jsonl")))
	defer io.Closer(file).Close()
	out := bufio.NewWriter(file)
	for i := range *documents {
		must(fmt.Fprintf(out, `{"Company":"companies/%d-A","Employee":"employees/%d-A","OrderedAt":"2024-03-%02dT10:00:00.0000000","Freight":%d.%02d,`+
			`"ShipTo":{"Line1":"%d rue des Tisserands","City":"Lyon","PostalCode":"69002","Country":"France"},"Lines":[`, i%5000, i%9, 1+i%28, i%900, i%100, i%200))
		for line := range 3 {
			must(fmt.Fprintf(out, `{"Product":"products/%d-A","ProductName":"Sea Salt and Rye","PricePerUnit":36.00,"Quantity":%d}%c`, (i+line)%1000, i%40, ",,]"[line]))
		}
		must(fmt.Fprintf(out, `,"@metadata":{"@id":"orders/%d-A","@collection":"Orders"}}`+"\n", i+1))
	}
	must(0, out.Flush())
	var imported, caughtUp time.Duration
	for b.Loop() {
		from, to := must(node.Open(b.TempDir(), node.Options{Connect: client.ConnectPeer})), must(node.Open(b.TempDir(), node.Options{}))
		db := must(from.Database(b.Context(), api.DefaultDatabase))
		must(file.Seek(0, io.SeekStart))
		began := time.Now()
		must(db.Import(b.Context(), file, api.ImportRequest{}))
		imported, began = imported+time.Since(began), time.Now()
		must(db.AddPeer(b.Context(), api.AddPeerRequest{Peer: api.Peer{URL: servertest.Start(b, server.Options{Backend: to})}}))
		must(0, db.WaitForPeers(b.Context(), ""))
		caughtUp += time.Since(began)
		if arrived := must(must(to.Database(b.Context(), api.DefaultDatabase)).Stats(b.Context())).Documents; arrived != *documents {
			b.Fatalf("%d documents arrived", arrived)
		}
		must(0, from.Close())
		must(0, to.Close())
	}
	b.ReportMetric(imported.Seconds()/float64(b.N), "s/import")
	b.ReportMetric(caughtUp.Seconds()/imported.Seconds(), "×import")
}
