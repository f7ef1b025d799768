package native

import (
	"context"
	"io"

	"corvid/api"
	"corvid/internal/rpc"
)

type database struct {
	at      endpoint
	name    string
	backend backend
}

func (d database) Name() string { return d.name }

func (d database) Check(ctx context.Context, req api.CheckRequest) (api.CheckReport, error) {
	return follow(ctx, d.at, rpc.Check, req, req.Progress)
}

func (d database) Stats(ctx context.Context) (api.Stats, error) {
	return call(ctx, d.at, rpc.Stats, rpc.None{})
}

func (d database) Get(ctx context.Context, id string) (api.Document, error) {
	return call(ctx, d.at, rpc.Get, id)
}

func (d database) GetMany(ctx context.Context, ids []string) ([]*api.Document, error) {
	return call(ctx, d.at, rpc.GetMany, ids)
}

func (d database) GetIncluding(ctx context.Context, req api.LoadRequest) (api.Loaded, error) {
	return call(ctx, d.at, rpc.GetIncluding, req)
}

func (d database) Put(ctx context.Context, put api.Put) (api.WriteResult, error) {
	return call(ctx, d.at, rpc.Put, put)
}

func (d database) Delete(ctx context.Context, del api.Delete) (api.WriteResult, error) {
	return call(ctx, d.at, rpc.Delete, del)
}

func (d database) Batch(ctx context.Context, batch api.Batch) (api.BatchResult, error) {
	args, content, err := rpc.PackBatch(batch)
	if err != nil {
		return api.BatchResult{}, err
	} else if content != nil {
		return stream(ctx, d.at, rpc.UploadBatch, args, streams[rpc.None]{upload: content})
	}
	return call(ctx, d.at, tryIf(batch.DryRun, rpc.TryBatch, rpc.Batch), args)
}

func (d database) Collections(ctx context.Context) ([]api.Collection, error) {
	return call(ctx, d.at, rpc.Collections, rpc.None{})
}

func (d database) ListByPrefix(ctx context.Context, req api.PrefixRequest) ([]api.Document, error) {
	return call(ctx, d.at, rpc.ListByPrefix, req)
}

func (d database) ListSince(ctx context.Context, req api.SinceRequest) ([]api.Document, error) {
	return call(ctx, d.at, rpc.ListSince, req)
}

func (d database) Sample(ctx context.Context, req api.SampleRequest) (api.Sample, error) {
	return call(ctx, d.at, rpc.Sample, req)
}

func (d database) ListLatest(ctx context.Context, req api.LatestRequest, each func(api.Document) error) error {
	_, err := stream(ctx, d.at, rpc.ListLatest, req, streams[api.Document]{item: each})
	return err
}

func (d database) NextIdentity(ctx context.Context, prefix string) (int64, error) {
	return call(ctx, d.at, rpc.NextIdentity, prefix)
}

func (d database) SeedIdentity(ctx context.Context, prefix string, last int64, force bool) (int64, error) {
	return call(ctx, d.at, rpc.SeedIdentity, rpc.SeedArgs{Prefix: prefix, Last: last, Force: force})
}

func (d database) Identities(ctx context.Context) (map[string]int64, error) {
	return call(ctx, d.at, rpc.Identities, rpc.None{})
}

func (d database) NextHiLo(ctx context.Context, req api.HiLoRequest) (api.HiLoRange, error) {
	return call(ctx, d.at, rpc.NextHiLo, req)
}

func (d database) ReturnHiLo(ctx context.Context, tag string, last, high int64) error {
	if !d.at.conn.WritesStay() {
		return nil // the range may be another node's, and unused numbers do no harm
	}
	return do(ctx, d.at, rpc.ReturnHiLo, rpc.ReturnHiLoArgs{Tag: tag, Last: last, High: high})
}

func (d database) PutAttachment(ctx context.Context, put api.AttachmentPut, content io.Reader) (api.WriteResult, error) {
	return stream(ctx, d.at, rpc.PutAttachment, put, streams[rpc.None]{upload: content})
}

func (d database) DeleteAttachment(ctx context.Context, del api.AttachmentDelete) (api.WriteResult, error) {
	return call(ctx, d.at, rpc.DeleteAttachment, del)
}
