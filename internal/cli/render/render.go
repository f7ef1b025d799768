// Package render prints rows of JSON as a table, JSON Lines, JSON or CSV.
package render

import (
	"bufio"
	"encoding/csv"
	"errors"
	"io"
	"slices"

	"corvid/internal/jsondoc"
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

// printer prints a list. Rows are compact JSON, valid only during the call.
type printer interface {
	row(row []byte) error
	// end prints what was held back. Unless the list is complete it must not look so.
	end(complete bool) error
}

// List prints the rows that produce passes to row, and returns the first error of either side.
func (o Output) List(produce func(row func([]byte) error) error) error {
	w := bufio.NewWriterSize(o.Writer, 64<<10)
	var p printer
	switch o.Format {
	case Table:
		p = &tablePrinter{w: w, width: o.Width}
	case CSV:
		p = &csvPrinter{w: w, terminal: o.Terminal}
	default:
		p = &jsonPrinter{w: w, terminal: o.Terminal, array: o.Format == JSON}
	}
	err := produce(p.row)
	endErr := p.end(err == nil)
	if flushErr := w.Flush(); endErr == nil {
		endErr = flushErr
	}
	if err != nil {
		return err
	}
	return endErr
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
		return csv.NewWriter(o.Writer).WriteAll([][]string{{csvCell(value, o.Terminal)}})
	default:
		text = append(appendJSON(nil, value, o.Terminal, o.Format == JSON), '\n')
	}
	_, err := o.Writer.Write(text)
	return err
}
