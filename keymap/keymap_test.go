package keymap

import (
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
)

func typed(text string) tea.KeyMsg { return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(text)} }

func TestNoKeyHasTwoMeanings(t *testing.T) {
	for _, clash := range Default().clashes() {
		t.Errorf("%s is both %s and %s", clash.key, clash.first, clash.second)
	}
}

func TestEveryActionIsCompleteAndHasKeysThatExist(t *testing.T) {
	m := Default()
	for i, action := range m.actions {
		if m.byID[action.ID] != i || action.Label == "" || !strings.HasSuffix(action.Help, ".") || len(action.Keys) == 0 {
			t.Errorf("%+v is repeated or incomplete", action)
		}
		for _, key := range action.Keys {
			if parsed, _ := parseKey(key); parsed != key {
				t.Errorf("%s: no terminal sends %q", action.ID, key)
			}
		}
	}
}

func TestLookup(t *testing.T) {
	m := Default()
	space := tea.KeyMsg{Type: tea.KeySpace, Runes: []rune{' '}}
	for _, c := range []struct {
		name      string
		got, want ID
	}{
		{"a letter", m.Lookup(typed("q"), List, Global), Quit},
		{"out of scope", m.Lookup(typed("q"), List), None},
		{"the first scope wins", m.Lookup(space, Tree, List), TreeToggle},
		{"a paste", m.Lookup(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("q"), Paste: true}, Global), None},
		{"letters that spell a key", m.Lookup(typed("up"), List), None},
		{"fast typing, split", m.Lookup(Split(typed("jk"))[1], List), ListUp},
		{"a digit while typing", m.LookupWhileTyping(typed("1"), Global), None},
		{"alt while typing", m.LookupWhileTyping(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("1"), Alt: true}, Global), PaneDocuments},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, c.got, c.want)
		}
	}
}

func TestLabels(t *testing.T) {
	m := Default()
	got := append(m.Action(EditorRun).KeyLabels(), m.Action(EditorSelectUp).KeyLabel(), m.Action(Help).TypingKeyLabel())
	if want := []string{"ctrl+r", "F5", "shift+↑", "F1"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
