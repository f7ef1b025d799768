package api

import "context"

func (d readOnlyDatabase) Indexes(ctx context.Context) ([]IndexStats, error) {
	return d.inner.Indexes(ctx)
}

func (d readOnlyDatabase) Index(ctx context.Context, name string) (IndexDefinition, error) {
	return d.inner.Index(ctx, name)
}

func (d readOnlyDatabase) WaitForIndex(ctx context.Context, name string) error {
	return d.inner.WaitForIndex(ctx, name)
}

func (d readOnlyDatabase) IndexErrors(ctx context.Context, name string) ([]IndexError, error) {
	return d.inner.IndexErrors(ctx, name)
}

func (d readOnlyDatabase) IndexTerms(ctx context.Context, req TermsRequest) ([]Term, error) {
	return d.inner.IndexTerms(ctx, req)
}

func (d readOnlyDatabase) TestIndex(ctx context.Context, req IndexTestRequest) (IndexTest, error) {
	return d.inner.TestIndex(ctx, req)
}

func (d readOnlyDatabase) Transformers(ctx context.Context) ([]Transformer, error) {
	return d.inner.Transformers(ctx)
}

func (d readOnlyDatabase) Transform(ctx context.Context, req TransformRequest, each func(Row) error) error {
	return d.inner.Transform(ctx, req, each)
}

func (readOnlyDatabase) PutIndex(context.Context, IndexDefinition) error { return errReadOnlyMode }

func (readOnlyDatabase) ControlIndex(context.Context, string, IndexAction) error {
	return errReadOnlyMode
}

func (readOnlyDatabase) PutTransformer(context.Context, Transformer) error { return errReadOnlyMode }
func (readOnlyDatabase) DeleteTransformer(context.Context, string) error   { return errReadOnlyMode }
