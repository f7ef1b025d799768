// Package render prints rows of JSON as a table, JSON Lines, JSON or CSV.
package render

import (
	"bufio"
	"errors"
	"io"
	"slices"

	"corvid/internal/jsondoc"
	"corvid/internal/rows"
	"corvid/internal/termtext"
)

// Format is a way to print rows. It can be the value of a command-line flag.
type Format string

// The formats.
const (
	Table     Format = "table"
	JSONLines Format = "jsonl"
	JSON      Format = "json"
	CSV       Format = "csv"
)

// Formats lists the formats by name.
var Formats = []string{string(Table), string(JSONLines), string(JSON), string(CSV)}

func (f *Format) String() string { return string(*f) }

// Type names the flag's value in help texts.
func (*Format) Type() string { return "FORMAT" }

// Set takes a format's name.
func (f *Format) Set(name string) error {
	if !slices.Contains(Formats, name) {
		return errors.New("choose table, jsonl, json or csv")
	}
	*f = Format(name)
	return nil
}

// Output is where and how to print.
type Output struct {
	Writer io.Writer
	Format Format
	// Terminal says that stored control characters must not reach Writer. In a table they never do.
	Terminal bool
	// Width bounds a table's lines. Zero means no bound.
	Width int
}

// List prints the rows that produce passes to row, and returns the first error of either side.
func (o Output) List(produce func(row func([]byte) error) error) error {
	return rows.Write(o.Writer, o.printer, produce)
}

func (o Output) printer(w *bufio.Writer) rows.Printer {
	switch o.Format {
	case Table:
		return &tablePrinter{w: w, width: o.Width}
	case CSV:
		return o.csv().Printer(w)
	default:
		array := o.Format == JSON
		spell := func(dst, row []byte) []byte { return appendJSON(dst, row, o.Terminal, array) }
		return rows.JSON{Array: array, Append: spell}.Printer(w)
	}
}

func (o Output) csv() rows.CSV {
	if o.Terminal {
		return rows.CSV{Clean: termtext.Safe}
	}
	return rows.CSV{}
}

// One prints an answer that is not a list: an object, or a bare value such as a count.
func (o Output) One(value []byte) error {
	var text []byte
	switch {
	case o.Format == Table:
		text = fieldTable(value, o.Width)
	case o.Format == CSV && jsondoc.KindOf(value) == jsondoc.Object:
		return o.List(func(row func([]byte) error) error { return row(value) })
	case o.Format == CSV:
		text = o.csv().AppendLine(nil, [][]byte{value})
	default:
		text = append(appendJSON(nil, value, o.Terminal, o.Format == JSON), '\n')
	}
	_, err := o.Writer.Write(text)
	return err
}
