// Package csvtable reads CSV and TSV, as spreadsheets and people save them, as JSON objects.
//
// The start of the text settles the delimiter and the header, and the first rows each column's
// type. The rest is streamed. Whatever was guessed or left as text is told in [Table.Notes].
package csvtable

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"corvid/api"
	"corvid/internal/termtext"
)

const (
	sampleRows  = 10_000
	sampleBytes = 8 << 20
)

// Options overrule detection, as the fields of the same names in [api.ImportRequest] do.
type Options struct {
	Delimiter, Decimal string
	HeaderLine         int
	TextColumns        []string
	IDField            string
}

// Row has either JSON, which is valid until the next row, or the Fault that kept it from being read.
type Row struct {
	Line  int
	JSON  []byte
	Fault string
}

// Table is a file whose header has been read.
type Table struct {
	options  Options
	layout   layout
	splitter *splitter
	header   record
	// named is the number of cells up to the header's last name.
	named    int
	columns  []*column
	root     field
	decimals decimals
	// exported says that a program wrote the cells, so that their spaces are meant.
	exported bool
	notes    []string

	sample []record
	// sampleEnd is the error that ended the sample, to be returned in its turn.
	sampleEnd error
	line      int
	texts     []string
	object    []byte
}

// Open reads the header and a sample of text, which is UTF-8 and starts with head.
func Open(text io.Reader, head []byte, options Options) (*Table, error) {
	t := &Table{options: options, layout: detect(head, options)}
	t.splitter = newSplitter(text, t.layout.delimiter)
	if err := t.readHeader(); err != nil {
		return nil, err
	}
	t.nameColumns()
	values := t.readSample()
	t.findIDs(values[0])
	t.exported = t.columnNamed(idColumn) != nil
	return t, t.typeColumns(values)
}

func (t *Table) readHeader() error {
	err := t.splitter.skipTo(t.layout.headerLine)
	if err == nil {
		t.header, err = t.splitter.next()
	}
	problem := t.header.fault
	switch {
	case errors.Is(err, io.EOF):
		problem = "the file ends before it"
	case err != nil:
		return err
	case t.header.blank():
		problem = "the line is empty"
	case problem == "":
		problem = encodingFault(t.header)
	}
	if problem != "" {
		return api.Errorf(api.ErrInvalid, "line %d cannot be the header: %s; --header-line names the line that is", t.layout.headerLine, problem)
	}
	if t.named = t.header.width(); t.layout.titles > 0 {
		t.note("the header is taken to be line %d, and what is above it a title; --header-line names another", t.header.line)
	}
	return nil
}

// readSample returns each column's values that are not empty.
func (t *Table) readSample() [][]string {
	values := make([][]string, len(t.columns))
	for size := 0; len(t.sample) < sampleRows && size < sampleBytes; {
		var r record
		if r, t.sampleEnd = t.nextRecord(); t.sampleEnd != nil {
			break
		}
		t.sample = append(t.sample, r)
		size += cap(r.cells) * itemOverhead
		for i, c := range r.cells {
			size += len(c.text)
			if r.fault == "" && !c.blank() {
				values[i] = append(values[i], strings.TrimSpace(c.text))
			}
		}
	}
	return values
}

// nextRecord passes over empty rows and copies of the header, and checks the others.
func (t *Table) nextRecord() (record, error) {
	for {
		r, err := t.splitter.next()
		switch {
		case err != nil || r.fault != "":
		case r.blank():
			continue
		case t.named > 1 && slices.Equal(r.cells, t.header.cells):
			t.note("lines that repeat the header are passed over")
			continue
		case len(r.cells) < t.named || r.width() > len(t.columns):
			r.fault = fmt.Sprintf("the row has %s, but the header on line %d has %d", termtext.Plural(len(r.cells), "cell"), t.header.line, t.named)
			if len(r.cells) > t.named {
				r.fault += fmt.Sprintf("; a value with %q in it needs quotes", t.layout.delimiter)
			}
		default:
			r.fault = encodingFault(r)
		}
		return r, err
	}
}

func encodingFault(r record) string {
	for i, c := range r.cells {
		if !utf8.ValidString(c.text) {
			return fmt.Sprintf("cell %d, %.30q, is not valid UTF-8; --encoding names the file's encoding", i+1, c.text)
		}
	}
	return ""
}

// Next returns io.EOF after the last row.
func (t *Table) Next() (Row, error) {
	var r record
	err := t.sampleEnd
	if len(t.sample) > 0 {
		r, t.sample[0], t.sample, err = t.sample[0], record{}, t.sample[1:], nil
	} else if err == nil {
		r, err = t.nextRecord()
	}
	if err != nil || r.fault != "" {
		return Row{Line: r.line, Fault: r.fault}, err
	}
	t.line, t.texts = r.line, t.texts[:0]
	for _, c := range t.columns {
		t.texts = append(t.texts, t.textOf(r, c))
	}
	t.object = t.appendObject(t.object[:0], &t.root, t.texts)
	return Row{Line: r.line, JSON: t.object}, nil
}

func (t *Table) textOf(r record, c *column) string {
	if c.index >= len(r.cells) {
		return ""
	}
	value := r.cells[c.index]
	if c.kind == textKind && (value.quoted || t.exported) {
		return value.text
	}
	return strings.TrimSpace(value.text)
}

// Delimiter is the one that was given or detected.
func (t *Table) Delimiter() string { return t.layout.delimiter }

// maxNotes keeps a very wide table from filling a screen.
const maxNotes = 20

func (t *Table) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); len(t.notes) < maxNotes && !slices.Contains(t.notes, note) {
		t.notes = append(t.notes, note)
	}
}

var totalLabel = regexp.MustCompile(`(?i)\A(grand )?(totals?|sum):?\z`)

// Notes tells of the guesses made in the rows read so far.
func (t *Table) Notes() []string {
	notes := slices.Clone(t.notes)
	if len(t.texts) > 0 && totalLabel.MatchString(t.texts[0]) {
		notes = append(notes, fmt.Sprintf("line %d looks like a row of totals, and is stored like any other", t.line))
	}
	for _, c := range t.columns {
		if c.misfits > 0 {
			notes = append(notes, fmt.Sprintf("the column %.60q has %s unlike its first rows, from line %d, kept as text; --text %.60q makes it all text",
				c.name, termtext.Plural(c.misfits, "value"), c.firstMisfit, c.name))
		}
	}
	return notes
}
