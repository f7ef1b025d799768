package diff

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/muesli/termenv"
	"pgregory.net/rapid"

	"corvid/internal/seeded"
	"corvid/internal/termtext/screentest"
	"corvid/keymap"
	"corvid/themes"
)

var styles = themes.Dark().Styles(termenv.TrueColor)

func open(before, after string, width, height int) *Model {
	m := New(styles, keymap.Default())
	m.SetSize(width, height)
	m.SetDiff(Compute([]byte(before), []byte(after)), "stored", "yours")
	return m
}

func shows(t *testing.T, m *Model, wanted ...string) {
	t.Helper()
	screen := screentest.Read(t, m.View(), m.width, m.height)
	for _, want := range wanted {
		if !strings.Contains(screen, want) {
			t.Fatalf("the screen lacks\n%s\nand is\n%s", want, screen)
		}
	}
}

// numbers is an array in which every so many elements are negative.
func numbers(count, every int) string {
	elements := make([]string, count)
	for i := range elements {
		if elements[i] = fmt.Sprint(i + 1); every > 0 && (i+1)%every == 0 {
			elements[i] = "-" + elements[i]
		}
	}
	return "[" + strings.Join(elements, ",") + "]"
}

func TestNarrowIsUnifiedAndWideIsSideBySide(t *testing.T) {
	m := open(`{"a":"old tea","b":1.10}`, `{"a":"new tea","b":1.10,"c":"`+"\u202e"+`"}`, 50, 8)
	shows(t, m, "- stored  + yours", "change 1 of 2", ` 1   {
 2 -   "a": "old tea",
 2 +   "a": "new tea",
 3     "b": 1.10,
 4 +   "c": "\u202e"
 5   }`)
	if !strings.Contains(m.View(), styles.AddedPart.Render("new")) {
		t.Error("the changed word is not emphasised")
	}
	m.SetSize(100, 8)
	shows(t, m, fmt.Sprintf("%-48s │ %s", ` 2 -   "a": "old tea",`, ` 2 +   "a": "new tea",`))
}

func TestAnEditedFieldFacesItselfPastAnAddedOne(t *testing.T) {
	m := open(`{"a":1,"b":2}`, `{"a":3,"new":0,"b":4}`, 100, 8)
	shows(t, m, fmt.Sprintf("%-48s │ %s", ` 3 -   "b": 2`, ` 4 +   "b": 4`))
}

func TestMissingAndEqualDocuments(t *testing.T) {
	shows(t, open("", `{"a":1}`, 120, 5), " 1 + {\n 2 +   \"a\": 1\n 3 + }")
	shows(t, open(`{"a":1}`, "", 120, 5), " 1 - {")
	shows(t, open(`{"a":1}`, `{"a":1}`, 60, 5), "no differences", `"a": 1`)
}

func TestUnchangedRunsCollapseAndChangesAreJumpedTo(t *testing.T) {
	m := open(numbers(100, 0), numbers(100, 30), 50, 10)
	shows(t, m, "⋯ 27 unchanged lines", "+   -30")
	m.Update(screentest.Key("]]"))
	shows(t, m, "change 3 of 3", "+   -90")
	m.Update(screentest.Key("[ "))
	shows(t, m, "change 2 of 3", "+   -60")
	m.Update(screentest.Key("g"))
	shows(t, m, "  2     1,")
}

func TestAChangeDeepInALongLineIsOnScreen(t *testing.T) {
	long := strings.Repeat("wörd ", 1000)
	m := open(`{"a":"`+long+`old `+long[:60]+`end"}`, `{"a":"`+long+`new `+long[:60]+`end"}`, 50, 6)
	shows(t, m, " old ", " new ")
	m.Update(screentest.Key("llllllllllll"))
	shows(t, m, `end"`)
}

func TestManyScatteredChangesAreAllFound(t *testing.T) {
	d := Compute([]byte(numbers(10_000, 0)), []byte(numbers(10_000, 10)))
	if added, removed := d.Lines(); d.Changes() != 1000 || added != 1000 || removed != 1000 {
		t.Errorf("%d changes, +%d -%d", d.Changes(), added, removed)
	}
}

func TestChangesTurnOneDocumentIntoTheOther(t *testing.T) {
	values := rapid.SampledFrom([]string{`1`, `12`, `"é"`, `"è"`, "\"e\u0301\"", `"👨‍👩‍👧"`, `"👨"`, `{"a":1}`, `{"a":[]}`})
	keys := rapid.SampledFrom(strings.Fields("j k h l g G [ ] space pgup pgdown"))
	seeded.Check(t, func(t *rapid.T) {
		document := func() string { return "[" + strings.Join(rapid.SliceOfN(values, 0, 200).Draw(t, "values"), ",") + "]" }
		m := open(document(), document(), 40, 10)
		lines := slices.Clone(m.diff.before)
		for _, c := range slices.Backward(m.diff.changes) {
			lines = slices.Replace(lines, c.Start, c.End, m.diff.after[c.ReplStart:c.ReplEnd]...)
		}
		if !slices.Equal(withoutCommas(lines), withoutCommas(m.diff.after)) {
			t.Fatalf("got %q", lines)
		}
		for range 10 {
			m.SetSize(rapid.IntRange(0, 140).Draw(t, "width"), rapid.IntRange(1, 30).Draw(t, "height"))
			m.Update(screentest.Key(keys.Draw(t, "key")))
			screentest.Read(t, m.View(), m.width, m.height)
		}
	})
}

func BenchmarkCompute10MB(b *testing.B) {
	const count = 1_400_000
	before := []byte(numbers(count, 0))
	for name, every := range map[string]int{"two-changes": count / 2, "scattered": 100, "rewritten": 1} {
		after := []byte(numbers(count, every))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Compute(before, after)
			}
		})
	}
}
