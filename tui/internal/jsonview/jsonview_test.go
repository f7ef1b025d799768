package jsonview_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/muesli/termenv"
	"pgregory.net/rapid"

	"corvid/internal/seeded"
	"corvid/internal/termtext/screentest"
	"corvid/keymap"
	"corvid/themes"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/jsonview"
)

const order = `{"Company":"companies/3","Big":9007199254740993,"ShipTo":{"City":"Lyon","Zip":1.10},` +
	`"Lines":[{"Name":"lyon tea"},[],null],"@metadata":{"@id":"orders/1"}}`

var styles = themes.Dark().Styles(termenv.TrueColor)

type fixture struct {
	*jsonview.Model
	t             screentest.Failer
	width, height int
}

func open(t screentest.Failer, document string, width, height int) fixture {
	m := jsonview.New(styles, keymap.Default(), "@metadata")
	m.SetSize(width, height)
	m.SetDocument([]byte(document))
	return fixture{m, t, width, height}
}

func (f fixture) press(keys ...string) {
	for _, key := range keys {
		f.Update(screentest.Key(key))
	}
}

func (f fixture) screen() string { return screentest.Read(f.t, f.View(), f.width, f.height) }

func (f fixture) shows(want string) {
	f.t.Helper()
	if got := f.screen(); !strings.Contains(got, want) {
		f.t.Fatalf("the screen lacks\n%s\nand is\n%s", want, got)
	}
}

func (f fixture) isAt(path string) {
	f.t.Helper()
	if f.Path() != path {
		f.t.Fatalf("the cursor is at %q, want %q", f.Path(), path)
	}
}

func TestTokensAreShownAsStored(t *testing.T) {
	f := open(t, order, 40, 20)
	f.SetReferences(map[string]bool{"companies/3": true})
	f.shows(`{
  "Company": "companies/3", →
  "Big": 9007199254740993,
▾ "ShipTo": {
    "City": "Lyon",
    "Zip": 1.10
  },
▾ "Lines": [
  ▾ {
      "Name": "lyon tea"
    },
    [],
    null
  ],
▸ "@metadata": {1 field}
}`)
	f.press("j")
	if id, ok := f.Reference(); !ok || id != "companies/3" {
		t.Errorf("the reference is %q", id)
	}
	if got, want := f.ReferenceCandidates(9), []string{"companies/3", "Lyon", "orders/1"}; !slices.Equal(got, want) {
		t.Errorf("candidates are %q, want %q", got, want)
	}
}

func TestHiddenCharactersAreDrawnVisibly(t *testing.T) {
	open(t, "{\"a\u202e\":\"\u009b31m\\u001b 👨‍👩‍👧\"}", 44, 3).shows(`"a\u202e": "\u009b31m\u001b 👨+👩+👧"`)
}

func TestFolding(t *testing.T) {
	f := open(t, order, 40, 20)
	f.press("jjjj", "space")
	f.isAt("ShipTo")
	f.shows("▸ \"ShipTo\": {2 fields},\n▾ \"Lines\"")
	f.press("j", "l", "l", "-")
	f.isAt("Lines")
	f.shows(`▸ "Lines": [3 items],`)
	f.press("+")
	f.shows(`"@id": "orders/1"`)
}

func TestSearchUnfoldsItsMatches(t *testing.T) {
	f := open(t, order, 40, 6)
	f.press("-", "/LYON")
	if !f.Capturing() || !f.Handles(screentest.Key("q")) || f.Handles(screentest.Key("ctrl+c")) {
		t.Error("the box should take letters and leave ctrl+c")
	}
	f.isAt("ShipTo.City")
	f.press("enter", "n")
	f.isAt("Lines[0].Name")
	f.shows(`"lyon tea"`)
	f.shows("2 of 2")
	f.press("n")
	f.shows("1 of 2")
	f.press("/", "nowhere")
	f.shows("no matches")
	f.press("esc")
	if f.Searching() || f.Handles(screentest.Key("esc")) {
		t.Error("the search did not end")
	}
}

func TestRefreshKeepsCursorAndFoldsByPath(t *testing.T) {
	f := open(t, order, 40, 20)
	f.press("jjj", "h", "jjj")
	f.Refresh([]byte(`{"New":true,"Lines":[{"Qty":1,"Name":"tea"}],"ShipTo":{"City":"Nice"}}`))
	f.isAt("Lines[0].Name")
	f.shows(`▸ "ShipTo": {1 field}`)
	if msg := f.Update(screentest.Key("y"))(); msg != (clipboard.CopyMsg{Text: "tea"}) {
		t.Errorf("copied %v", msg)
	}
}

func TestLongValuesWrapExceptInAPreview(t *testing.T) {
	f := open(t, `{"a b":"one two three four five"}`, 24, 5)
	f.shows("  \"a b\": \"one two\n    three four five\"")
	f.press("jj")
	f.isAt(`["a b"]`)
	f.SetPreview(true)
	f.shows("  \"a b\": \"one two three…\n}")
}

func hugeArray(size int) string {
	return `{"a":[` + strings.Repeat(`{"n":12345,"s":"x"},`, size/20) + `"the end"]}`
}

func hugeString(size int) string { return `{"a":"` + strings.Repeat("wörd ", size/6) + `the_end"}` }

func TestTheEndOfHugeValuesIsReachable(t *testing.T) {
	f := open(t, hugeArray(10e6), 40, 10)
	f.press("G", "kk")
	f.isAt("a[500000]")
	f = open(t, hugeString(10e6), 40, 10)
	f.shows("… 10 MB")
	f.press("j", "l", "G")
	f.shows("the_end\"\n}")
}

func TestAnyKeysLeaveAnExactScreenWithTheCursorOnIt(t *testing.T) {
	documents := []string{order, hugeString(20000), hugeArray(200), `"x"`, `[]`, `[[[[["日本語日本語日本語"]]]],{"":{}}]`}
	keys := strings.Fields(`j k h l g G space enter - + / n N esc e " pgup pgdown backspace`)
	cursorTint, _, _ := strings.Cut(styles.CursorRow.Render("|"), "|")
	seeded.Check(t, func(t *rapid.T) {
		f := open(t, rapid.SampledFrom(documents).Draw(t, "document"), 30, 8)
		for range 40 {
			switch rapid.IntRange(0, 12).Draw(t, "step") {
			case 0:
				f.width, f.height = rapid.IntRange(1, 50).Draw(t, "width"), rapid.IntRange(2, 12).Draw(t, "height")
				f.SetSize(f.width, f.height)
			case 1:
				f.Refresh([]byte(rapid.SampledFrom(documents).Draw(t, "document")))
			default:
				f.press(rapid.SampledFrom(keys).Draw(t, "key"))
			}
			f.screen()
			if !strings.Contains(f.View(), cursorTint) {
				t.Fatalf("the cursor is not on\n%s", f.screen())
			}
		}
	})
}

func BenchmarkJSONView(b *testing.B) {
	for name, document := range map[string]string{"1kB": hugeArray(1e3), "10MB-array": hugeArray(10e6), "10MB-string": hugeString(10e6)} {
		f, raw := open(b, document, 100, 40), []byte(document)
		b.Run("open/"+name, func(b *testing.B) {
			for b.Loop() {
				f.SetDocument(raw)
				f.View()
			}
		})
		b.Run("move/"+name, func(b *testing.B) {
			f.press("j", "l", "G")
			up, down := screentest.Key("up"), screentest.Key("down")
			for b.Loop() {
				f.Update(up)
				up, down = down, up
				f.View()
			}
		})
	}
}
