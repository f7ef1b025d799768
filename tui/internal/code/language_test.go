package code_test

import (
	"testing"

	"corvid/tui/internal/code"
	"corvid/tui/internal/editor"
)

func TestDetect(t *testing.T) {
	for text, want := range map[string]editor.Language{
		"":                                  editor.LINQ,
		"Orders.Take(1)":                    editor.LINQ,
		"from o in Orders select o":         editor.LINQ,
		"from Order o in docs.Orders":       editor.LINQ,
		"from Orders where Company in ($a)": editor.RQL,
		"from Orders include Company":       editor.RQL,
		"// mine\nFROM index 'A'":           editor.RQL,
		"declare function f(o) {}":          editor.RQL,
		"map('Orders', o => o)":             editor.JavaScript,
		"groupBy(x => x.A).aggregate(f)":    editor.JavaScript,
	} {
		if got := code.Detect(text); got != want {
			t.Errorf("%q: got %v, want %v", text, got, want)
		}
	}
}

func TestTidyLeavesTabsInsideLinesAlone(t *testing.T) {
	if got, want := code.Tidy("a\r\n\t\"b\tc\""), "a\n    \"b\tc\""; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
