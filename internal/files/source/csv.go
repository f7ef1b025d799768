package source

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"corvid/api"
	"corvid/internal/files/csvtable"
	"corvid/internal/jsonstream"
)

var csvFormat = format{name: "CSV", read: readCSV}

// tableOptions checks what the request says about CSV.
func tableOptions(req api.ImportRequest) (csvtable.Options, error) {
	o := csvtable.Options{Delimiter: req.Delimiter, Decimal: req.Decimal, HeaderLine: req.HeaderLine, TextColumns: req.TextColumns, IDField: req.IDField}
	if o.Delimiter == `\t` || strings.EqualFold(o.Delimiter, "tab") {
		o.Delimiter = "\t"
	}
	switch {
	case utf8.RuneCountInString(o.Delimiter) > 1 || strings.ContainsAny(o.Delimiter, "\"\r\n"):
		return o, api.Errorf(api.ErrInvalid, "--delimiter takes the word tab or one character other than a quote, not %q", o.Delimiter)
	case o.Decimal != "" && o.Decimal != "." && o.Decimal != ",":
		return o, api.Errorf(api.ErrInvalid, `--decimal takes "." or ",", not %q`, o.Decimal)
	case o.HeaderLine < 0:
		return o, api.Errorf(api.ErrInvalid, "--header-line counts from 1, and cannot be %d", o.HeaderLine)
	}
	return o, nil
}

// hasExtension looks past that of the compression.
func hasExtension(name string, extensions ...string) bool {
	name = strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".zst")
	return slices.Contains(extensions, filepath.Ext(name))
}

// declaredCSV lets the name or a flag decide what the content cannot: a single column, or a
// header such as [Id],[Name].
func (f *File) declaredCSV() bool {
	if !hasExtension(f.req.Name, ".csv", ".tsv", ".tab") && f.req.Delimiter == "" && f.req.HeaderLine == 0 {
		return false
	}
	start := bytes.Join(bytes.Fields(f.head[:min(len(f.head), 64)]), nil)
	if bytes.HasPrefix(start, []byte(`{"`)) || bytes.HasPrefix(start, []byte(`[{`)) {
		return false
	}
	more, _ := jsonstream.New(bytes.NewReader(f.head)).More()
	return more
}

func readCSV(f *File, emit Emit) error {
	table, err := csvtable.Open(f.guessedText(), f.head, f.table)
	if err != nil {
		return err
	}
	defer func() { f.notes = append(f.notes, table.Notes()...) }()
	if table.Delimiter() == "\t" {
		f.format.name = "TSV"
	}
	for {
		row, err := table.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		at := api.Position{Line: row.Line}
		entry := badRow(at, row.Fault)
		if row.Fault == "" {
			entry = documentEntry(row.JSON, metadataOf(row.JSON), at)
			// Otherwise an export saved under another name would move its documents.
			if entry.ID != "" && entry.Collection == "" && f.req.Collection == "" {
				entry.Collection = api.CollectionOfID(entry.ID)
			}
		}
		if err := emit(entry); err != nil {
			return err
		}
	}
}
