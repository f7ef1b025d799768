package cli

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/term"

	"corvid/api"
	"corvid/internal/termtext"
)

var exportFormats = []string{string(api.ExportDump), string(api.ExportJSON), string(api.ExportJSONLines), string(api.ExportCSV)}

type compressor func(io.Writer) (io.WriteCloser, error)

var compressors = map[string]compressor{
	".gz":  func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	".zst": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1)) },
}

// exportFile is where an export goes, and in what form.
type exportFile struct {
	path   string
	format api.ExportFormat
	// compress is nil for none.
	compress compressor
}

// newExportFile goes by the name unless a format is given.
func newExportFile(path, format string) (exportFile, error) {
	suffix, plain := filepath.Ext(path), path
	f := exportFile{path: path, compress: compressors[strings.ToLower(suffix)]}
	if f.compress != nil {
		plain = strings.TrimSuffix(path, suffix)
	}
	named, _ := api.ExportFormatOf(plain)
	if path == standardStream {
		named = api.ExportJSONLines
	}
	switch f.format = cmp.Or(api.ExportFormat(format), named); {
	case f.format == "":
		return f, usageError("%q does not tell the format: end it in .ravendbdump, .json, .jsonl or .csv, or give --format", path)
	case !slices.Contains(exportFormats, string(f.format)):
		return f, usageError("%q is no export format: choose %s", format, strings.Join(exportFormats, ", "))
	case f.format == api.ExportDump && f.compress != nil:
		return f, usageError("a dump is compressed already: leave off %s", suffix)
	}
	return f, nil
}

func (f exportFile) name() string {
	if f.path == standardStream {
		return "stdout"
	}
	return filepath.Base(f.path)
}

func (f exportFile) write(c console, fill func(io.Writer) error) error {
	if f.path == standardStream {
		return f.encode(c.stdout, c.outTerminal, fill)
	}
	return fillFile(f.path, func(w io.Writer) error {
		file, isFile := w.(*os.File)
		return f.encode(w, isFile && term.IsTerminal(int(file.Fd())), fill)
	})
}

func (f exportFile) encode(w io.Writer, terminal bool, fill func(io.Writer) error) error {
	switch {
	case terminal && (f.format == api.ExportDump || f.compress != nil):
		return usageError("this export is binary, and not for a terminal: name a file, or redirect the output")
	case terminal:
		return fill(&terminalLines{w: w})
	case f.compress == nil:
		return fill(w)
	}
	packed, err := f.compress(w)
	if err != nil {
		return err
	}
	if err := fill(packed); err != nil {
		return err // closing would make the stream look complete
	}
	return packed.Close()
}

// terminalLines passes whole lines on, without anything that a terminal would obey.
type terminalLines struct {
	w       io.Writer
	pending []byte
}

func (t *terminalLines) Write(p []byte) (int, error) {
	t.pending = append(t.pending, p...)
	end := bytes.LastIndexByte(t.pending, '\n') + 1
	var safe strings.Builder
	for line := range strings.Lines(string(t.pending[:end])) {
		safe.WriteString(termtext.Safe(strings.TrimPrefix(strings.TrimRight(line, "\r\n"), "\uFEFF")) + "\n")
	}
	t.pending = slices.Delete(t.pending, 0, end)
	_, err := io.WriteString(t.w, safe.String())
	return len(p), err
}
