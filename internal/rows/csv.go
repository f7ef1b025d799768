package rows

import (
	"bufio"
	"errors"

	"corvid/internal/jsondoc"
)

// CSV is a header with the flattened fields of all rows, and a line for each row.
type CSV struct {
	// Spreadsheet adds a byte order mark, ends lines with CRLF, and protects the digits that a
	// spreadsheet would drop.
	Spreadsheet bool
	// Clean, if set, has the last word on each cell's text.
	Clean func(string) string
}

// Printer starts a list.
func (c CSV) Printer(w *bufio.Writer) Printer { return &csvPrinter{CSV: c, w: w} }

// csvPrinter holds every row back, since the last may add a column.
type csvPrinter struct {
	CSV
	w       *bufio.Writer
	columns Columns
	held    Spool
}

func (p *csvPrinter) Row(row []byte) error {
	p.columns.Learn(row, true)
	return p.held.Add(row)
}

func (p *csvPrinter) End(complete bool) (err error) {
	defer func() { err = errors.Join(err, p.held.Close()) }()
	if !complete || p.columns.Len() == 0 {
		return nil
	}
	line := p.header()
	if _, err := p.w.Write(line); err != nil {
		return err
	}
	return p.held.Each(func(row []byte) error {
		line = p.AppendLine(line[:0], p.columns.Values(row, true))
		_, err := p.w.Write(line)
		return err
	})
}

func (p *csvPrinter) header() (line []byte) {
	if p.Spreadsheet {
		line = []byte("\uFEFF")
	}
	titles := make([][]byte, p.columns.Len())
	for i := range titles {
		titles[i] = jsondoc.AppendString(nil, p.columns.Title(i))
	}
	return p.AppendLine(line, titles)
}
