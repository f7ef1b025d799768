package keymap

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

func TestKeysAreReadAsPeopleWriteThem(t *testing.T) {
	for written, want := range map[string]string{
		"x": "x", "X": "X", "+": "+", "alt++": "alt++", "é": "é", " ": "space", "Ctrl+S": "ctrl+s", "shift+x": "X", "Alt+X": "alt+X", "F5": "f5",
		"shift+ctrl+Left": "ctrl+shift+left", "ctrl+alt+a": "alt+ctrl+a", "PageDown": "pgdown", "Escape": "esc", "shift+↑": "shift+up",
		"": "", "xy": "", "ctrl+": "", "ctrl+1": "", "ctrl+i": "", "shift+1": "", "cmd+s": "", "f21": "", "\x1b": "", "runes": "",
	} {
		if got, err := parseKey(written); got != want || (err != nil) != (want == "") {
			t.Errorf("%q gives %q, %v; want %q", written, got, err, want)
		}
	}
}

func TestEveryActionCanBeRebound(t *testing.T) {
	for _, action := range Default().All() {
		m := Default()
		if err := m.rebind(Rebinding{action.ID, append(action.KeyLabels(), "alt+f20")}); err != nil {
			t.Fatal(err)
		}
		if got := m.Action(action.ID).Keys; !slices.Equal(got, append(action.Keys, "alt+f20")) {
			t.Errorf("%s has %q", action.ID, got)
		}
	}
}

func TestTwoActionsCanSwapKeys(t *testing.T) {
	m, err := Rebound([]Rebinding{{DocumentEdit, keys{"n"}}, {DocumentNew, keys{"e"}}, {DocumentDelete, nil}})
	if err != nil {
		t.Fatal(err)
	}
	got := []ID{m.Lookup(typed("n"), Documents), m.Lookup(typed("e"), Documents), m.Lookup(typed("d"), Documents), m.Lookup(m.Invoke(DocumentDelete), Documents), m.Lookup(m.Invoke(DocumentDelete), List)}
	if want := []ID{DocumentEdit, DocumentNew, None, DocumentDelete, None}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAFaultNamesItsRebinding(t *testing.T) {
	for want, faulty := range map[string]Rebinding{
		`"q" for list.copy clashes with app.quit`:                {ListCopy, keys{"q"}},
		`"f12" for app.quit clashes with documents.edit`:         {Quit, keys{"f12"}},
		`"ctrl+s" for app.focus-next clashes with editor.save`:   {FocusNext, keys{"ctrl+s"}},
		`"ctrl+c" for question.other clashes with app.interrupt`: {QuestionOther, keys{"ctrl+c"}},
		`there is no action "documents.edti"`:                    {"documents.edti", keys{"x"}},
		`editor.save works while you type, where "s" is text`:    {EditorSave, keys{"s"}},
		`app.quit: "hyper+q" is not a key`:                       {Quit, keys{"hyper+q"}},
		`field.cancel needs a key`:                               {FieldCancel, nil},
		`documents.edit is set twice`:                            {DocumentEdit, keys{"e"}},
	} {
		_, err := Rebound([]Rebinding{{DocumentEdit, keys{"f12"}}, faulty, {IndexEdit, keys{"f11"}}})
		if fault, is := errors.AsType[*RebindError](err); !is || fault.Index != 1 || !strings.Contains(fault.Reason, want) {
			t.Errorf("got %#v, want %s", err, want)
		}
	}
}
