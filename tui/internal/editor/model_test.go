package editor

import (
	"slices"
	"strings"
	"testing"

	"github.com/rivo/uniseg"
	"pgregory.net/rapid"

	"corvid/internal/seeded"
	"corvid/internal/termtext/screentest"
	"corvid/keymap"
)

// plainEditor is the simplest thing that could be right: one string, and every text it has held.
type plainEditor struct {
	text           string
	cursor, anchor int
	past           []string
}

func (p *plainEditor) insert(text string) {
	from, to := min(p.cursor, p.anchor), max(p.cursor, p.anchor)
	p.past = append(p.past, p.text)
	p.text = p.text[:from] + text + p.text[to:]
	p.cursor, p.anchor = from+len(text), from+len(text)
}

// neighbours returns the boundaries of characters on either side of the cursor.
func (p *plainEditor) neighbours() (before, after int) {
	for rest := p.text; rest != "" && after <= p.cursor; {
		if after < p.cursor {
			before = after
		}
		_, rest, _, _ = uniseg.FirstGraphemeClusterInString(rest, -1)
		after = len(p.text) - len(rest)
	}
	return before, after
}

func (p *plainEditor) press(key string) {
	before, after := p.neighbours()
	switch key {
	case "shift+left":
		p.cursor = before
	case "shift+right":
		p.cursor = after
	case "shift+end":
		p.cursor += strings.IndexByte(p.text[p.cursor:]+"\n", '\n')
	case "backspace", "delete":
		if p.cursor == p.anchor {
			p.anchor = map[string]int{"backspace": before, "delete": after}[key]
		}
		p.insert("")
	default:
		p.insert(key)
	}
}

var fragments = []string{
	"a", "{", "\n", "\t", "\x1b", "日本", family, "e\u0301", "\u202e", "/* ",
	strings.Repeat("long 語 ", 600), strings.Repeat("line\n", 900),
}

func drawText(t *rapid.T) string {
	return strings.Join(rapid.SliceOfN(rapid.SampledFrom(fragments), 0, 5).Draw(t, "text"), "")
}

func drawEditor(t *rapid.T, language Language) fixture {
	return open(t, Options{Language: language, SoftWrap: rapid.Bool().Draw(t, "wrap")}, drawText(t))
}

func TestEditingAgreesWithAPlainString(t *testing.T) {
	keys := []string{"shift+left", "shift+right", "shift+end", "backspace", "delete", "x", " ", "語"}
	seeded.Check(t, func(t *rapid.T) {
		f := drawEditor(t, Plain)
		original := f.Text()
		plain := plainEditor{text: original}
		for range 25 {
			switch rapid.IntRange(0, 5).Draw(t, "step") {
			case 0:
				f.MoveTo(rapid.IntRange(0, f.Len()).Draw(t, "offset"))
				plain.cursor, plain.anchor = f.Offset(), f.Offset()
			case 1:
				text := drawText(t)
				f.Update(screentest.Paste(text))
				plain.insert(text)
			default:
				key := rapid.SampledFrom(keys).Draw(t, "key")
				f.Update(screentest.Key(key))
				plain.press(key)
			}
			line, _ := f.Position()
			if f.Text() != plain.text || f.Offset() != plain.cursor || line != strings.Count(plain.text[:plain.cursor], "\n")+1 {
				t.Fatalf("at %d in %q, want %d in %q", f.Offset(), f.Text(), plain.cursor, plain.text)
			}
		}
		for range plain.past {
			if f.keys("ctrl+z"); !slices.Contains(plain.past, f.Text()) {
				t.Fatalf("undo made a text that never was: %q", f.Text())
			}
		}
		if f.Text() != original || f.Dirty() {
			t.Fatalf("undoing everything left %q", f.Text())
		}
		if f.keys(strings.Repeat("ctrl+y ", len(plain.past))); f.Text() != plain.text {
			t.Fatalf("redoing everything left %q", f.Text())
		}
	})
}

func TestAnyKeysLeaveAnExactScreenWithTheCursorOnIt(t *testing.T) {
	keys := []string{"a", "}", "語", "\u0301", "esc", "enter"}
	for _, action := range keymap.Default().In(keymap.Editor) {
		keys = append(keys, action.Keys[0])
	}
	seeded.Check(t, func(t *rapid.T) {
		f := drawEditor(t, Language(rapid.IntRange(0, int(JavaScript)).Draw(t, "language")))
		original := f.Text()
		const steps = 30
		for range steps {
			if rapid.IntRange(0, 9).Draw(t, "step") == 0 {
				f.SetSize(rapid.IntRange(1, 60).Draw(t, "width"), rapid.IntRange(1, 12).Draw(t, "height"))
			}
			f.keys(rapid.SampledFrom(keys).Draw(t, "key"))
			screen := f.screen()
			x, y := f.CursorCell()
			if f.width >= 16 && (x >= f.width || y >= f.textHeight() || f.OffsetAtCell(x, y) != f.glyphStart(f.cursor)) {
				t.Fatalf("the cursor is not at %d,%d of\n%s", x, y, screen)
			}
			if f.width >= 16 && !f.Capturing() && !strings.Contains(f.View(), "7m\x1b[38") {
				t.Fatalf("the cursor is not drawn on\n%s", screen)
			}
		}
		if f.keys("esc " + strings.Repeat("ctrl+z ", steps)); f.Text() != original {
			t.Fatalf("undoing everything left %q", f.Text())
		}
	})
}
