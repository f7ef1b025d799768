package render

import (
	"encoding/json"
	"errors"
	"os"
	"strings"
	"testing"

	"corvid/internal/rows"
	"corvid/internal/termtext"
)

func list(t *testing.T, o Output, rows ...string) string {
	t.Helper()
	var text strings.Builder
	o.Writer = &text
	err := o.List(func(row func([]byte) error) error {
		for _, r := range rows {
			if err := row([]byte(r)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

const hostile = `{"Na\u001bme":"a\u001b[2J` + "\u009b\u202e\x7f" + `\tb","N":1.10}`

func TestLists(t *testing.T) {
	for name, scenario := range map[string]struct {
		format Format
		rows   []string
		want   string
	}{
		"piped lines are exact": {JSONLines, []string{hostile, "1e3"}, hostile + "\n1e3\n"},
		"piped JSON is exact":   {JSON, []string{hostile, "1e3"}, "[\n" + hostile + ",\n1e3\n]\n"},
		"no rows as JSON":       {JSON, nil, "[]\n"},
		"no rows as a table":    {Table, nil, ""},
		"table": {
			Table, []string{`{"City":"京都","N":5,"@metadata":{"@id":"a/1"}}`, `{"N":120,"Tags":[1]}`},
			"Id   City    N  Tags\na/1  京都    5\n           120  [1]\n",
		},
		"CSV has every column": {
			CSV, []string{`{"A":1,"To":{"City":"x,y"}}`, `{"B":null,"L":[1,2],"@metadata":{"@id":"a/1"}}`},
			"Id,A,To.City,B,L\n,1,\"x,y\",,\na/1,,,,\"[1,2]\"\n",
		},
		"CSV guards formulas": {
			CSV, []string{`{"=h":"=1+1","b":"-5","c":-5,"d":"@x","e":"\tx","f":"+x","g":"\nx"}`},
			"'=h,b,c,d,e,f,g\n'=1+1,'-5,-5,'@x,\"'\tx\",'+x,\"'\nx\"\n",
		},
		"CSV keeps both ids":   {CSV, []string{`{"Id":7,"@metadata":{"@id":"a/1"}}`}, "'@id,Id\na/1,7\n"},
		"CSV keeps empty rows": {CSV, []string{`"a"`, "null"}, "Value\na\n\"\"\n"},
	} {
		if got := list(t, Output{Format: scenario.format}, scenario.rows...); got != scenario.want {
			t.Errorf("%s:\ngot  %q\nwant %q", name, got, scenario.want)
		}
	}
}

func TestNoControlCharacterReachesATerminal(t *testing.T) {
	for _, format := range Formats {
		var one strings.Builder
		o := Output{Writer: &one, Format: Format(format), Terminal: true, Width: 80}
		if err := o.One([]byte(hostile)); err != nil {
			t.Fatal(err)
		}
		if got := one.String() + list(t, o, hostile); strings.ContainsAny(got, "\x1b\u009b\u202e\x7f\t") || !strings.Contains(got, "1.10") {
			t.Errorf("%s: %q", format, got)
		}
	}
}

func TestJSONOnATerminalMeansTheSame(t *testing.T) {
	for _, text := range []string{"a\u009b\u202e\x7f", "\u0301 leading mark", "\u200d", "👩‍👩‍👧", "\n\u0301", "\u0600", "a" + strings.Repeat("\u0301", 200)} {
		stored, _ := json.Marshal([]string{text})
		var got []string
		shown := list(t, Output{Format: JSONLines, Terminal: true}, string(stored))
		if err := json.Unmarshal([]byte(shown), &got); err != nil || got[0] != text {
			t.Errorf("%q is shown as %q: %v", text, shown, err)
		}
	}
}

func TestTableFitsEveryWidth(t *testing.T) {
	row := `{"Name":"` + strings.Repeat("長", 60) + `","Price":1234567.89,"Lines":[{"a":1},{"a":2},{"a":3}],"@metadata":{"@id":"orders/0000000000000000001-A"}}`
	for width := 1; width < 200; width++ {
		got := list(t, Output{Format: Table, Width: width}, row) + string(fieldTable([]byte(row), max(width, 2)))
		for line := range strings.Lines(got) {
			if termtext.Width(strings.TrimSuffix(line, "\n")) > max(width, 2) {
				t.Fatalf("width %d: %q", width, line)
			}
		}
	}
	if got := list(t, Output{Format: Table, Width: 66}, row); !strings.Contains(got, "orders/0000000000000000001-A") || !strings.Contains(got, "1 more column") {
		t.Errorf("got\n%s", got)
	}
}

func TestLateColumns(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	row := `{"A":"` + strings.Repeat("x", 1000) + `"}`
	const pastMemory = 2 * rows.SpillBytes
	rows := append(strings.Fields(strings.Repeat(row+" ", pastMemory/len(row))), `{"Late":1}`)
	if got := list(t, Output{Format: CSV}, rows...); !strings.HasPrefix(got, "A,Late\n") || !strings.HasSuffix(got, "\n,1\n") || strings.Count(got, "\n") != len(rows)+1 {
		t.Errorf("the CSV starts with %.20q and has %d lines", got, strings.Count(got, "\n"))
	}
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
	if got := list(t, Output{Format: Table, Width: 80}, rows...); !strings.Contains(got, "1 more column") {
		t.Error("the table does not own up to the column that it lacks")
	}
}

func TestFailedListDoesNotLookComplete(t *testing.T) {
	var text strings.Builder
	failure := errors.New("failure")
	err := Output{Writer: &text, Format: JSON}.List(func(row func([]byte) error) error { return errors.Join(row([]byte("1")), failure) })
	if !errors.Is(err, failure) || json.Valid([]byte(text.String())) {
		t.Errorf("got %q, %v", text.String(), err)
	}
}
