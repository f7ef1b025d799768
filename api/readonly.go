package api

import (
	"context"
	"io"
)

// ReadOnly wraps a backend so that every write fails with [ErrReadOnly].
func ReadOnly(backend Backend) Backend { return readOnlyBackend{backend} }

var errReadOnlyMode = Errorf(ErrReadOnly, "nothing can be changed in read-only mode")

// The wrappers embed only the capabilities that cannot write, so that a method added to the
// contract does not compile until someone decides here which kind it is.

type readOnlyBackend struct{ inner Backend }

func (b readOnlyBackend) Info() BackendInfo {
	info := b.inner.Info()
	info.ReadOnly = true
	return info
}

func (b readOnlyBackend) Databases(ctx context.Context) ([]string, error) {
	return b.inner.Databases(ctx)
}

func (b readOnlyBackend) Database(ctx context.Context, name string) (Database, error) {
	db, err := b.inner.Database(ctx, name)
	if err != nil {
		return nil, err
	}
	return readOnlyDatabase{Reader: db, Lister: db, Querier: db, Assistant: db, Exporter: db, Watcher: db, Statistician: db, Checker: db, inner: db}, nil
}

func (b readOnlyBackend) Log(ctx context.Context, after uint64) ([]LogLine, error) {
	return b.inner.Log(ctx, after)
}

func (readOnlyBackend) CreateDatabase(context.Context, string) error { return errReadOnlyMode }
func (readOnlyBackend) DeleteDatabase(context.Context, string) error { return errReadOnlyMode }
func (b readOnlyBackend) Close() error                               { return b.inner.Close() }

type readOnlyDatabase struct {
	Reader
	Lister
	Querier
	Assistant
	Exporter
	Watcher
	Statistician
	Checker
	inner Database
}

func (d readOnlyDatabase) Name() string { return d.inner.Name() }

func (d readOnlyDatabase) OpenAttachment(ctx context.Context, id, name string) (Attachment, io.ReadCloser, error) {
	return d.inner.OpenAttachment(ctx, id, name)
}

func (d readOnlyDatabase) OpenAttachmentAt(ctx context.Context, id, name string, etag Etag) (Attachment, io.ReadCloser, error) {
	return d.inner.OpenAttachmentAt(ctx, id, name, etag)
}

func (d readOnlyDatabase) History(ctx context.Context, id string) ([]Version, error) {
	return d.inner.History(ctx, id)
}

func (d readOnlyDatabase) GetVersion(ctx context.Context, id string, etag Etag) (Document, error) {
	return d.inner.GetVersion(ctx, id, etag)
}

func (d readOnlyDatabase) Retention(ctx context.Context) (Retention, error) {
	return d.inner.Retention(ctx)
}

func (d readOnlyDatabase) Operations(ctx context.Context, limit int) ([]Operation, error) {
	return d.inner.Operations(ctx, limit)
}

func (d readOnlyDatabase) Undo(ctx context.Context, req UndoRequest) (UndoResult, error) {
	if !req.DryRun {
		return UndoResult{}, errReadOnlyMode
	}
	return d.inner.Undo(ctx, req)
}

func (d readOnlyDatabase) Patch(ctx context.Context, req PatchRequest) (PatchResult, error) {
	if !req.DryRun {
		return PatchResult{}, errReadOnlyMode
	}
	return d.inner.Patch(ctx, req)
}

func (d readOnlyDatabase) Migrate(ctx context.Context, req MigrateRequest) ([]Migration, error) {
	if !req.DryRun {
		return nil, errReadOnlyMode
	}
	return d.inner.Migrate(ctx, req)
}

func (readOnlyDatabase) ResumePatch(context.Context, ResumeRequest) (PatchResult, error) {
	return PatchResult{}, errReadOnlyMode
}

func (readOnlyDatabase) Put(context.Context, Put) (WriteResult, error) {
	return WriteResult{}, errReadOnlyMode
}

func (readOnlyDatabase) Delete(context.Context, Delete) (WriteResult, error) {
	return WriteResult{}, errReadOnlyMode
}

func (readOnlyDatabase) Batch(context.Context, Batch) (BatchResult, error) {
	return BatchResult{}, errReadOnlyMode
}

func (readOnlyDatabase) NextHiLo(context.Context, HiLoRequest) (HiLoRange, error) {
	return HiLoRange{}, errReadOnlyMode
}

func (readOnlyDatabase) ReturnHiLo(context.Context, string, int64, int64) error {
	return errReadOnlyMode
}

func (readOnlyDatabase) PutAttachment(context.Context, AttachmentPut, io.Reader) (WriteResult, error) {
	return WriteResult{}, errReadOnlyMode
}

func (readOnlyDatabase) DeleteAttachment(context.Context, AttachmentDelete) (WriteResult, error) {
	return WriteResult{}, errReadOnlyMode
}

func (readOnlyDatabase) RestoreVersion(context.Context, string, Etag, Expectation) (WriteResult, error) {
	return WriteResult{}, errReadOnlyMode
}

func (readOnlyDatabase) PurgeHistory(context.Context, string) (int, error) {
	return 0, errReadOnlyMode
}

func (readOnlyDatabase) SetRetention(context.Context, Retention) error { return errReadOnlyMode }

func (d readOnlyDatabase) Import(ctx context.Context, r io.Reader, req ImportRequest) (ImportReport, error) {
	if req.Preview <= 0 {
		return ImportReport{}, errReadOnlyMode
	}
	return d.inner.Import(ctx, r, req)
}
