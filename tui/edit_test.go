package tui

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"corvid/node"
)

// typeAfterFirstValue appends to the value on the document's first line.
func (s *studio) typeAfterFirstValue(text string) *studio {
	return s.press("down", "end", "left", text)
}

func TestAnEditIsUndoneAfterARestart(t *testing.T) {
	dir := t.TempDir()
	backend := must(node.Open(dir, node.Options{}))
	s := openOn(t, backend).put("orders/1", `{"Freight":32}`).sees("orders/1")
	s.press("e").typeAfterFirstValue(".5").sees("not saved", "+1 −1")
	s.press("ctrl+s").sees("Saved orders/1").stores("orders/1", `{"Freight":32.5}`).press("q")
	<-s.ended
	if err := backend.Close(); err != nil {
		t.Fatal(err)
	}

	backend = must(node.Open(dir, node.Options{}))
	t.Cleanup(func() { _ = backend.Close() })
	s = openOn(t, backend).press("u").sees("Undo “Edit orders/1”", "32.5")
	s.press("y").stores("orders/1", `{"Freight":32}`)
}

func TestAwkwardValuesAreDrawnSafelyAndStoredAsTheyWere(t *testing.T) {
	const rest = `,"z":9007199254740993,"a":1.10,"m":1e3,"tab":"a\tb","family":"👩‍👩‍👧","esc\u001b[2J":"\u001b]0;x\u0007","c1":"` + "\u009b31m\u202e" + `"}`
	s := open(t, "odd/\x1b[31m\t1", `{"n":1`+rest).sees("9007199254740993", "1.10", "1e3", "\\x1b[31m", "👩+👩+👧")
	s.press("e").typeAfterFirstValue("0").sees("not saved").press("ctrl+s").sees("Saved odd/\\x1b[31m")
	s.stores("odd/\x1b[31m\t1", `{"n":10`+rest)
	s.press("H").sees("History of odd/\\x1b").press("u").sees("Undo “Edit odd/\\x1b")
}

func TestAFaultKeepsTheTextAndShowsItsPlace(t *testing.T) {
	s := open(t, "a/1", `{"N":1}`).press("e").typeAfterFirstValue(" oops").sees("line 2, column 10")
	s.press("ctrl+s").sees("oops", "✕").stores("a/1", `{"N":1}`)
	s.press("alt+2", "alt+1").sees("oops")
	s.press("ctrl+c").sees("What you typed in a/1 will be lost").press("esc")
	s.press("esc").sees("Discard it?").press("n").sees("oops")
	s.press("esc", "y").sees("Collections").stores("a/1", `{"N":1}`)
}

func TestNewAndClonedDocuments(t *testing.T) {
	s := open(t, "users/1", `{"Name":"Ada","@metadata":{"Mine":1}}`)
	s.press("n", "Name: 'Bob', Tags: [1,],", "ctrl+s").sees("Saved users/2", "▸ users/2").stores("users/2", `{"Name":"Bob","Tags":[1]}`)
	s.press("k", "c", "ctrl+s").sees("Saved users/3").stores("users/3", `{"Name":"Ada"}`)
	if metadata := string(must(s.db.Get(t.Context(), "users/3")).Metadata); metadata != `{"Mine":1}` {
		t.Errorf("the clone's metadata is %s", metadata)
	}
	s.press("n", "ctrl+a").paste(`{"@metadata":{"@id":"USERS/1"}}`).press("ctrl+s")
	s.sees("already exists", "USERS/1").stores("users/1", `{"Name":"Ada"}`)
}

func TestSavingOverAnotherVersionAsksFirst(t *testing.T) {
	s := open(t, "a/1", `{"N":1}`).press("e").typeAfterFirstValue("11").sees("not saved")
	s.put("a/1", `{"N":222}`).sees("changed meanwhile by someone else")
	s.press("ctrl+s").sees("changed while you were editing", "111", "222").stores("a/1", `{"N":222}`)
	s.press("t").sees("222", "!111").press("ctrl+z").sees("111")

	s.put("a/1", `{"N":333}`).press("ctrl+s").sees("333", "nothing was saved")
	s.remove("a/1").press("o").sees("deleted while you were editing").stores("a/1", "")
	s.press("o").stores("a/1", `{"N":111}`)
}

func TestTheUsersOwnEditor(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in editor is a shell script")
	}
	script := filepath.Join(t.TempDir(), "my editor")
	if err := os.WriteFile(script, []byte("#!/bin/sh\nsed \"$1\" \"$2\" > \"$2.new\" && mv \"$2.new\" \"$2\"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	s := open(t, "a/1", `{"N":1.10,"Text":"old"}`)
	t.Setenv("VISUAL", "")
	t.Setenv("EDITOR", "'"+script+"' s/old/new/")
	s.press("E").sees("Saved a/1").stores("a/1", `{"N":1.10,"Text":"new"}`)

	t.Setenv("EDITOR", "'"+script+"' s/1.10/oops/")
	s.press("E").sees("oops", "not saved").stores("a/1", `{"N":1.10,"Text":"new"}`)

	t.Setenv("EDITOR", "no-such-editor --wait")
	s.press("esc", "y", "E").sees("cannot run the editor")
}

func TestALargeDocumentIsEditedWholeThoughItsRowIsAbridged(t *testing.T) {
	rest := `,"List":[` + strings.Repeat(`"0123456789",`, 20_000) + `0]}`
	s := open(t, "big/1", `{"N":1`+rest).sees("[20001]", `"0123456789"`)
	s.press("e").typeAfterFirstValue("2").press("ctrl+s").stores("big/1", `{"N":12`+rest)
}

func TestHistoryShowsDiffsRestoresAndPurges(t *testing.T) {
	s := open(t, "a/1", `{"V":"one"}`).put("a/1", `{"V":"two"}`).put("a/1", `{"V":"three"}`)
	s.press("H").sees("1 of 3", `"two"`, `"three"`).press("r").sees("this is the current version")
	s.press("G", "c").sees("What has changed since", `"one"`, `"three"`)
	s.press("r").sees("Make version 1 of a/1").press("y").stores("a/1", `{"V":"one"}`).sees("4 of 4")
	s.press("X").sees("Erase 3 earlier versions", "cannot be undone").press("y", "H").sees("1 of 1")
}

func TestAttachmentsAreAddedSavedAndDeleted(t *testing.T) {
	source, target := filepath.Join(t.TempDir(), "note.html"), t.TempDir()
	if err := os.WriteFile(source, []byte("hello"), 0o600); err != nil {
		t.Fatal(err)
	}
	s := open(t, "a/1", "{}").press("a").sees("No files are attached")
	s.press("n").paste(source).press("enter").sees("note.html", "5 B", "text/html")
	s.press("s", "ctrl+u").paste(target).press("enter").sees("Saved")
	if saved := string(must(os.ReadFile(filepath.Join(target, "note.html")))); saved != "hello" {
		t.Errorf("saved %q", saved)
	}
	s.press("s", "ctrl+u").paste(target).press("enter").sees("exists already").press("esc")
	s.press("d").sees("Remove note.html from a/1?").press("y").sees("No files are attached")
	s.press("u", "y").sees("5 B")
}

func TestTheChangesSayWhenAFaultKeepsThemBehind(t *testing.T) {
	const behind = "out of date: the text has a fault"
	s := open(t, "a/1", `{"N":1}`).sees("a/1").press("e").typeAfterFirstValue("0").sees("+1 −1", "!"+behind)
	s.press("x").sees(behind).press("backspace").sees("+1 −1", "!"+behind)
}
