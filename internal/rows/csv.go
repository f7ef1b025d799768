package rows

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"

	"corvid/internal/jsondoc"
)

// SpillBytes is how much of a CSV's rows is kept in memory. The rest waits in a temporary file.
const SpillBytes = 4 << 20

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
	held    bytes.Buffer
	spill   *os.File
}

func (p *csvPrinter) Row(row []byte) (err error) {
	p.columns.Learn(row, true)
	p.held.Write(row)
	p.held.WriteByte('\n')
	if p.held.Len() < SpillBytes {
		return nil
	}
	if p.spill == nil {
		if p.spill, err = os.CreateTemp("", "corvid-rows-*"); err != nil {
			return err
		}
	}
	_, err = p.held.WriteTo(p.spill)
	return err
}

func (p *csvPrinter) End(complete bool) (err error) {
	var rows io.Reader = &p.held
	if p.spill != nil {
		defer func() { err = errors.Join(err, p.spill.Close(), os.Remove(p.spill.Name())) }()
		if _, err := p.spill.Seek(0, io.SeekStart); err != nil {
			return err
		}
		rows = io.MultiReader(p.spill, rows)
	}
	if !complete || p.columns.Len() == 0 {
		return nil
	}
	return p.print(bufio.NewReaderSize(rows, 64<<10))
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

func (p *csvPrinter) print(rows *bufio.Reader) error {
	for line := p.header(); ; {
		if _, err := p.w.Write(line); err != nil {
			return err
		}
		row, err := rows.ReadBytes('\n')
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		line = p.AppendLine(line[:0], p.columns.Values(row[:len(row)-1], true))
	}
}
