package jsondoc

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"
	"testing"
)

const delicate = `{"z":9007199254740993,"a":1.10,"m":1e3,"t":"a\tb\u001b[31m\/👩‍👩‍👧","\u0041":-0.0,"e":[[],{}]}`

var accepted = []struct{ name, in, want string }{
	{"strict text is untouched", delicate, delicate},
	{"white space", " {\r\n\t\"a\" : [ 1 , 2 ] }\n", `{"a":[1,2]}`},
	{"byte order mark", "\xEF\xBB\xBF{}", `{}`},
	{"unquoted keys", `{ Name: 1, @metadata: {Raven-Clr-Type: 2}, größe: 3 }`, `{"Name":1,"@metadata":{"Raven-Clr-Type":2},"größe":3}`},
	{"single quotes", `{'a': 'it\'s "x"', "b": "it's"}`, `{"a":"it's \"x\"","b":"it's"}`},
	{"trailing commas", "{a:[1,2,],b:{c:1 , },\n}", `{"a":[1,2],"b":{"c":1}}`},
	{"comments", "{ // one\n a: 1, /* two */ b: '//' }", `{"a":1,"b":"//"}`},
	{"raw controls", "\"a\tb\x1b\"", `"a\tb\u001b"`},
}

func TestNormalize(t *testing.T) {
	for _, c := range accepted {
		got, err := Normalize([]byte(c.in))
		if err != nil || string(got) != c.want {
			t.Errorf("%s: got %s, %v; want %s", c.name, got, err, c.want)
		}
	}
}

func TestNormalizeNamesCauseAndPlace(t *testing.T) {
	for _, c := range []struct {
		in      string
		offset  int
		message string
	}{
		{``, 0, "expected a value"},
		{`{"a":1 "b":2}`, 7, "expected ',' or '}'"},
		{`{"a" 1}`, 5, "expected ':'"},
		{`[1,,2]`, 3, "expected a value"},
		{`{a: Bob}`, 4, "needs quotes"},
		{`{a: NaN}`, 4, "NaN"},
		{`{a: 007}`, 4, "cannot start with 0"},
		{`{a: 1.}`, 6, "a digit"},
		{"{a: \"x\n}", 4, "not closed on its line"},
		{`"C:\dir"`, 3, "unknown escape"},
		{"\"caf\xE9 x\"", 4, "UTF-8"},
		{`{} {}`, 3, "the end of the text"},
		{strings.Repeat("[", 257), 256, "limit of 256"},
	} {
		_, err := Normalize([]byte(c.in))
		var fault *Error
		if !errors.As(err, &fault) || fault.Offset != c.offset || !strings.Contains(fault.Message, c.message) {
			t.Errorf("%q: got %v; want %q at byte %d", c.in, err, c.message, c.offset)
		}
	}
}

func TestScanAsksForMoreAtEveryCut(t *testing.T) {
	text := "{ größe: true, /* c */ 'b': [null, -1.5e+3, \"é\\u00e9\n\"], // d\n }"
	for cut := range len(text) {
		_, _, err := Scan(nil, []byte(text[:cut]), Exported)
		var fault *Error
		if !errors.As(err, &fault) || !fault.Truncated {
			t.Errorf("%q: got %v; want a truncation", text[:cut], err)
		}
	}
	out, used, err := Scan([]byte("x"), []byte(text+" \x00raw"), Exported)
	if want := `x{"größe":true,"b":[null,-1.5e+3,"é\u00e9\n"]}`; err != nil || used != len(text) || string(out) != want {
		t.Errorf("got %s, %d, %v", out, used, err)
	}
}

func TestGet(t *testing.T) {
	doc := []byte(`{"s":"}\",","o":{"k":[1,{"k":2}],"n":null},"\u0041":1,"k":3,"k":4,"":5}`)
	for path, want := range map[string]string{
		"s": `"}\","`, "o.k": `[1,{"k":2}]`, "o.n": "null", "A": "1", "k": "3", "": "5",
		"o.A": "", "s.k": "", "missing": "",
	} {
		if got := Get(doc, strings.Split(path, ".")...); string(got) != want {
			t.Errorf("%q: got %s, want %s", path, got, want)
		}
	}
}

func FuzzNormalize(f *testing.F) {
	for _, c := range accepted {
		f.Add([]byte(c.in))
	}
	f.Add([]byte(`"\ud83d\ude00\ud83d\b\f"`))
	f.Fuzz(func(t *testing.T, in []byte) {
		// The readers must survive bytes that were never checked.
		Len(in)
		Get(in, "a", "b")
		Text(in)

		out, err := Normalize(in)
		if err != nil {
			return
		}
		var compact bytes.Buffer
		if json.Compact(&compact, in) == nil && !bytes.Equal(compact.Bytes(), out) {
			t.Fatalf("strict input %q became %q", in, out)
		}
		if again, err := Normalize(Indent(out)); !json.Valid(out) || err != nil || !bytes.Equal(again, out) {
			t.Fatalf("%q gave %q, then %q, %v", in, out, again, err)
		}
		var text string
		if KindOf(out) == String && json.Unmarshal(out, &text) == nil {
			if Text(out) != text || Text(AppendString(nil, text)) != text {
				t.Fatalf("%s read as %q, want %q", out, Text(out), text)
			}
		}
	})
}
