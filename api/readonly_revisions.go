package api

import "context"

func (d readOnlyDatabase) Revisions(ctx context.Context, req RevisionsRequest) (RevisionPage, error) {
	return d.inner.Revisions(ctx, req)
}

func (d readOnlyDatabase) GetRevisions(ctx context.Context, vectors []ChangeVector) ([]*Document, error) {
	return d.inner.GetRevisions(ctx, vectors)
}

func (d readOnlyDatabase) ListDeleted(ctx context.Context, req DeletedRequest) ([]Document, error) {
	return d.inner.ListDeleted(ctx, req)
}

func (d readOnlyDatabase) RevisionRules(ctx context.Context) ([]RevisionRule, error) {
	return d.inner.RevisionRules(ctx)
}

func (readOnlyDatabase) SetRevisionRules(context.Context, []RevisionRule) error {
	return errReadOnlyMode
}
