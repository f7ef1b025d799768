package api

import (
	"context"
	"io"
	"path/filepath"
	"strings"
)

// Exporter writes export files.
type Exporter interface {
	// Export writes the database, some collections or a query's rows, as of one moment.
	Export(ctx context.Context, w io.Writer, req ExportRequest) (ExportReport, error)
}

// ExportFormat is a kind of export file.
type ExportFormat string

// The formats. Only a dump carries attachments, history, identities and indexes.
const (
	ExportDump      ExportFormat = "ravendbdump"
	ExportJSON      ExportFormat = "json"
	ExportJSONLines ExportFormat = "jsonl"
	ExportCSV       ExportFormat = "csv"
)

// ExportFormatOf goes by a file's extension.
func ExportFormatOf(path string) (format ExportFormat, known bool) {
	format, known = map[string]ExportFormat{
		".ravendbdump": ExportDump, ".json": ExportJSON, ".jsonl": ExportJSONLines, ".ndjson": ExportJSONLines, ".csv": ExportCSV,
	}[strings.ToLower(filepath.Ext(path))]
	return format, known
}

// ExportRequest chooses by at most one of Collections, IDs and Query. With none it is the whole database.
type ExportRequest struct {
	Format ExportFormat
	// Collections must all exist.
	Collections []string
	// Filter and Sort apply, as in a listing, to the one collection given.
	Filter Filter
	Sort   Sort
	IDs    []string
	// Query must give whole documents for a dump.
	Query *QueryRequest
	// Parts, if set, says what a dump holds. Otherwise it has indexes and identities only if it is the whole database.
	Parts    DumpParts    `json:",omitempty"`
	Progress ProgressFunc `json:"-"`
}

// ExportReport counts what was written.
type ExportReport struct {
	// Documents counts rows, for a query.
	Documents                                                 int
	Attachments, Revisions, Identities, Indexes, Transformers int
	// Stale says that the query's index was.
	Stale    bool
	Warnings []Warning
}
