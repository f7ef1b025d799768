package tui

import (
	"os"
	"path/filepath"
	"testing"
)

func withStateFile(t *testing.T) Options {
	backend := memoryBackend(t)
	must(mainOf(t, backend).Put(t.Context(), putOf("items/1", `{"N":1}`)))
	return Options{Backend: backend, StateFile: filepath.Join(t.TempDir(), "state", "studio.json")}
}

func TestQueriesAndTheDraftSurviveARestart(t *testing.T) {
	options := withStateFile(t)
	s := openWith(t, options).press("2", "Items.Count()", "ctrl+r").sees("1 row")
	s.press("ctrl+a", "Items.Where(i => i.N == $n)", "tab", "1", "ctrl+s", "By number", "enter").sees("Saved “By number”")
	s.press("shift+tab", "ctrl+a", "backspace", "half a thought(", "esc").quits("q")

	s = openWith(t, options).sees("half a thought(")
	s.press("ctrl+o").sees("By number", "Items.Count()", "$n = 1").press("numb").sees("!Items.Count()")
	s.press("enter", "ctrl+r").sees("“By number”", "▸ items/1", "!half a thought(")
	s.press("ctrl+o", "thought", "enter").sees("1  half a thought(", "!“By number”")
}

func TestReplacingAndDeletingASavedQueryAskFirst(t *testing.T) {
	s := openWith(t, withStateFile(t)).press("2", "first()", "ctrl+s", "Mine", "enter").sees("Saved “Mine”")
	s.press("ctrl+a", "backspace", "second()", "ctrl+s", "mine", "enter").sees("“Mine” is taken", "first()")
	s.press("n", " too", "enter").sees("Saved “mine too”")
	s.press("ctrl+o", "ctrl+d").sees("Delete the saved query “Mine”?").press("n").sees("first()")
	s.press("ctrl+d", "y").sees("mine too", "!first()").press("esc", "ctrl+o").sees("Saved and earlier", "!first()")
}

func TestTwoStudiosKeepEachOthersQueries(t *testing.T) {
	options := withStateFile(t)
	one, other := openWith(t, options), openWith(t, options)
	one.press("2", "a()", "ctrl+s", "From one", "enter").sees("Saved")
	other.press("2", "b()", "ctrl+s", "From the other", "enter").sees("Saved")
	one.press("ctrl+o").sees("From one", "From the other")
}

func TestAStateFileThatCannotBeUsedIsLeftAlone(t *testing.T) {
	for content, message := range map[string]string{`{"Version":2,"Databases":[]}`: "newer", `{"Version":1,"Data`: "damaged"} {
		options := withStateFile(t)
		options.StateFile = filepath.Join(t.TempDir(), "studio.json")
		if err := os.WriteFile(options.StateFile, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		s := openWith(t, options).sees("are not kept", message).press("esc", "2", "a()", "ctrl+s", "Mine", "enter").sees("are not kept", "!Saved “")
		s.press("esc", "b()", "esc", "q").sees("a query that you have not run").quits("y")
		if got := string(must(os.ReadFile(options.StateFile))); got != content {
			t.Errorf("the file became %s", got)
		}
	}
}
