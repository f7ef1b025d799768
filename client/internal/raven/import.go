package raven

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/files/intake"
	"corvid/internal/files/source"
)

// A batch of an import is one request and one transaction.
const (
	importBatchDocuments = 1000
	importBatchBytes     = 4 << 20
)

// Import hands a dump to the server, and sends what any other file holds in batches.
func (d *database) Import(ctx context.Context, r io.Reader, req api.ImportRequest) (api.ImportReport, error) {
	file, err := intake.Open(ctx, r, req)
	if err != nil {
		return api.ImportReport{}, err
	}
	defer file.Close()
	if req.Preview > 0 {
		return intake.Preview(file, req)
	}
	m := &importer{ctx: ctx, db: d, req: req, naming: intake.NewNaming(req, file.NamesCollections()), Tally: intake.NewTally()}
	if file.IsSmugglerDump() {
		err = m.smuggle(file)
	} else if err = m.sendEntries(file); err != nil && !errors.Is(err, api.ErrOutcomeUnknown) {
		err = fmt.Errorf("%w; %s", err, intake.ProgressInWords(m.ImportReport))
	}
	m.Format, m.Notes = file.Format(), append(file.Notes(), m.Notes...)
	return m.ImportReport, err
}

type importer struct {
	ctx    context.Context
	db     *database
	req    api.ImportRequest
	naming intake.Naming
	intake.Tally

	// pending is the next batch, and size its bytes.
	pending []importedRow
	size    int
	indexes []api.IndexDefinition
}

type importedRow struct {
	draft.Draft
	at       api.Position
	contents []io.Reader
}

// sendEntries stores every whole entry before the first fault.
func (m *importer) sendEntries(file *source.File) error {
	readErr := file.Read(intake.OnlyChosen(m.req, m.take))
	if err := cmp.Or(m.flush(), readErr); err != nil {
		m.LeaveOut("indexes", len(m.indexes))
		return err
	}
	for _, index := range m.indexes {
		if err := m.db.PutIndex(m.ctx, index); errors.Is(err, api.ErrInvalid) {
			m.LeaveOut(fmt.Sprintf("indexes refused (%.60q: %v)", index.Name, err), 1)
		} else if err != nil {
			return fmt.Errorf("define %s: %w", index.Name, err)
		} else {
			m.Indexes++
		}
	}
	return nil
}

func (m *importer) take(entry source.Entry) (err error) {
	switch entry.Kind {
	case source.Document, source.Attached:
		return m.document(entry)
	case source.BadRow:
		return m.bad(entry.At, entry.What)
	case source.Tombstone:
		if err = m.flush(); err == nil {
			err = m.bury(entry)
		}
	case source.Identity:
		if _, err = m.db.SeedIdentity(m.ctx, strings.TrimSuffix(entry.ID, "|"), entry.Number, false); err == nil {
			m.Identities++
		}
	case source.Index:
		m.indexes = append(m.indexes, *entry.Index)
	case source.Transformer:
		m.LeaveOut("transformers", 1)
	case source.Revision, source.DeleteRevision:
		m.LeaveOut("revisions", 1)
	case source.Content, source.AttachmentTombstone:
		m.LeaveOut("attachments outside their documents", 1)
	case source.Unsupported:
		m.LeaveOut(entry.What, int(entry.Number))
	}
	return err
}

func (m *importer) bad(at api.Position, why string) error {
	row := api.RowError{Position: at, Message: why}
	if !m.req.SkipBadRows {
		return &row
	}
	m.Skip(1, row)
	return nil
}

func (m *importer) bury(entry source.Entry) error {
	doc, err := m.db.Get(m.ctx, entry.ID)
	if err == nil && (entry.Collection == "" || strings.EqualFold(entry.Collection, doc.Collection)) {
		if _, err = m.db.Delete(m.ctx, api.Delete{ID: doc.ID}); err == nil {
			m.Deleted++
		}
	}
	if isAbsent(err) {
		return nil
	}
	return err
}

func (m *importer) document(entry source.Entry) error {
	entry.JSON = bytes.Clone(entry.JSON)
	parts, err := m.naming.Draft(entry)
	if err != nil {
		return m.bad(entry.At, err.Error())
	}
	m.pending, m.size = append(m.pending, importedRow{parts, entry.At, entry.Contents}), m.size+len(entry.JSON)
	// Contents last only until the next entry.
	if len(m.pending) >= importBatchDocuments || m.size >= importBatchBytes || len(entry.Contents) > 0 {
		return m.flush()
	}
	return nil
}

func (m *importer) flush() error {
	rows := m.pending
	m.pending, m.size = nil, 0
	return m.store(rows)
}

// store halves a batch that the server refuses until it has the row at fault.
func (m *importer) store(rows []importedRow) error {
	if len(rows) == 0 {
		return nil
	}
	err := m.commit(rows)
	switch half := len(rows) / 2; {
	case !errors.Is(err, api.ErrInvalid) || len(rows[len(rows)-1].contents) > 0:
		return err
	case half == 0:
		return m.bad(rows[0].at, err.Error())
	default:
		if err := m.store(rows[:half]); err != nil {
			return err
		}
		return m.store(rows[half:])
	}
}

func (m *importer) commit(rows []importedRow) error {
	var ids []string
	for _, row := range rows {
		if !isGenerated(row.ID) {
			ids = append(ids, row.ID)
		}
	}
	known, err := m.db.loadForWriting(m.ctx, ids, false)
	if err != nil {
		return err
	}
	p, counts := &plan{known: known}, api.ImportReport{}
	for _, row := range rows {
		if err := p.importRow(row, &counts); err != nil {
			return err
		}
	}
	if _, err := m.db.carryOut(m.ctx, p); err != nil {
		return err
	}
	m.Documents, m.Replaced, m.Unchanged, m.Attachments = m.Documents+len(rows), m.Replaced+counts.Replaced, m.Unchanged+counts.Unchanged, m.Attachments+counts.Attachments
	for _, row := range rows {
		m.Collections[row.Collection]++
		m.LeaveOut("attachments without content", len(row.Attachments)-len(row.contents))
	}
	m.req.Progress.Report(m.Documents, 0)
	return nil
}

// importRow is a put that may change the collection.
func (p *plan) importRow(row importedRow, counts *api.ImportReport) error {
	old, before := p.about(row.ID), len(p.commands)
	if old.Existed && !strings.EqualFold(old.Collection, row.Collection) {
		_ = p.add(api.Delete{ID: row.ID}) // planning a delete cannot fail
	}
	err := p.put(row.Draft, api.Put{SkipUnchanged: true})
	for i, content := range row.contents {
		put := api.AttachmentPut{ID: row.ID, Name: row.Attachments[i].Name, ContentType: row.Attachments[i].ContentType}
		err = cmp.Or(err, p.upload(api.AttachmentUpload{AttachmentPut: put, Content: content}))
	}
	if counts.Attachments += len(row.contents); len(p.commands) == before {
		counts.Unchanged++
	} else if old.Existed {
		counts.Replaced++
	}
	return err
}
