package raven

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"

	"corvid/api"
	"corvid/internal/files/intake"
	"corvid/internal/files/source"
	"corvid/internal/wire"
)

// typesOf leaves out the database's record, which would carry tasks such as replication to the other side.
func typesOf(parts api.DumpParts, whole, importing bool) *wire.Flags {
	var types wire.Flags
	add := func(wanted bool, names ...string) {
		if wanted {
			types = append(types, names...)
		}
	}
	whole = whole || len(parts) > 0
	add(parts.Has(api.DumpDocuments), "Documents", "CounterGroups", "TimeSeries")
	add(parts.Has(api.DumpAttachments), "Attachments")
	add(parts.Has(api.DumpRevisions) || parts.Has(api.DumpHistory), "RevisionDocuments")
	add(parts.Has(api.DumpDeletes) && importing, "Tombstones")
	add(parts.Has(api.DumpIndexes) && whole, "Indexes")
	add(parts.Has(api.DumpIdentities) && whole, "Identities", "CompareExchange")
	return &types
}

// passedOn is what Corvid's reader calls unsupported and [typesOf] asks RavenDB to take.
var passedOn = []string{"counters", "time series segments", "compare-exchange values"}

// tallyDump reads a dump to its end, which finds any damage.
func tallyDump(file *source.File, req api.ImportRequest, t *intake.Tally, progress func(documents int)) error {
	return file.Read(intake.OnlyChosen(req, func(entry source.Entry) error {
		switch entry.Kind {
		case source.Document:
			t.Collections[cmp.Or(entry.Collection, api.EmptyCollection)]++
			if t.Documents, t.Attachments = t.Documents+1, t.Attachments+len(entry.Attachments); t.Documents%progressStep == 0 {
				progress(t.Documents)
			}
		case source.Revision, source.DeleteRevision:
			t.Revisions++
		case source.Identity:
			t.Identities++
		case source.Index:
			t.Indexes++
		case source.Transformer:
			t.LeaveOut("transformers", 1)
		case source.BadRow:
			return &api.SyntaxError{Position: entry.At, Message: entry.What}
		case source.Unsupported:
			if !slices.Contains(passedOn, entry.What) {
				t.LeaveOut(entry.What, int(entry.Number))
			}
		default:
		}
		return nil
	}))
}

// smuggle reads the dump through before it sends any, since RavenDB could not take back half of a damaged one.
// The copy is gzip, because 5.4 reads no zstd.
func (m *importer) smuggle(file *source.File) error {
	spool, err := os.CreateTemp("", "corvid-import-")
	if err != nil {
		return err
	}
	defer func() { _, _ = spool.Close(), os.Remove(spool.Name()) }()
	packer, _ := gzip.NewWriterLevel(spool, gzip.BestSpeed) // the level is valid
	file.CopyTo(packer)
	read := intake.NewTally()
	if err := cmp.Or(tallyDump(file, m.req, &read, func(int) {}), packer.Close()); err != nil {
		return fmt.Errorf("%w; nothing was imported", err)
	} else if _, err := spool.Seek(0, io.SeekStart); err != nil {
		return err
	}
	next := get("/operations/next-operation-id")
	next.Writes = true // so that the node that takes writes is asked
	running, err := m.db.start(m.ctx, next)
	if err != nil {
		return err
	}
	request := write(http.MethodPost, "/smuggler/import", nil, "operationId", running.id)
	options := wire.SmugglerOptions{OperateOnTypes: typesOf(m.req.Parts, true, true), Collections: m.req.OnlyCollections, IncludeExpired: new(true)}
	sent := &progressReader{file: spool, documents: read.Documents, progress: m.req.Progress}
	request.Node = running.node
	request.Header, request.Content = multipart("form-data", []formPart{
		{`Content-Disposition: form-data; name="importOptions"`, bytes.NewReader(encode(options))},
		{`Content-Disposition: form-data; name="file"; filename="import.ravendbdump"`, sent},
	})
	var result wire.SmugglerResult
	if err = m.db.do(m.ctx, request); err == nil {
		result, err = await[wire.SmugglerResult](m.ctx, running, nil)
	}
	if err != nil {
		return fmt.Errorf("%w; the server may have stored a part of the dump", err)
	}
	m.Tally = read
	m.Indexes -= min(result.Indexes.ErroredCount, m.Indexes)
	m.LeaveOut("indexes that the server cannot use", result.Indexes.ErroredCount)
	m.LeaveOut("documents that the server refused", result.Documents.ErroredCount)
	m.Notes = append(m.Notes, "the counts are the file's: RavenDB does not say which documents it replaced")
	for _, message := range result.Messages {
		if strings.Contains(message, "ERROR") || strings.Contains(message, "WARNING") {
			m.Notes = append(m.Notes, message)
		}
	}
	m.req.Progress.Report(m.Documents, m.Documents)
	return nil
}

// progressReader tells how many documents the bytes read so far are about worth.
type progressReader struct {
	file      *os.File
	documents int
	progress  api.ProgressFunc
	read      int64
}

func (p *progressReader) Read(into []byte) (int, error) {
	n, err := p.file.Read(into)
	if info, statErr := p.file.Stat(); statErr == nil && n > 0 {
		p.read += int64(n)
		p.progress.Report(int(float64(p.documents)*float64(p.read)/float64(info.Size())), p.documents)
	}
	return n, err
}

// smuggle reads the server's dump as it goes by, to count it and to notice if it is cut off.
func (x *exporter) smuggle(ctx context.Context, w io.Writer) error {
	options := wire.SmugglerOptions{OperateOnTypes: typesOf(x.req.Parts, len(x.req.Collections) == 0, false), IncludeExpired: new(true), CompressionAlgorithm: "Gzip"}
	if !slices.Contains(x.req.Collections, api.AllDocuments) {
		options.Collections = x.req.Collections
	}
	reply, err := x.db.open(ctx, read(http.MethodPost, "/smuggler/export", options))
	if err != nil {
		return err
	}
	defer reply.Body.Close()
	passing := &copyingReader{from: reply.Body, to: w}
	file, err := source.Open(passing, api.ImportRequest{})
	seen := intake.NewTally()
	if err == nil {
		defer file.Close()
		err = tallyDump(file, api.ImportRequest{}, &seen, func(documents int) { x.req.Progress.Report(documents, x.total) })
	}
	if err == nil {
		_, err = io.Copy(io.Discard, passing)
	}
	x.report = api.ExportReport{Documents: seen.Documents, Attachments: seen.Attachments, Revisions: seen.Revisions, Identities: seen.Identities, Indexes: seen.Indexes}
	if passing.failure != nil || err == nil {
		return passing.failure
	}
	return api.Errorf(api.ErrDamaged, "the server's dump is not whole: %v", err)
}

// copyingReader keeps a failure of either side apart from what its reader makes of it.
type copyingReader struct {
	from    io.Reader
	to      io.Writer
	failure error
}

func (c *copyingReader) Read(p []byte) (int, error) {
	n, err := c.from.Read(p)
	if n > 0 {
		if _, writeErr := c.to.Write(p[:n]); writeErr != nil {
			err = writeErr
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		c.failure = cmp.Or(c.failure, err)
	}
	return n, err
}
