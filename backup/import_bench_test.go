package backup_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"corvid/api"
	"corvid/backup"
	"corvid/engine"
)

func BenchmarkImport(b *testing.B) {
	const documents = 200_000
	var lines strings.Builder
	orderLines := strings.Repeat(`{"Product":"products/668-A","PricePerUnit":125.39,"Quantity":51},`, 6)
	for n := range documents {
		fmt.Fprintf(&lines, `{"City":"São Paulo","Lines":[%s{}],"@metadata":{"@id":"orders/%d-A","@collection":"Orders"}}`+"\n", orderLines, n)
	}
	b.SetBytes(int64(lines.Len()))
	b.ReportAllocs()
	for b.Loop() {
		path := filepath.Join(b.TempDir(), "documents.db")
		must(0, engine.Create(path))
		db := must(engine.Open(path, engine.Options{}))
		if report := must(backup.Import(b.Context(), backup.Target{DB: db}, strings.NewReader(lines.String()), api.ImportRequest{})); report.Documents != documents {
			b.Fatalf("imported %d documents", report.Documents)
		}
		must(0, db.Close())
	}
}
