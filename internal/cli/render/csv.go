package render

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"strings"

	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
)

// spillBytes is how much of a CSV's rows is kept in memory. The rest waits in a temporary file.
const spillBytes = 4 << 20

// csvPrinter holds every row back, since the last may add a column.
type csvPrinter struct {
	w        *bufio.Writer
	terminal bool
	columns  columns
	held     bytes.Buffer
	spill    *os.File
}

func (p *csvPrinter) row(row []byte) (err error) {
	p.columns.learn(row, true)
	p.held.Write(row)
	p.held.WriteByte('\n')
	if p.held.Len() < spillBytes {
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

func (p *csvPrinter) end(complete bool) (err error) {
	var rows io.Reader = &p.held
	if p.spill != nil {
		defer func() { err = errors.Join(err, p.spill.Close(), os.Remove(p.spill.Name())) }()
		if _, err := p.spill.Seek(0, io.SeekStart); err != nil {
			return err
		}
		rows = io.MultiReader(p.spill, rows)
	}
	if !complete || len(p.columns.keys) == 0 {
		return nil
	}
	return p.print(bufio.NewReaderSize(rows, 64<<10))
}

func (p *csvPrinter) print(rows *bufio.Reader) error {
	w, record := csv.NewWriter(p.w), make([]string, len(p.columns.keys))
	for i := range record {
		record[i] = csvText(p.columns.title(i), p.terminal)
	}
	for {
		if len(record) == 1 && record[0] == "" {
			// Readers would skip an empty line.
			w.Flush()
			if _, err := p.w.WriteString("\"\"\n"); err != nil {
				return err
			}
		} else if err := w.Write(record); err != nil {
			return err
		}
		line, err := rows.ReadBytes('\n')
		if err == io.EOF {
			w.Flush()
			return w.Error()
		} else if err != nil {
			return err
		}
		for i, value := range p.columns.values(line[:len(line)-1], true) {
			record[i] = csvCell(value, p.terminal)
		}
	}
}

func csvCell(value []byte, terminal bool) string {
	switch jsondoc.KindOf(value) {
	case jsondoc.Missing, jsondoc.Null:
		return ""
	case jsondoc.Number:
		return string(value)
	default:
		return csvText(plainText(value), terminal)
	}
}

// csvText keeps a spreadsheet from running text as a formula.
func csvText(text string, terminal bool) string {
	if text != "" && strings.IndexByte("=+-@\t\r", text[0]) >= 0 {
		text = "'" + text
	}
	if terminal {
		return termtext.Safe(text)
	}
	return text
}
