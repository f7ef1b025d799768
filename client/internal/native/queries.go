package native

import (
	"context"

	"corvid/api"
	"corvid/internal/rpc"
)

func (d database) Query(ctx context.Context, req api.QueryRequest, each func(api.Row) error) (api.QueryResult, error) {
	return stream(ctx, d.at, rpc.Query, req, streams[api.Row]{item: each})
}

func (d database) Complete(ctx context.Context, text string, offset int) (api.Completions, error) {
	return call(ctx, d.at, rpc.Complete, rpc.CompleteArgs{Text: text, Offset: offset})
}

func (d database) SuggestIndex(ctx context.Context, req api.QueryRequest) (api.IndexDefinition, error) {
	return call(ctx, d.at, rpc.SuggestIndex, req)
}

func (d database) Transform(ctx context.Context, req api.TransformRequest, each func(api.Row) error) error {
	_, err := stream(ctx, d.at, rpc.Transform, req, streams[api.Row]{item: each})
	return err
}

func (d database) Transformers(ctx context.Context) ([]api.Transformer, error) {
	return call(ctx, d.at, rpc.Transformers, rpc.None{})
}

func (d database) PutTransformer(ctx context.Context, transformer api.Transformer) error {
	return do(ctx, d.at, rpc.PutTransformer, transformer)
}

func (d database) DeleteTransformer(ctx context.Context, name string) error {
	return do(ctx, d.at, rpc.DeleteTransformer, name)
}

func (d database) Indexes(ctx context.Context) ([]api.IndexStats, error) {
	return call(ctx, d.at, rpc.Indexes, rpc.None{})
}

func (d database) Index(ctx context.Context, name string) (api.IndexDefinition, error) {
	return call(ctx, d.at, rpc.Index, name)
}

func (d database) PutIndex(ctx context.Context, definition api.IndexDefinition) error {
	return do(ctx, d.at, rpc.PutIndex, definition)
}

func (d database) ControlIndex(ctx context.Context, name string, action api.IndexAction) error {
	return do(ctx, d.at, rpc.ControlIndex, rpc.ControlIndexArgs{Name: name, Action: action})
}

func (d database) WaitForIndex(ctx context.Context, name string) error {
	return do(ctx, d.at, rpc.WaitForIndex, name)
}

func (d database) IndexErrors(ctx context.Context, name string) ([]api.IndexError, error) {
	return call(ctx, d.at, rpc.IndexErrors, name)
}

func (d database) IndexTerms(ctx context.Context, req api.TermsRequest) ([]api.Term, error) {
	return call(ctx, d.at, rpc.IndexTerms, req)
}

func (d database) TestIndex(ctx context.Context, req api.IndexTestRequest) (api.IndexTest, error) {
	return call(ctx, d.at, rpc.TestIndex, req)
}
