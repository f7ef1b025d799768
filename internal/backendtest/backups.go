package backendtest

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"corvid/api"
)

func (f *fixture) backUp(dir string) api.Backup {
	f.Helper()
	made, err := f.db.Backup(f.Context(), api.BackupRequest{Dir: dir})
	f.ok(err)
	return made
}

// restored is a fixture on a new database.
func (f *fixture) restored(req api.RestoreRequest) *fixture {
	f.Helper()
	f.ok(errorOf(f.backend.Restore(f.Context(), req)))
	db, err := f.backend.Database(f.Context(), req.Database)
	f.ok(err)
	return &fixture{T: f.T, backend: f.backend, db: db}
}

var backupScenarios = []scenario{
	{"a restore has everything needed to carry on", func(f *fixture) {
		ctx, dir := f.Context(), f.TempDir()
		f.put("users|", `{"N":1.10,"@metadata":{"Mine":1}}`)
		f.put("users/gone", "{}")
		f.attach("users/1", "photo", "old")
		f.ok(errorOf(f.db.NextHiLo(ctx, api.HiLoRequest{Tag: "orders"})))
		f.equal(f.backUp(dir).Kind, api.FullBackup)

		f.attach("users/1", "photo", "new")
		f.define(api.IndexDefinition{Name: "ByN", Maps: []string{"from u in docs.Users select new { u.N }"}})
		f.ok(f.db.PutTransformer(ctx, api.Transformer{Name: "Same", Source: "results.Select(r => r)"}))
		f.ok(f.db.SetRetention(ctx, api.Retention{Versions: 9}))
		f.ok(f.db.PutSchedule(ctx, api.Schedule{Dir: dir, Cron: "@yearly"}))
		migration := []api.MigrationFile{{Name: "1.rql", Text: "from Users update { this.M = 1 }"}}
		f.migrates(migration, "1.rql applied")
		f.remove("users/gone")
		second := f.backUp(dir)
		f.equal([]any{second.Kind, second.Changes, second.Documents}, []any{api.IncrementalBackup, 2, 2})

		copied := f.restored(api.RestoreRequest{Dir: dir, Database: "copy"})
		f.equal(copied.get("users/1"), f.get("users/1"))
		f.equal(copied.versions("users/gone"), f.versions("users/gone"))
		f.equal([]string{copied.attached("users/1", "photo"), copied.body("Raven/Hilo/orders")}, []string{"new", `{"Max":32}`})
		copied.answers("from index ByN where N = 1.1", "users/1")
		copied.migrates(migration, "1.rql applied before")
		f.ok(copied.db.DeleteTransformer(ctx, "Same"))
		retention, err := copied.db.Retention(ctx)
		f.ok(err)
		schedules, err := copied.db.Schedules(ctx)
		f.ok(err)
		f.equal([]any{retention.Versions, schedules[0].Paused}, []any{9, true})
		for range 3 {
			copied.undo(0)
		}
		f.equal([]string{copied.body("users/gone"), copied.attached("users/1", "photo")}, []string{"{}", "old"})

		written, id := copied.put("users|", "{}"), copied.stats().DatabaseID
		f.equal([]any{written.ID, id == f.stats().DatabaseID, strings.HasSuffix(string(written.ChangeVector), id)}, []any{"users/2", false, true})
		f.fails(api.ErrInvalid, errorOf(copied.db.Backup(ctx, api.BackupRequest{Dir: dir})))
	}},
	{"a restore stops at a time, and never replaces a database", func(f *fixture) {
		ctx, dir := f.Context(), f.TempDir()
		f.put("a/1", `{"V":1}`)
		first := f.backUp(dir)
		f.put("a/1", `{"V":2}`)
		f.backUp(dir)
		f.equal(f.restored(api.RestoreRequest{Dir: dir, Database: "early", Until: first.Time}).body("a/1"), `{"V":1}`)
		f.fails(api.ErrNotFound, errorOf(f.backend.Restore(ctx, api.RestoreRequest{Dir: dir, Database: "x", Until: first.Time.Add(-time.Second)})))
		f.fails(api.ErrExists, errorOf(f.backend.Restore(ctx, api.RestoreRequest{Dir: dir, Database: "MAIN"})))
		f.fails(api.ErrNotFound, errorOf(f.backend.Restore(ctx, api.RestoreRequest{Dir: f.TempDir(), Database: "x"})))

		f.ok(errorOf(f.backend.VerifyBackups(ctx, api.VerifyRequest{Dir: dir})))
		f.backUp(dir)
		list, err := f.backend.Backups(ctx, dir)
		f.ok(err)
		f.equal([]any{list[1].Verified.IsZero(), list[2].Verified.IsZero(), list[2].Chain}, []any{false, true, first.File})
	}},
	{"a backup under writes has each transaction whole or absent", func(f *fixture) {
		dir := f.TempDir()
		f.importOrders()
		var writers sync.WaitGroup
		stop, wrote := make(chan struct{}), make(chan struct{})
		for w := range 3 {
			writers.Go(func() {
				for n := 0; ; n++ {
					pair := api.Batch{Commands: []api.Command{put(fmt.Sprint("debits/", w, "-", n%50), fmt.Sprintf(`{"N":%d}`, n)), put(fmt.Sprint("z/", w, "-", n%50), fmt.Sprintf(`{"N":%d}`, n))}}
					if _, err := f.db.Batch(f.Context(), pair); err != nil {
						f.Error(err)
					}
					select {
					case <-stop:
						return
					case wrote <- struct{}{}:
					default:
					}
				}
			})
		}
		var backups []api.Backup
		for range 4 {
			<-wrote
			<-wrote
			backups = append(backups, f.backUp(dir))
		}
		close(stop)
		writers.Wait()
		for i, made := range backups {
			copied := f.restored(api.RestoreRequest{Dir: dir, Database: fmt.Sprint("at", i), Until: made.Time})
			debits := copied.rows(`Debits.Select(d => Id(d).Substring(7) + "=" + d.N)`)
			f.equal([]any{len(debits) > 0, debits}, []any{true, copied.rows(`Z.Select(c => Id(c).Substring(2) + "=" + c.N)`)})
		}
	}},
	{"a failed restore leaves no database", func(f *fixture) {
		dir := f.TempDir()
		f.importOrders()
		f.backUp(dir)
		f.put("a/1", "{}")
		path := filepath.Join(dir, f.backUp(dir).File)
		content, err := os.ReadFile(path)
		f.ok(err)
		content[30] ^= 1
		f.ok(os.WriteFile(path, content, 0o600))
		f.fails(api.ErrDamaged, errorOf(f.backend.Restore(f.Context(), api.RestoreRequest{Dir: dir, Database: "copy"})))
		names, err := f.backend.Databases(f.Context())
		f.ok(err)
		f.equal(names, []string{"main"})
	}},
}
