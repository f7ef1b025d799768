package backup_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/backup"
	"corvid/engine"
)

// rot changes a byte of a backup's content, which leaves its manifest good.
func (v vault) rot(name string) {
	path := filepath.Join(v.dir, name)
	content := got(os.ReadFile(path))
	content[20] ^= 1
	v.ok(os.WriteFile(path, content, 0o600))
}

func TestRetentionKeepsTheLastGoodChain(t *testing.T) {
	v, policy := newVault(t), backup.Policy{Keep: 2}
	good := v.step(api.BackupRequest{}, policy)
	rotten := v.step(api.BackupRequest{Full: true}, policy)
	v.rot(rotten.File)
	_, err := backup.Run(t.Context(), v.db, "shop", api.BackupRequest{Dir: v.dir}, policy)
	if !errors.Is(err, api.ErrDamaged) || !strings.Contains(err.Error(), rotten.File) {
		t.Errorf("got %v", err)
	}
	got(os.Stat(filepath.Join(v.dir, good.File)))
}

func TestABrokenOrFinishedChainStillAsksForItsPassphrase(t *testing.T) {
	v, sealed := newVault(t), api.BackupRequest{Passphrase: "right"}
	v.step(sealed, backup.Policy{})
	v.rot(v.step(sealed, backup.Policy{}).File)
	for _, wrong := range []string{"", "wrong"} {
		_, err := backup.Run(t.Context(), v.db, "shop", api.BackupRequest{Dir: v.dir, Passphrase: wrong}, backup.Policy{FullEvery: 1})
		if !errors.Is(err, api.ErrPassphrase) {
			t.Errorf("%q: got %v", wrong, err)
		}
	}
	if made := v.step(sealed, backup.Policy{}); made.Kind != api.FullBackup {
		t.Errorf("made %+v", made)
	}
}

func TestVerifyGetsPastAChainWithAnEarlierPassphrase(t *testing.T) {
	v := newVault(t)
	v.step(api.BackupRequest{Passphrase: "old"}, backup.Policy{})
	v.step(api.BackupRequest{Passphrase: "new", Full: true}, backup.Policy{})
	list, err := backup.Verify(t.Context(), api.VerifyRequest{Dir: v.dir, Passphrase: "new"})
	if !errors.Is(err, api.ErrPassphrase) || len(list) != 2 || list[0].Problem == "" || list[1].Problem != "" {
		t.Errorf("got %+v, %v", list, err)
	}
}

func TestAPassphraseFileMayBeUTF16(t *testing.T) {
	v := newVault(t)
	path := filepath.Join(v.dir, "secret")
	v.ok(os.WriteFile(path, []byte("\xff\xfeo\x00k\x00\r\x00\n\x00"), 0o600))
	if passphrase := got(backup.ReadPassphrase(path)); passphrase != "ok" {
		t.Errorf("got %q", passphrase)
	}
}

func TestAScheduleGoesOnAfterTheClockIsPutBack(t *testing.T) {
	v, ctx := newVault(t), t.Context()
	scheduler := backup.NewScheduler(v.db, "shop")
	v.ok(scheduler.PutSchedule(ctx, api.Schedule{Dir: v.dir, Cron: "@hourly"}))
	scheduler.RunDue(ctx, time.Now().AddDate(-1, 0, 0))
	if state := got(scheduler.Schedules(ctx))[0]; state.LastFile == "" {
		t.Errorf("got %+v", state)
	}
}

func TestAnUndoThatEndsBetweenTwoBackupsIsRestored(t *testing.T) {
	v, ctx := newVault(t), t.Context()
	got(v.db.Put(ctx, api.Put{ID: "a/1", JSON: []byte(`{}`)}))
	backUp := func(api.Progress) { got(backup.Run(ctx, v.db, "shop", api.BackupRequest{Dir: v.dir}, backup.Policy{})) }
	got(v.db.Undo(ctx, api.UndoRequest{Progress: backUp}))
	backUp(api.Progress{})
	if got, want := picture(t, got(v.restore(""))), picture(t, v.db); got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func TestADataFileThatWasPutBackStartsANewChain(t *testing.T) {
	v, ctx := newVault(t), t.Context()
	path := filepath.Join(t.TempDir(), "documents.db")
	v.ok(engine.Create(path))
	// No operation tells the two lives apart.
	live := func(ids ...string) api.Backup {
		db := got(engine.Open(path, engine.Options{}))
		defer func() { v.ok(db.Close()) }()
		for _, id := range ids {
			got(db.NextHiLo(ctx, api.HiLoRequest{Tag: id}))
		}
		return got(backup.Run(ctx, db, "shop", api.BackupRequest{Dir: v.dir}, backup.Policy{}))
	}
	live("a")
	earlier := got(os.ReadFile(path))
	before := live("b")
	v.ok(os.WriteFile(path, earlier, 0o600))
	if after := live("c", "d"); before.Kind != api.IncrementalBackup || after.Kind != api.FullBackup {
		t.Errorf("made %s and %s", before.Kind, after.Kind)
	}
}

func TestANamedFileIsRestoredWithWhatItBuildsOn(t *testing.T) {
	v, other := newVault(t), newVault(t)
	files, stray := v.chainOfThree(), other.chainOfThree()[0]
	v.ok(os.Rename(filepath.Join(other.dir, stray), filepath.Join(v.dir, "stray.corvidbackup")))
	for name, want := range map[string]int{files[1]: 2, "stray.corvidbackup": 1} {
		plan := got(backup.PlanRestore(api.RestoreRequest{Dir: filepath.Join(v.dir, name)}))
		if result := got(plan.Into(t.Context(), backup.Target{DB: newVault(t).db})); result.Documents != want {
			t.Errorf("%s: got %+v", name, result)
		}
	}
}

func TestAnExportBesideRavenDBsBackupsIsNotRestored(t *testing.T) {
	v := newVault(t)
	for name, id := range map[string]string{"1.ravendb-full-backup": "a/1", "2.ravendb-incremental-backup": "a/2", "Dump of x.ravendbdump": "a/3"} {
		v.ok(os.WriteFile(filepath.Join(v.dir, name), []byte(`{"BuildVersion":40000,"Docs":[{"@metadata":{"@id":"`+id+`","@collection":"A"}}]}`), 0o600))
	}
	if documents := got(got(v.restore("")).Stats(t.Context())).Documents; documents != 2 {
		t.Errorf("restored %d documents", documents)
	}
}
