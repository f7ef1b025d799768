package csvtable_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"testing"
	"unicode/utf8"

	"corvid/api"
	"corvid/internal/files/csvtable"
)

// FuzzTable checks that any text gives valid objects or named faults, on rising lines.
func FuzzTable(f *testing.F) {
	for _, seed := range []string{
		"Id,A.B,A\na/1,\"x\"\"\r\",[1]\n", "sep=;\nT\n\nA;;A\r1.234,5;(2,5);'=x\r\"open", "A\tB\n\"a\" b\t1e+5\n1 234\t\xE9", "@id,@metadata\n=\"1\",{}",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		table, err := csvtable.Open(bytes.NewReader(text), text, csvtable.Options{})
		if err != nil {
			if !errors.Is(err, api.ErrInvalid) {
				t.Fatal(err)
			}
			return
		}
		for line := 0; ; {
			row, err := table.Next()
			if errors.Is(err, io.EOF) {
				return
			}
			if err != nil || row.Line <= line || row.Fault == "" && (!json.Valid(row.JSON) || !utf8.Valid(row.JSON)) {
				t.Fatalf("after line %d: %d %s, %v", line, row.Line, row.JSON, err)
			}
			line = row.Line
		}
	})
}
