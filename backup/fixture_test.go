package backup_test

import (
	"bytes"
	"context"
	"encoding/base64"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/crypto/blake2b"

	"corvid/api"
	"corvid/backup"
	"corvid/engine"
)

// testDB is checked for consistency when its test ends.
type testDB struct {
	*engine.DB
	t testing.TB
}

func newDB(t testing.TB) testDB {
	t.Helper()
	db := must(engine.OpenMemory(engine.Options{}))
	t.Cleanup(func() {
		defer db.Close() //nolint:errcheck // nothing is kept
		if err := db.Check(context.WithoutCancel(t.Context())); err != nil {
			t.Errorf("the database is inconsistent: %v", err)
		}
	})
	return testDB{db, t}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (db testDB) try(file string, req api.ImportRequest) (api.ImportReport, error) {
	return backup.Import(db.t.Context(), backup.Target{DB: db.DB}, strings.NewReader(file), req)
}

func (db testDB) load(file string) api.ImportReport {
	db.t.Helper()
	report, err := db.try(file, api.ImportRequest{Name: "things.json"})
	if err != nil {
		db.t.Fatal(err)
	}
	return report
}

func (db testDB) stats() api.Stats { return must(db.Stats(db.t.Context())) }

func (db testDB) document(id string) api.Document {
	db.t.Helper()
	doc, err := db.Get(db.t.Context(), id)
	if err != nil {
		db.t.Fatal(err)
	}
	return doc
}

func (db testDB) bodies() []string {
	var bodies []string
	for _, doc := range must(db.ListSince(db.t.Context(), api.SinceRequest{})) {
		bodies = append(bodies, string(doc.Body))
	}
	return bodies
}

func (db testDB) attachment(id, name string) string {
	db.t.Helper()
	_, content, err := db.OpenAttachment(db.t.Context(), id, name)
	if err != nil {
		db.t.Fatal(err)
	}
	defer content.Close()
	return string(must(io.ReadAll(content)))
}

func leftOut(report api.ImportReport) map[string]int {
	counts := map[string]int{}
	for _, left := range report.LeftOut {
		counts[left.Kind] = left.Count
	}
	return counts
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	must(io.WriteString(w, text))
	must(0, w.Close())
	return packed.String()
}

// zstded makes small blocks, since only whole ones can be read from a cut-off file.
func zstded(text string) string {
	var packed bytes.Buffer
	w := must(zstd.NewWriter(&packed))
	for block := range slices.Chunk([]byte(text), 200) {
		must(w.Write(block))
		must(0, w.Flush())
	}
	must(0, w.Close())
	return packed.String()
}

func hashOf(content string) string {
	sum := blake2b.Sum256([]byte(content))
	return base64.StdEncoding.EncodeToString(sum[:])
}

func stream(content string) string {
	return fmt.Sprintf(`{"@metadata":{"@export-type":"Attachment"},"Hash":%q,"Size":%d,"Tag":"x"}%s`, hashOf(content), len(content), content)
}

func listed(name, content string) string {
	return fmt.Sprintf(`{"Name":%q,"Hash":%q,"ContentType":"image/png","Size":%d}`, name, hashOf(content), len(content))
}

const photo = " \x89PNG\r\n\x00\"}],{\xFF"

// currentDump has every section and trap of the 4.x to 7.x layout.
var currentDump = "\xEF\xBB\xBF" + `{"BuildVersion":42,"DatabaseRecord":{"DatabaseName":"shop","Revisions":{"Default":{}},"Client":null},"Docs":[` +
	stream(photo) + `,{"Big":9007199254740993,"Price":14.0,"Note":"a` + "\n\x01" + `b","@metadata":{"@collection":"Users","@id":"Users/1, & co",` +
	`"@attachments":[` + listed("me.png", photo) + `,` + listed("lost.png", "absent") + `],"@counters":["likes"],"@flags":"HasAttachments",` +
	`"@change-vector":"A:3-x","@last-modified":"2018-07-27T12:11:53.02","Raven-Clr-Type":"Shop.User","Last-Modified":null}},` +
	`{"@metadata":{"@collection":"Users","@id":"users/2","@etag":2,"@change-vector":[{"DbId":"x","Etag":1}],"@attachments":[` + listed("same.png", photo) + `]}},` +
	`{"Max":32,"@metadata":{"@id":"Raven/Hilo/users"}},{"Id":"own","@metadata":{"@id":"loose"}}],` +
	`"RevisionDocuments":[` + stream("old") + `,{"V":1,"@metadata":{"@collection":"Users","@id":"users/9","@change-vector":"A:1-x","@attachments":[` + listed("a", "old") + `]}},` +
	`{"@metadata":{"@collection":"Users","@id":"users/9","@change-vector":"A:2-x","@flags":"HasRevisions, DeleteRevision"}}],` +
	`"Conflicts":[{"Id":"users/3","Doc":null}],"Indexes":[{"Type":"AutoMap","IndexDefinition":{"MapFields":[{"Name":"A",}]}}],` +
	`"Identities":[{"Key":"users|","Value":"41"}],"CmpXchg":[{"Key":"k","Value":"{}"}],` +
	`"CounterGroups":[{"DocId":"users/1","Values":{"@vals":{"likes":[1,1],"views":[2,2]}}}],` +
	`"TimeSeries":[{"@raven-data":{"Name":"pulse"},"@raven-blob-size":3}],{,{"@raven-blob-size":0}],"Novelties":[1,2]}`

// legacyDump has the layout up to 3.x.
const legacyDump = `{
  "Indexes": [{"name": "Raven/DocumentsByEntityName", "definition": {"Map": "from doc in docs select doc"}}],
  "Docs": [
    {"V": 1, "@metadata": {"Raven-Entity-Name": "Users", "@id": "users/1/revisions/1", "Raven-Document-Revision-Status": "Historical"}},
    {"V": 2, "@metadata": {"Raven-Entity-Name": "Users", "@id": "users/1", "Raven-Document-Revision-Status": "Current", "Origin": "here",
      "Raven-Expiration-Date": "2999-01-01T00:00:00Z", "Last-Modified": "Sat, 15 May 2010 15:11:59 GMT", "@etag": "01-02"}},
    {"@metadata": {"Raven-Entity-Name": "Users", "@id": "users/2"}},
    {"@metadata": {"@id": "users/3", "Raven-Delete-Marker": true}},
    {"@metadata": {"@id": "Raven/Backup/Periodic/Setup"}}
  ],
  "Attachments": [
    {"Data": "aGVsbG8=", "Metadata": {"Content-Type": "text/plain"}, "Key": "notes/1"},
    {"Data": "", "Metadata": {}, "Key": "notes/2"},
    {"Data": "", "Metadata": {}, "Key": "notes/3.deleting"}
  ],
  "DocsDeletions": [{"Key": "users/2"}],
  "AttachmentsDeletions": [{"Key": "notes/2"}],
  "Transformers": [{"name": "T"}]
}`
