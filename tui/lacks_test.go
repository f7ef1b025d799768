package tui

import (
	"os"
	"path/filepath"
	"testing"

	"corvid/api"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
)

// lacking says that it is without every feature that a server may lack.
type lacking struct{ api.Backend }

func (lacking) Info() api.BackendInfo {
	lacks := map[api.Feature]string{}
	for _, feature := range []api.Feature{
		api.FeatureUndo, api.FeatureRetention, api.FeatureTransformers, api.FeatureIndexTest, api.FeatureTextFilter, api.FeatureBackups,
	} {
		lacks[feature] = "no " + string(feature) + " here"
	}
	return api.BackendInfo{Kind: "RavenDB 6.2", Location: "http://127.0.0.1:9", Remote: true, Lacks: lacks}
}

func TestNothingPromisesAnUndoThatTheServerLacks(t *testing.T) {
	const warning = "cannot be undone: no undo here"
	s := openOn(t, lacking{holding(t, "a/1")}).sees("RavenDB 6.2", "d delete", "!u undo")
	s.press("u").sees("cannot undo: no undo here").press("esc", "?", "G").sees("Not now: no undo here")
	s.press("esc", "d").sees(warning).press("esc", "I").paste(writeFile(t, filepath.Join(t.TempDir(), "a.json"), "{}")).press("enter").sees(warning)
	s.press("esc", "esc", "4").sees("cannot be undone or resumed", "!take it back").press("alt+o").sees("no undo here")
	s.press("esc").writePatch("A", "this.N = 2").press("alt+a").sees("Patch 1 document", warning)
}

func TestWhatTheServerLacksSaysWhy(t *testing.T) {
	s := openOn(t, lacking{holding(t, "a/1")}).put("a/2", `{"N":2}`).sees("a/2")
	s.press("/", "N").sees("no text filter here", "a/1").press(" > 1").sees("!a/1", "!no text filter").press("esc")
	s.press("H", "X").sees("no retention here").press("esc", "2", "alt+t").sees("no transformers here")
	s.press("esc", "alt+6").sees("no backups here", "Export the database", "!Back up now").press("b").sees("✕ cannot back up: no backups here")
	s.press("esc", "3").sees("Define an index", "!Define a transformer").press("n").sees("ctrl+s", "!ctrl+r").press("ctrl+r").sees("no index test here")
	s.press("esc", "tab", "tab").sees("n name a field").press("n", "Title", "enter", "space").sees("▸ Title", "search")
}

func TestAServerWithOnlyRavenDBsRoutesIsEditedAndPatched(t *testing.T) {
	backend := holding(t, "a/1")
	s := start(t, mainOf(t, backend), Options{Backend: attach(t, servertest.Start(t, server.Options{Backend: backend, RavenOnly: true}))})
	s.sees("main · RavenDB", "a/1", "!u undo", "!✕").put("a/2", "{}").sees("a/2")
	s.press("e").typeAfterFirstValue("0").sees("saving cannot be undone here")
	s.press("ctrl+s").sees("Saved a/1. This cannot be undone").stores("a/1", `{"N":10}`)
	s.writePatch("A", "this.N = 2").press("alt+a").sees("cannot be undone", "on a sample").press("y").stores("a/2", `{"N":2}`)
}

func TestAServersBackupFoldersAreNames(t *testing.T) {
	root, backend := t.TempDir(), folderBackend(t)
	t.Chdir(filepath.Dir(filepath.Dir(writeFile(t, filepath.Join(t.TempDir(), "nightmare", "file"), ""))))
	s := start(t, mainOf(t, backend), Options{Backend: attach(t, servertest.Start(t, server.Options{Backend: backend, BackupDir: root}))})
	s.put("a/1", "{}").press("6", "b", "night", "tab").sees("server's backup folder", "!nightmare").press("ly", "enter", "enter").sees("Backed up 1 document")
	if files := must(os.ReadDir(filepath.Join(root, "nightly"))); len(files) == 0 {
		t.Error("the server's folder is empty")
	}
	s.press("s").sees("It runs on the server", "Folder          › nightly").press("enter").sees("Saved the schedule", "!"+root)
	s.press("tab", "e", "down", "ctrl+u", "@weekly", "enter").sees("@weekly", "!@daily")
	s.press("esc", "r", "enter").sees("Restored main-restored").press("y").sees("main-restored · attached", "a/1")
}

func TestAFolderOfRavenDBBackupsIsOfferedForRestoring(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "old/2024-01-02-03-04.ravendb-full-backup", `{"BuildVersion":54,"Docs":[{"@metadata":{"@id":"a/1","@collection":"A"}}]}`)
	s := openOn(t, folderBackend(t)).press("6", "f", "old", "enter").sees("holds RavenDB's backups", "!no backups")
	s.press("R", "enter").sees("It has 1 document")
}

func TestImportNotesNameOptionsAndNotFlags(t *testing.T) {
	path := writeFile(t, filepath.Join(t.TempDir(), "list.csv"), "A title\nName,Size\nJos\xe9,1\nBo,2\n")
	s := open(t)
	s.resize(200, 36)
	s.press("I").paste(path).press("enter").sees("the option “Encoding”", "the option “Header line”", "!--")
}
