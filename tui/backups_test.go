package tui

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"corvid/api"
	"corvid/node"
)

func folderBackend(t *testing.T) api.Backend {
	backend := must(node.Open(t.TempDir(), node.Options{Background: true}))
	t.Cleanup(func() { _ = backend.Close() })
	return backend
}

// openBackedUp starts in the Backups pane, on a chain whose second backup adds a/2 to a/1.
func openBackedUp(t *testing.T) (s *studio, backend api.Backend, dir string) {
	backend, dir = folderBackend(t), filepath.Join(t.TempDir(), "safe")
	s = openOn(t, backend).put("a/1", `{"N":1}`).press("6").sees("No folder is chosen")
	s.press("b").paste(dir).press("enter").sees("Full backup").press("enter").sees("Backed up 1 document", "full", "○ unverified")
	s.put("a/2", `{"N":2}`).press("b").sees("Backed up 1 change", "▸ ┌", "incremental", "└", "1 chain", "2 documents of main")
	return s, backend, dir
}

func TestTheChosenBackupIsRestoredAndOpened(t *testing.T) {
	s, backend, _ := openBackedUp(t)
	s.press("v").sees("Verified 2 backups", "✓ verified", "!unverified")
	s.press("j", "r").sees("with 1 document", "main-restored").press("ctrl+u", "main", "enter").sees("✕", "exists")
	s.press("-old", "enter").sees("Restored main-old", "It has 1 document").press("y").sees("main-old · embedded", "a/1", "!a/2")

	must(must(backend.Database(t.Context(), "main-old")).Put(t.Context(), putOf("a/3", "{}")))
	s.sees("a/3").press("0").sees("open now").press("up", "enter").sees("main · embedded", "a/2", "!a/3")
	s.put("a/4", "{}").sees("a/4").press("6").sees("1 chain")
}

func TestAnyFolderIsRestoredUpToATime(t *testing.T) {
	_, _, dir := openBackedUp(t)
	s := openOn(t, folderBackend(t)).press("6", "R").paste(dir).press("down", "down", "noon", "enter").sees("write the time as")
	s.press("ctrl+u", "2001-01-01", "enter").sees("Restore a folder", "✕", "2001-01-01")
	s.press("up", "ctrl+u", "2999-01-01 12:00", "enter").sees("It has 2 documents").press("esc").sees("main · embedded")
}

func TestVerifyingNamesADamagedFile(t *testing.T) {
	s, backend, dir := openBackedUp(t)
	path := filepath.Join(dir, must(backend.Backups(t.Context(), dir))[0].File)
	content := must(os.ReadFile(path))
	content[len(content)/2] ^= 1
	writeFile(t, path, string(content))
	s.press("v").sees("✕ unusable", "Problem", "!r restore").press("r").sees("cannot restore")
}

func TestAPassphraseIsAskedForAndNeverShownOrKept(t *testing.T) {
	const secret = "opensesame"
	stateFile, dir, backend := filepath.Join(t.TempDir(), "studio.json"), t.TempDir(), folderBackend(t)
	s := openWith(t, Options{Backend: backend, StateFile: stateFile}).put("a/1", "{}")
	s.press("6", "B").paste(dir).press("enter", secret, "enter", "typo", "enter").sees("differ", "••••••••••", "!"+secret)
	s.press(secret, "enter").sees("Backed up 1 document", "encrypted")
	s.press("v").sees("Encrypted backups", "!✕").press("wrong", "enter").sees("Encrypted backups", "✕")
	s.press(secret, "enter").sees("Verified 1 backup").press("b", secret, "enter").sees("incremental")
	s.press("r", "enter").sees("Encrypted backups").press(secret, "enter").sees("Restored main-restored")
	s.press("y").sees("main-restored · embedded")
	if kept := string(must(os.ReadFile(stateFile))); strings.Contains(kept, secret) {
		t.Errorf("the state file holds the passphrase: %s", kept)
	}
	openWith(t, Options{Backend: backend, Database: "main", StateFile: stateFile}).press("6").sees("1 chain", "encrypted")
}

func TestSchedulesAreAddedEditedAndDeleted(t *testing.T) {
	dir := t.TempDir()
	s := openOn(t, folderBackend(t)).press("6", "s").paste(dir).press("down", "ctrl+u", "often", "enter").sees("✕", "often")
	s.press("ctrl+u", "@weekly", "tab", "tab", "few", "enter").sees("not a whole number")
	s.press("ctrl+u", "5", "enter").sees("Saved the schedule", "@weekly", "next ", "!No folder is chosen")
	s.press("tab", "e", "tab", "tab", "3", "enter").sees("the latest 5, in chains")
	if got, want := must(s.db.Schedules(t.Context()))[0].Schedule, (api.Schedule{Dir: dir, Cron: "@weekly", FullEvery: 3, Keep: 5}); got != want {
		t.Errorf("stored %+v, want %+v", got, want)
	}
	s.press("d").sees("Delete 1 schedule").press("y").sees("Deleted the schedule", "!@weekly")
}

func TestScheduledRunsShowWithoutAKey(t *testing.T) {
	backend, dir := folderBackend(t), t.TempDir()
	passphrase := writeFile(t, filepath.Join(t.TempDir(), "key"), "secret")
	s := openOn(t, backend).press("6", "s").paste(dir).press("down", "ctrl+u", "@every 1s", "up", "up").paste(passphrase).press("enter")
	s.sees("full", "encrypted").press("1")
	if err := os.Remove(passphrase); err != nil {
		t.Fatal(err)
	}
	s.sees("Backups ✕").press("6", "tab").sees("✕ failed", "Failed")
}

// stalled is a database whose backups and exports go on until they are cancelled.
type stalled struct{ database }

func (stalled) Backup(ctx context.Context, req api.BackupRequest) (api.Backup, error) {
	req.Progress.Report(1234, 5000)
	<-ctx.Done()
	return api.Backup{}, ctx.Err()
}

func TestASlowBackupShowsProgressAndLetsBrowsingGoOn(t *testing.T) {
	s := openWrapped(t, func(db api.Database) api.Database { return stalled{db} }).put("a/1", "{}")
	s.press("6", "b").paste(t.TempDir()).press("enter", "enter").seesWhileBusy("1,234", "Backing up…", "!Back up now").press("b").seesWhileBusy("is running")
	s.press("esc", "1").seesWhileBusy("a/1").press("ctrl+c").sees("Cancelled")
}

func TestSuggestionsFollowTheOfferedFolder(t *testing.T) {
	t.Setenv("HOME", t.TempDir())
	t.Chdir(t.TempDir())
	writeFile(t, "nearby/file", "")
	s := openOn(t, folderBackend(t)).press("6", "f").sees("~/backups/main", "nearby/")
	s.press("enter").sees("› ~/backups/main", "!nearby/")
}
