package formattest

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"corvid/api"
	"corvid/internal/access"
	"corvid/node"
)

func TestReleasedVersions(t *testing.T) {
	files := must(filepath.Glob("testdata/*.zip"))
	if len(files) == 0 && *newFile == "" {
		t.Fatal("testdata is empty")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			archive, dir := must(zip.OpenReader(file)), t.TempDir()
			check(errors.Join(os.CopyFS(dir, archive), archive.Close()))
			openAll(t, dir, "data", "backups", "encrypted")
		})
	}
}

func openAll(t *testing.T, dir string, sources ...string) {
	backend := must(node.Open(filepath.Join(dir, "data"), node.Options{}))
	defer func() { check(backend.Close()) }()
	if keys := must(access.File(filepath.Join(dir, "data", access.FileName)).List()); len(keys) != 1 || keys[0].Name != "reporting" {
		t.Errorf("the keys are %v", keys)
	}
	for _, source := range sources {
		name, req := api.DefaultDatabase, api.RestoreRequest{Dir: filepath.Join(dir, source), Database: source}
		if source == "encrypted" {
			req.Passphrase = passphrase
		}
		if source != "data" {
			name = source
			must(backend.Restore(t.Context(), req))
		}
		t.Run(source, func(t *testing.T) { isWhole(t, must(backend.Database(t.Context(), name))) })
	}
}

func isWhole(t *testing.T, db api.Database) {
	ctx := t.Context()
	same := func(what string, got any, want string) {
		t.Helper()
		if fmt.Sprint(got) != want {
			t.Errorf("%s: got %v, want %s", what, got, want)
		}
	}
	rows := func(req api.QueryRequest) (all []string) {
		req.Wait = time.Minute
		must(db.Query(ctx, req, func(row api.Row) error {
			all = append(all, string(row.JSON))
			return nil
		}))
		return all
	}

	tea := must(db.Get(ctx, "ITEMS/TEA"))
	same("document", []string{tea.ID, tea.Collection, string(tea.Body), string(tea.Metadata)}, `[items/Tea Items `+exactBody+` {"Mine":1}]`)
	attachment, content, err := db.OpenAttachment(ctx, tea.ID, "label.txt")
	check(err)
	same("attachment", attachment.ContentType+" "+string(must(io.ReadAll(content))), "text/plain Keep dry.")
	check(content.Close())
	versions := must(db.History(ctx, tea.ID))
	same("first version", string(must(db.GetVersion(ctx, tea.ID, versions[len(versions)-1].Etag)).Body), `{"Name":"Tea"}`)
	same("retention", must(db.Retention(ctx)), "{7 0s}")
	same("search", rows(api.QueryRequest{Text: "from index 'Items' where search(Name, 'zwei') and Price = 3", Transformer: "Names"}), `["Tea für zwei"]`)
	same("reduce", rows(api.QueryRequest{Text: "from index 'Totals'"}), `[{"All":1,"Price":3}]`)
	same("check", must(db.Check(ctx, api.CheckRequest{})).Problems, "[]")

	conflict := must(db.Conflict(ctx, "notes/1"))
	same("conflict", fmt.Sprintf("%s %s", conflict.Versions[0].Body, conflict.Versions[1].Body), `{"By":"A"} {"By":"B"}`)
	same("policy", must(db.Policies(ctx))[1].Kind, "merge")
	peer := must(db.Peers(ctx))[0]
	same("peer", []any{peer.Name, peer.Status}, "[branch paused]")
	same("migration", must(db.Migrate(ctx, api.MigrateRequest{Files: []api.MigrationFile{migration}}))[0].State, string(api.MigrationAppliedBefore))
	same("HiLo", must(db.NextHiLo(ctx, api.HiLoRequest{Tag: "items"})).Low, "33")
	same("identity", must(db.NextIdentity(ctx, "counts")), "4")

	operations := must(db.Operations(ctx, 100))
	unfinished := operations[slices.IndexFunc(operations, func(op api.Operation) bool { return op.Resumable })]
	must(db.ResumePatch(ctx, api.ResumeRequest{Operation: unfinished.ID, SkipFailures: true}))
	same("resumed patch", rows(api.QueryRequest{Text: "Counts.OrderBy(c => Id(c)).Select(c => c.N)"}), `[11 "two" 13]`)
	deletion := operations[slices.IndexFunc(operations, func(op api.Operation) bool { return op.Kind == api.OperationDelete })]
	must(db.Undo(ctx, api.UndoRequest{Operation: deletion.ID}))
	same("undone delete", string(must(db.Get(ctx, "items/gone")).Body), `{"Name":"Gone"}`)
}
