package editor

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"corvid/internal/termtext/screentest"
	"corvid/keymap"
	"corvid/themes"
	"corvid/tui/internal/clipboard"
)

const family = "👨‍👩‍👧"

type fixture struct {
	*Model
	t screentest.Failer
}

func open(t screentest.Failer, options Options, text string) fixture {
	m := New(themes.Dark().Styles(termenv.TrueColor), keymap.Default(), options)
	m.SetSize(40, 8)
	m.SetText(text)
	return fixture{m, t}
}

// keys presses keys that are separated by spaces.
func (f fixture) keys(keys string) {
	for key := range strings.FieldsSeq(keys) {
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

// has checks the text, in which ‸ stands for the cursor.
func (f fixture) has(want string) {
	f.t.Helper()
	if got := f.Text()[:f.Offset()] + "‸" + f.Text()[f.Offset():]; got != want {
		f.t.Fatalf("the text is %q, want %q", got, want)
	}
}

func TestKeysEditText(t *testing.T) {
	for _, c := range []struct{ name, before, keys, after string }{
		{"a joined emoji is one character", "‸" + family + "e\u0301x", "right right backspace", family + "‸x"},
		{"odd bytes survive", "‸a\t\x1b\xff\r\nb", "down end !", "a\t\x1b\xff\r\nb!‸"},
		{"the column outlasts a short line", "日本‸語\na\nabcdef", "down down", "日本語\na\nabcd‸ef"},
		{"words", "‸one.two  three", "ctrl+right ctrl+right ctrl+right alt+d", "one.two‸"},
		{"delete word", "one two  ‸", "ctrl+w", "one ‸"},
		{"home goes to the text first", "  ab‸", "home x home home y", "y‸  xab"},
		{"typing replaces the selection", "a‸b\ncd", "shift+down X", "aX‸d"},
		{"left ends a selection at its start", "a‸bc", "shift+end left", "a‸bc"},
		{"select all", "a‸b", "ctrl+a delete", "‸"},
		{"enter opens a block", "  {‸}", "enter", "  {\n    ‸\n  }"},
		{"a bracket closes it", "‸", "[ enter 1 enter ]", "[\n  1\n]‸"},
		{"indent lines", "‸a\n\nb\nc", "shift+down shift+down shift+down tab", "  a\n\n  b‸\nc"},
		{"outdent", "   a‸b", "shift+tab", " a‸b"},
		{"delete line", "a\nb‸b\nc", "ctrl+k", "a\n‸c"},
		{"delete the last line", "aa\nb‸", "ctrl+k", "‸aa"},
		{"move a line", "a‸\nb\nc", "ctrl+x down ctrl+v", "b\na\n‸c"},
		{"undo takes a word", "‸", "one space two ctrl+z", "one ‸"},
		{"undo takes a run of deletions", "abc‸", "backspace backspace ctrl+z", "abc‸"},
		{"moving ends a group", "‸", "a left right b ctrl+z", "a‸"},
		{"redo", "‸", "ab enter ctrl+z ctrl+z ctrl+y", "ab‸"},
		{"format keeps tokens and place", "{b:1.1‸0,'a':[1e3,],}", "ctrl+l", "{\n  \"b\": 1.1‸0,\n  \"a\": [\n    1e3\n  ]\n}"},
		{"format is undone", "{a:‸1}", "ctrl+l ctrl+z", "{a:‸1}"},
		{"format leaves a fault and goes to it", "‸[1 2]", "ctrl+l", "[1 ‸2]"},
		{"find wraps around", "Éa ‸x éa", "ctrl+f éA down enter Z", "Z‸ x éa"},
		{"find again after an edit", "‸ab ab ab", "ctrl+f ab enter X ctrl+n ctrl+n ctrl+p Y", "X Y‸ ab"},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := open(t, Options{Language: JSON}, strings.Replace(c.before, "‸", "", 1))
			f.MoveTo(strings.Index(c.before, "‸"))
			f.keys(c.keys)
			f.has(c.after)
		})
	}
}

func TestAPasteIsTakenAsItIsAndUndoneAtOnce(t *testing.T) {
	f := open(t, Options{Language: JSON}, "")
	f.Update(screentest.Paste("{\r\n\ta\r}"))
	f.has("{\n\ta\n}‸")
	f.keys("ctrl+z")
	f.has("‸")
}

func TestCopyAsksTheHost(t *testing.T) {
	f := open(t, Options{}, "one two")
	f.keys("ctrl+shift+right")
	if msg := f.Update(screentest.Key("alt+c"))(); msg != (clipboard.CopyMsg{Text: "one"}) {
		t.Errorf("got %v", msg)
	}
}

func TestDirtyComparesWithWhatWasSaved(t *testing.T) {
	f := open(t, Options{}, "a")
	for _, step := range []struct {
		keys  string
		dirty bool
	}{{"right", false}, {"b", true}, {"backspace", false}, {"backspace c", true}} {
		if f.keys(step.keys); f.Dirty() != step.dirty {
			t.Fatalf("after %q, dirty is %v", step.keys, f.Dirty())
		}
	}
	if f.MarkSaved("c"); f.Dirty() {
		t.Error("dirty after saving")
	}
}

