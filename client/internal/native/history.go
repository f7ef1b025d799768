package native

import (
	"context"

	"corvid/api"
	"corvid/internal/rpc"
)

func (d database) History(ctx context.Context, id string) ([]api.Version, error) {
	return call(ctx, d.at, rpc.History, id)
}

func (d database) GetVersion(ctx context.Context, id string, etag api.Etag) (api.Document, error) {
	return call(ctx, d.at, rpc.GetVersion, rpc.VersionArgs{ID: id, Etag: etag})
}

func (d database) RestoreVersion(ctx context.Context, id string, etag api.Etag, expect api.Expectation) (api.WriteResult, error) {
	return call(ctx, d.at, rpc.RestoreVersion, rpc.VersionArgs{ID: id, Etag: etag, Expect: expect})
}

func (d database) PurgeHistory(ctx context.Context, id string) (int, error) {
	return call(ctx, d.at, rpc.PurgeHistory, id)
}

func (d database) Retention(ctx context.Context) (api.Retention, error) {
	return call(ctx, d.at, rpc.Retention, rpc.None{})
}

func (d database) SetRetention(ctx context.Context, retention api.Retention) error {
	return do(ctx, d.at, rpc.SetRetention, retention)
}

func (d database) Revisions(ctx context.Context, req api.RevisionsRequest) (api.RevisionPage, error) {
	return call(ctx, d.at, rpc.Revisions, req)
}

func (d database) GetRevisions(ctx context.Context, vectors []api.ChangeVector) ([]*api.Document, error) {
	return call(ctx, d.at, rpc.GetRevisions, vectors)
}

func (d database) ListDeleted(ctx context.Context, req api.DeletedRequest) ([]api.Document, error) {
	return call(ctx, d.at, rpc.ListDeleted, req)
}

func (d database) RevisionRules(ctx context.Context) ([]api.RevisionRule, error) {
	return call(ctx, d.at, rpc.RevisionRules, rpc.None{})
}

func (d database) SetRevisionRules(ctx context.Context, rules []api.RevisionRule) error {
	return do(ctx, d.at, rpc.SetRevisionRules, rules)
}

func (d database) Operations(ctx context.Context, limit int) ([]api.Operation, error) {
	return call(ctx, d.at, rpc.Operations, limit)
}

func (d database) Undo(ctx context.Context, req api.UndoRequest) (api.UndoResult, error) {
	return follow(ctx, d.at, tryIf(req.DryRun, rpc.TryUndo, rpc.Undo), req, req.Progress)
}

func (d database) Patch(ctx context.Context, req api.PatchRequest) (api.PatchResult, error) {
	return follow(ctx, d.at, tryIf(req.DryRun, rpc.TryPatch, rpc.Patch), req, req.Progress)
}

func (d database) Migrate(ctx context.Context, req api.MigrateRequest) ([]api.Migration, error) {
	return follow(ctx, d.at, tryIf(req.DryRun, rpc.TryMigrate, rpc.Migrate), req, req.Progress)
}

func (d database) ResumePatch(ctx context.Context, req api.ResumeRequest) (api.PatchResult, error) {
	return follow(ctx, d.at, rpc.ResumePatch, req, req.Progress)
}

func tryIf[In, Out any](dry bool, try, commit rpc.Method[In, Out]) rpc.Method[In, Out] {
	if dry {
		return try
	}
	return commit
}
