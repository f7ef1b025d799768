package formattest

import (
	"archive/zip"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"corvid/api"
	"corvid/internal/access"
	"corvid/node"
)

var newFile = flag.String("write", "", "add a file of this name to testdata, written by this version")

const (
	passphrase = "a kept passphrase"
	exactBody  = `{"z":9007199254740993,"a":1.10,"Name":"Tea für zwei","Price":3}`
)

func must[V any](value V, err error) V {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

type unclosed struct{ api.Backend }

func (unclosed) Close() error { return nil }

// fill stores one of each thing that a database can hold, with a backup halfway and one at the end.
func fill(t *testing.T, dir string) {
	ctx := t.Context()
	own := must(node.Open(filepath.Join(dir, "data"), node.Options{}))
	defer func() { check(own.Close()) }()
	db := must(own.Database(ctx, api.DefaultDatabase))
	put := func(db api.Database, id, body string) {
		must(db.Put(ctx, api.Put{ID: id, JSON: []byte(body), DefaultCollection: api.CollectionOfID(id)}))
	}
	must(access.File(filepath.Join(dir, "data", access.FileName)).AddKey(access.Everything("reporting")))
	check(db.SetRetention(ctx, api.Retention{Versions: 7}))
	put(db, "items/Tea", `{"Name":"Tea"}`)
	put(db, "items/tea", strings.TrimSuffix(exactBody, "}")+`,"@metadata":{"Mine":1}}`)
	must(db.PutAttachment(ctx, api.AttachmentPut{ID: "items/tea", Name: "label.txt", ContentType: "text/plain"}, strings.NewReader("Keep dry.")))
	put(db, "items/gone", `{"Name":"Gone"}`)
	must(db.NextHiLo(ctx, api.HiLoRequest{Tag: "items"}))
	must(db.Backup(ctx, api.BackupRequest{Dir: filepath.Join(dir, "backups")}))

	must(db.Delete(ctx, api.Delete{ID: "items/gone"}))
	for _, n := range []string{"1", `"two"`, "3"} {
		put(db, "counts|", `{"N":`+n+`}`)
	}
	_, err := db.Patch(ctx, api.PatchRequest{Query: api.QueryRequest{Text: "Counts"}, Commands: `[{"Type":"Inc","Name":"N","Value":10}]`})
	if !errors.Is(err, api.ErrInvalid) {
		t.Fatalf("the patch should stop halfway: %v", err)
	}
	must(db.Migrate(ctx, api.MigrateRequest{Files: []api.MigrationFile{migration}}))
	check(db.PutIndex(ctx, api.IndexDefinition{
		Name: "Items", Maps: []string{"from i in docs.Items select new { i.Name, i.Price }"},
		Fields: map[string]api.FieldOptions{"Name": {Indexing: api.IndexingSearch}},
	}))
	check(db.PutIndex(ctx, api.IndexDefinition{
		Name: "Totals", Maps: []string{"from i in docs.Items select new { All = 1, i.Price }"},
		Reduce: "from r in results group r by r.All into g select new { All = g.Key, Price = g.Sum(r => r.Price) }",
	}))
	check(db.PutTransformer(ctx, api.Transformer{Name: "Names", Source: "from i in results select i.Name"}))
	check(db.SetPolicy(ctx, api.Policy{Collection: "Counts", Kind: api.PolicyMerge}))
	must(db.AddPeer(ctx, api.AddPeerRequest{Peer: api.Peer{Name: "branch", URL: "http://127.0.0.1:1"}, Paused: true, Untried: true}))

	other := must(node.OpenMemoryWith(node.Options{NodeTag: "B", Connect: func(context.Context, api.Peer) (api.Backend, error) { return unclosed{own}, nil }}))
	sender := must(other.Database(ctx, api.DefaultDatabase))
	put(db, "notes/1", `{"By":"A"}`)
	put(sender, "notes/1", `{"By":"B"}`)
	must(sender.AddPeer(ctx, api.AddPeerRequest{Peer: api.Peer{URL: "http://127.0.0.1:2"}}))
	check(errors.Join(sender.WaitForPeers(ctx, ""), other.Close(), db.WaitForIndex(ctx, "")))
	must(db.Backup(ctx, api.BackupRequest{Dir: filepath.Join(dir, "backups")}))
	must(db.Backup(ctx, api.BackupRequest{Dir: filepath.Join(dir, "encrypted"), Passphrase: passphrase}))
}

var migration = api.MigrationFile{Name: "001.rql", Text: "from Items where Price > 100 update { this.Dear = true }"}

// What the kept files are asked must also hold for what this version writes.
func TestThisVersion(t *testing.T) {
	dir := t.TempDir()
	if fill(t, dir); *newFile != "" {
		file := must(os.OpenFile(filepath.Join("testdata", *newFile), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o644))
		archive := zip.NewWriter(file)
		check(errors.Join(archive.AddFS(os.DirFS(dir)), archive.Close(), file.Close()))
		fmt.Println("wrote", file.Name())
	}
	openAll(t, dir, "data", "backups")
}
