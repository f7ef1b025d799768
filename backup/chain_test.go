package backup_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/backup"
	"corvid/backup/internal/archive"
	"corvid/engine"
)

func init() { archive.WorkFactor = 8 }

// vault is a database and its folder of backups.
type vault struct {
	*testing.T
	db  *engine.DB
	dir string
}

func got[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (v vault) ok(err error) {
	v.Helper()
	if err != nil {
		v.Fatal(err)
	}
}

func newVault(t *testing.T) vault {
	db := got(engine.OpenMemory(engine.Options{}))
	t.Cleanup(func() { _ = db.Close() })
	return vault{t, db, t.TempDir()}
}

// step writes a document and backs up.
func (v vault) step(req api.BackupRequest, policy backup.Policy) api.Backup {
	got(v.db.Put(v.Context(), api.Put{ID: "a/", JSON: []byte(`{"Secret":"needle"}`)}))
	req.Dir = v.dir
	return got(backup.Run(v.Context(), v.db, "shop", req, policy))
}

func (v vault) restore(passphrase string) (*engine.DB, error) {
	plan, err := backup.PlanRestore(api.RestoreRequest{Dir: v.dir, Passphrase: passphrase})
	if err != nil {
		return nil, err
	}
	db := newVault(v.T).db
	_, err = plan.Into(v.Context(), backup.Target{DB: db})
	return db, err
}

// refuses checks that verify and restore both fail, and that verify says the words.
func (v vault) refuses(what string, words ...string) {
	v.Helper()
	_, err := backup.Verify(v.Context(), api.VerifyRequest{Dir: v.dir})
	for _, word := range words {
		if !errors.Is(err, api.ErrDamaged) || !strings.Contains(err.Error(), word) {
			v.Fatalf("%s: verify gave %v, want %q", what, err, word)
		}
	}
	if _, err := v.restore(""); err == nil {
		v.Fatalf("%s: restored all the same", what)
	}
}

func (v vault) chainOfThree() (files []string) {
	for range 3 {
		files = append(files, v.step(api.BackupRequest{}, backup.Policy{}).File)
	}
	return files
}

func TestEveryDamagedByteOfEveryFileIsNamed(t *testing.T) {
	v := newVault(t)
	for _, name := range v.chainOfThree() {
		path := filepath.Join(v.dir, name)
		sound := got(os.ReadFile(path))
		for i := range sound {
			flipped := bytes.Clone(sound)
			flipped[i] ^= 1 << (i % 8)
			v.ok(os.WriteFile(path, flipped, 0o600))
			v.refuses(fmt.Sprint("byte ", i), name+": it")
		}
		for _, size := range []int{0, 5, len(sound) / 2, len(sound) - 1} {
			v.ok(os.WriteFile(path, sound[:size], 0o600))
			v.refuses(fmt.Sprint("cut at ", size), name+": it is cut off")
		}
		v.ok(os.WriteFile(path, sound, 0o600))
	}
	got(v.restore(""))
}

func TestAMissingLinkAndAStrangerAreNamed(t *testing.T) {
	v, other := newVault(t), newVault(t)
	files, strangers := v.chainOfThree(), other.chainOfThree()
	for i, name := range files[:2] {
		path := filepath.Join(v.dir, name)
		sound := got(os.ReadFile(path))
		v.ok(os.Remove(path))
		v.refuses("removed", files[i+1]+": it builds on "+name+", which is missing")
		v.ok(os.WriteFile(path, got(os.ReadFile(filepath.Join(other.dir, strangers[i]))), 0o600))
		v.refuses("replaced", name+": it is a backup of another database")
		v.ok(os.WriteFile(path, sound, 0o600))
	}

	// The next backup does not build on a broken chain.
	v.ok(os.Remove(filepath.Join(v.dir, files[1])))
	if made := v.step(api.BackupRequest{}, backup.Policy{}); made.Kind != api.FullBackup {
		t.Errorf("made %+v", made)
	}
	got(v.restore(""))
}

func TestALaterFormatIsRefused(t *testing.T) {
	v := newVault(t)
	v.ok(os.WriteFile(filepath.Join(v.dir, "000001-x.corvidbackup"), []byte("corvid backup 2\nwho knows"), 0o600))
	if _, err := v.restore(""); !errors.Is(err, api.ErrNewerFormat) {
		t.Errorf("got %v", err)
	}
}

func TestAnInterruptedBackupLeavesNothingThatLooksFinished(t *testing.T) {
	v := newVault(t)
	first := v.step(api.BackupRequest{}, backup.Policy{})
	got(backup.Import(t.Context(), backup.Target{DB: v.db}, strings.NewReader(strings.Repeat("{}\n", 10_000)), api.ImportRequest{Name: "b.jsonl"}))
	v.ok(os.WriteFile(filepath.Join(v.dir, "."+first.File+"-123"), []byte("left by a crash"), 0o600))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := backup.Run(ctx, v.db, "shop", api.BackupRequest{Dir: v.dir, Progress: func(api.Progress) { cancel() }}, backup.Policy{})
	if left := got(filepath.Glob(filepath.Join(v.dir, "*corvidbackup*"))); !errors.Is(err, context.Canceled) || len(left) != 1 {
		t.Errorf("got %v, and the folder has %v", err, left)
	}
}

func TestEncryption(t *testing.T) {
	v := newVault(t)
	v.step(api.BackupRequest{}, backup.Policy{})
	if made := v.step(api.BackupRequest{Passphrase: "right"}, backup.Policy{}); made.Kind != api.FullBackup || !made.Encrypted {
		t.Errorf("made %+v", made)
	}
	last := v.step(api.BackupRequest{Passphrase: "right"}, backup.Policy{})
	if bytes.Contains(got(os.ReadFile(filepath.Join(v.dir, last.File))), []byte("needle")) {
		t.Error("a document can be read in the file")
	}
	for _, wrong := range []string{"", "wrong"} {
		_, runErr := backup.Run(t.Context(), v.db, "shop", api.BackupRequest{Dir: v.dir, Passphrase: wrong}, backup.Policy{})
		_, verifyErr := backup.Verify(t.Context(), api.VerifyRequest{Dir: v.dir, Passphrase: wrong})
		_, restoreErr := v.restore(wrong)
		for _, err := range []error{runErr, verifyErr, restoreErr} {
			if !errors.Is(err, api.ErrPassphrase) {
				t.Errorf("%q: got %v", wrong, err)
			}
		}
	}
	if documents := got(got(v.restore("right")).Stats(t.Context())).Documents; documents != 3 {
		t.Errorf("restored %d documents", documents)
	}
}

func TestRetentionKeepsWhatTheKeptBackupsNeed(t *testing.T) {
	v := newVault(t)
	var seen []string
	for range 8 {
		v.step(api.BackupRequest{}, backup.Policy{FullEvery: 3, Keep: 2})
		kinds := ""
		for _, b := range got(backup.Verify(t.Context(), api.VerifyRequest{Dir: v.dir})) {
			kinds += string(b.Kind[0])
		}
		seen = append(seen, kinds)
	}
	if want := "[f fi fii fiif fi fii fiif fi]"; fmt.Sprint(seen) != want {
		t.Errorf("got %v, want %v", seen, want)
	}
}

func TestSchedulesRunWhenDueAndSayHowItWent(t *testing.T) {
	v, ctx := newVault(t), t.Context()
	scheduler, secret := backup.NewScheduler(v.db, "shop"), filepath.Join(t.TempDir(), "secret")
	for _, cron := range []string{"", "often", "0 0 30 2 *", "TZ=UTC"} {
		if err := scheduler.PutSchedule(ctx, api.Schedule{Dir: v.dir, Cron: cron}); !errors.Is(err, api.ErrInvalid) {
			t.Errorf("%q: got %v", cron, err)
		}
	}
	v.ok(os.WriteFile(secret, []byte("word\r\n"), 0o600))
	v.ok(scheduler.PutSchedule(ctx, api.Schedule{Dir: v.dir, Cron: "@every 1h", PassphraseFile: secret}))
	stateAt := func(later time.Duration) api.ScheduleState {
		scheduler.RunDue(ctx, time.Now().Add(later))
		return got(scheduler.Schedules(ctx))[0]
	}
	if state := stateAt(time.Minute); !state.LastRun.IsZero() || time.Until(state.Next) < 50*time.Minute {
		t.Errorf("too early: %+v", state)
	}
	if state := stateAt(2 * time.Hour); state.LastFile == "" || state.LastError != "" {
		t.Errorf("when due: %+v", state)
	}
	got(v.restore("word"))
	v.ok(os.Remove(secret))
	if state := stateAt(2 * time.Hour); state.LastFile != "" || !strings.Contains(state.LastError, "secret") {
		t.Errorf("without its passphrase: %+v", state)
	}
}

func TestAScheduleStartsChainsAtTimesOfTheirOwn(t *testing.T) {
	v, ctx := newVault(t), t.Context()
	scheduler := backup.NewScheduler(v.db, "shop")
	v.ok(scheduler.PutSchedule(ctx, api.Schedule{Dir: v.dir, Cron: "@every 1h", FullCron: "@every 5h"}))
	for _, hours := range []time.Duration{2, 2, 6} {
		scheduler.RunDue(ctx, time.Now().Add(hours*time.Hour))
	}
	if full, all := got(filepath.Glob(filepath.Join(v.dir, "*full*"))), got(filepath.Glob(filepath.Join(v.dir, "[^.]*"))); len(full) != 2 || len(all) != 3 {
		t.Errorf("got %v, want a full, an incremental and a full backup", all)
	}
}

func TestAScheduleMakesUpForAFullBackupThatFailed(t *testing.T) {
	v, ctx, secret := newVault(t), t.Context(), filepath.Join(t.TempDir(), "secret")
	scheduler := backup.NewScheduler(v.db, "shop")
	v.ok(os.WriteFile(secret, []byte("word"), 0o600))
	v.ok(scheduler.PutSchedule(ctx, api.Schedule{Dir: v.dir, Cron: "@every 1h", FullCron: "@every 5h", PassphraseFile: secret}))
	scheduler.RunDue(ctx, time.Now().Add(2*time.Hour))
	v.ok(os.Rename(secret, secret+".away"))
	scheduler.RunDue(ctx, time.Now().Add(6*time.Hour))
	v.ok(os.Rename(secret+".away", secret))
	scheduler.RunDue(ctx, time.Now().Add(2*time.Hour))
	if full := got(filepath.Glob(filepath.Join(v.dir, "*full*"))); len(full) != 2 {
		t.Errorf("the full backups are %v, want two", full)
	}
}

// picture is all that a user can see of a database, but its id.
func picture(t *testing.T, db *engine.DB) string {
	var text strings.Builder
	stats := got(db.Stats(t.Context()))
	fmt.Fprintln(&text, stats.Collections, stats.Attachments, stats.Revisions, stats.KeptRevisions, stats.LastEtag, got(db.RevisionRules(t.Context())), got(db.Operations(t.Context(), 0)))
	for n := range 6 {
		id := fmt.Sprint("d/", n)
		for _, revision := range got(db.Revisions(t.Context(), api.RevisionsRequest{ID: id})).Revisions {
			found := got(db.GetRevisions(t.Context(), []api.ChangeVector{revision.ChangeVector}))[0] != nil
			fmt.Fprintln(&text, "revision", revision.Etag, found)
		}
		versions, _ := db.History(t.Context(), id)
		for _, version := range versions {
			fmt.Fprintf(&text, "%+v %s\n", version, got(db.GetVersion(t.Context(), id, version.Etag)).JSON())
		}
	}
	return text.String()
}

func TestAChainRestoresWhateverHappenedBetweenItsBackups(t *testing.T) {
	for seed := range uint64(25) {
		v, random, ctx := newVault(t), rand.New(rand.NewPCG(seed, 2)), t.Context()
		v.ok(v.db.SetRetention(ctx, api.Retention{Versions: 3}))
		open := v.db.BeginOperation(api.OperationImport, "never finished")
		for range 6 {
			for range random.IntN(12) {
				// Many of these fail, for want of a document or of something to undo, which is as good as any other history.
				id, body := fmt.Sprint("d/", random.IntN(6)), fmt.Appendf(nil, `{"V":%d}`, random.IntN(99))
				switch random.IntN(11) {
				case 5:
					_, _ = v.db.Batch(ctx, api.Batch{Commands: []api.Command{api.KeepRevision{ID: id}}})
				case 6:
					v.ok(v.db.SetRevisionRules(ctx, []api.RevisionRule{{Collection: "c0", Count: random.IntN(3), DropOnDelete: random.IntN(2) == 0}}))
				case 0:
					_, _ = v.db.Delete(ctx, api.Delete{ID: id})
				case 1:
					_, _ = v.db.PutAttachment(ctx, api.AttachmentPut{ID: id, Name: "f"}, strings.NewReader(fmt.Sprint(random.IntN(3))))
				case 2:
					_, _ = v.db.Undo(ctx, api.UndoRequest{Operation: api.OperationID(random.IntN(20) * random.IntN(2))})
				case 3:
					_, _ = v.db.PurgeHistory(ctx, id)
				case 4:
					v.ok(open.Update(ctx, func(tx *engine.Tx) error {
						_, err := tx.ImportRevision(engine.Draft{ID: id, Body: body}, false)
						return err
					}))
				default:
					_, _ = v.db.Put(ctx, api.Put{ID: id, JSON: body, DefaultCollection: fmt.Sprint("C", random.IntN(2))})
				}
			}
			got(backup.Run(ctx, v.db, "shop", api.BackupRequest{Dir: v.dir}, backup.Policy{}))
			restored, err := v.restore("")
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			if got, want := picture(t, restored), picture(t, v.db); got != want {
				t.Fatalf("seed %d:\n got %s\nwant %s", seed, got, want)
			}
		}
	}
}