func TestScreens(t *testing.T) {
	f := open(t, Options{Placeholder: "Type a query"}, "")
	f.shows("  1  Type a query")
	f.SetText("a\x1b[31m\t" + family + "\n" + strings.Repeat("0123456789", 6) + "!")
	f.shows("  1  a\\x1b[31m\\t👨+👩+👧\n  2  0123456789012345678901234567890123…")
	f.keys("down end")
	f.shows("  1\n  2  1234")
	f.shows("789!")
	f.keys("ctrl+f 89")
	f.shows("1 of 6")

	f = open(t, Options{SoftWrap: true}, "from o in Orders where o.Freight > 100 select o\nx")
	f.shows("  1  from o in Orders where o.Freight\n     > 100 select o\n  2  x")
	f.keys("right down")
	if line, column := f.Position(); line != 1 || column != 35 {
		t.Errorf("down went to %d:%d", line, column)
	}
}

func TestHighlightingCarriesCommentsAcrossLines(t *testing.T) {
	f := open(t, Options{Language: JavaScript}, "\n/*"+strings.Repeat("\n", 20)+"if */ if ('\xff') f(1)\n")
	f.keys("ctrl+end")
	s := f.styles
	for _, span := range []string{s.Comment.Render("if */"), s.Keyword.Render("if"), s.Function.Render("f"), s.Number.Render("1")} {
		if !strings.Contains(f.View(), span) {
			t.Errorf("the view lacks %q", span)
		}
	}
}

func TestMarksShowUntilTheTextChanges(t *testing.T) {
	f := open(t, Options{Language: LINQ}, "Ordrs\n.Wher()")
	f.SetMarks(Mark{Offset: 7, Message: "no \x1b"}, Mark{Message: "odd", Warning: true})
	f.shows("! 1  Ordrs\n✕ 2  .Wher()")
	f.shows("! line 1, column 1: odd (and 1 more)")
	f.keys("ctrl+g")
	f.shows("✕ line 2, column 2: no \\x1b")
	f.keys("x")
	if _, found := f.Problem(); found {
		t.Error("the error outlived its text")
	}
}

func TestSmallJSONIsCheckedOnEveryKey(t *testing.T) {
	f := open(t, Options{Language: JSON}, "[1\n2]")
	f.shows("✕ line 2, column 1: ")
	f.keys("end ,")
	if problem, found := f.Problem(); found {
		t.Errorf("still %+v", problem)
	}
}

func TestLargeJSONIsCheckedLaterAndLateAnswersAreDropped(t *testing.T) {
	f := open(t, Options{Language: JSON}, "["+strings.Repeat("1,\n", inlineCheckSize)+"1]")
	if f.Update(screentest.Key("x")) == nil {
		t.Fatal("no check was scheduled")
	}
	due := checkDueMsg{f.Model, f.Version()}
	late := f.Update(due)()
	f.keys("y")
	f.Update(late)
	if _, found := f.Problem(); found || f.Update(due) != nil {
		t.Fatal("an old version was checked")
	}
	f.Update(f.Update(checkDueMsg{f.Model, f.Version()})())
	f.shows("✕ line 1, column 1: ")
}

func TestWrappedCodeHangsUnderItsIndent(t *testing.T) {
	const code = "new {\n  Total = lines.Sum(l => l.Price * l.Quantity)\n}"
	f := open(t, Options{Language: LINQ, SoftWrap: true}, code)
	f.shows("  2    Total = lines.Sum(l => l.Price\n         * l.Quantity)\n  3  }")
	if got, want := f.OffsetAtCell(11, 2), strings.Index(code, "l.Quantity"); got != want {
		t.Errorf("a click on the second row is at %d, want %d", got, want)
	}
	f.keys("down right right right right right right down")
	f.has(strings.Replace(code, "l.Quantity", "‸l.Quantity", 1))
	if x, y := f.CursorCell(); x != 11 || y != 2 {
		t.Errorf("the cursor is drawn at %d,%d", x, y)
	}
	if got := ansi.Strip(Highlight(f.styles, LINQ, code, 34)[2]); got != "    * l.Quantity) " {
		t.Errorf("code that is only read goes on with %q", got)
	}
}

func TestWrappedCodeIsLaidOutAfreshAtEachWidth(t *testing.T) {
	code := strings.Repeat("ab + c + ", 12)
	resized := open(t, Options{Language: LINQ, SoftWrap: true}, code)
	for width := 30; width < 50; width += 2 {
		fresh := open(t, Options{Language: LINQ, SoftWrap: true}, "")
		fresh.SetSize(width, 8)
		fresh.SetText(code)
		resized.SetSize(width, 8)
		resized.shows(fresh.screen())
	}
}
