package native

import (
	"context"
	"io"

	"corvid/api"
	"corvid/internal/rpc"
	"corvid/internal/server/route"
)

func (t *table) documentRoutes() []route.Route {
	return []route.Route{
		serve(t, rpc.Open, route.Read, func(c call, _ rpc.None) (string, error) { return c.DB.Name(), nil }),
		serve(t, rpc.Stats, route.Read, noArgument(api.Database.Stats)),
		// It reads everything, and names the server's files.
		serve(t, rpc.Check, route.Manage, func(c call, req api.CheckRequest) (api.CheckReport, error) {
			req.Progress = c.out.report
			return c.DB.Check(c.ctx, req)
		}),
		serve(t, rpc.Watch, route.Read, watch),
		serve(t, rpc.Get, route.Read, plain(api.Database.Get)),
		serve(t, rpc.GetMany, route.Read, plain(api.Database.GetMany)),
		serve(t, rpc.GetIncluding, route.Read, plain(api.Database.GetIncluding)),
		serve(t, rpc.Put, route.Write, plain(api.Database.Put)),
		serve(t, rpc.Delete, route.Write, plain(api.Database.Delete)),
		serve(t, rpc.Batch, route.Write, batch),
		serveUpload(t, rpc.UploadBatch, route.Write, batch),
		serve(t, rpc.TryBatch, route.Read, func(c call, args rpc.BatchArgs) (api.BatchResult, error) {
			args.DryRun = true
			return batch(c, args)
		}),
		serve(t, rpc.Collections, route.Read, noArgument(api.Database.Collections)),
		serve(t, rpc.List, route.Read, plain(api.Database.List)),
		serve(t, rpc.ListByPrefix, route.Read, plain(api.Database.ListByPrefix)),
		serve(t, rpc.Sample, route.Read, plain(api.Database.Sample)),
		serve(t, rpc.ListSince, route.Read, plain(api.Database.ListSince)),
		serve(t, rpc.ListLatest, route.Read, func(c call, req api.LatestRequest) (rpc.None, error) {
			return none(c.DB.ListLatest(c.ctx, req, func(doc api.Document) error { return sendItem(c.out, doc) }))
		}),
		serve(t, rpc.NextIdentity, route.Write, plain(api.Database.NextIdentity)),
		serve(t, rpc.SeedIdentity, route.Write, func(c call, args rpc.SeedArgs) (int64, error) {
			return c.DB.SeedIdentity(c.ctx, args.Prefix, args.Last, args.Force)
		}),
		serve(t, rpc.Identities, route.Read, noArgument(api.Database.Identities)),
		serve(t, rpc.NextHiLo, route.Write, plain(api.Database.NextHiLo)),
		serve(t, rpc.ReturnHiLo, route.Write, func(c call, args rpc.ReturnHiLoArgs) (rpc.None, error) {
			return none(c.DB.ReturnHiLo(c.ctx, args.Tag, args.Last, args.High))
		}),
		serveUpload(t, rpc.PutAttachment, route.Write, func(c call, put api.AttachmentPut) (api.WriteResult, error) {
			return c.DB.PutAttachment(c.ctx, put, c.content)
		}),
		serve(t, rpc.OpenAttachment, route.Read, func(c call, args rpc.AttachmentArgs) (rpc.None, error) {
			return c.sendAttachment(c.DB.OpenAttachment(c.ctx, args.ID, args.Name))
		}),
		serve(t, rpc.OpenAttachmentAt, route.Read, func(c call, args rpc.AttachmentArgs) (rpc.None, error) {
			return c.sendAttachment(c.DB.OpenAttachmentAt(c.ctx, args.ID, args.Name, args.Etag))
		}),
		serve(t, rpc.DeleteAttachment, route.Write, plain(api.Database.DeleteAttachment)),
	}
}

func batch(c call, args rpc.BatchArgs) (api.BatchResult, error) {
	batch, err := args.Unpack(c.content)
	if err != nil {
		return api.BatchResult{}, err
	}
	return c.DB.Batch(c.ctx, batch)
}

func (c call) sendAttachment(attachment api.Attachment, content io.ReadCloser, err error) (rpc.None, error) {
	if err != nil {
		return none(err)
	}
	defer content.Close()
	if err = sendItem(c.out, attachment); err == nil {
		_, err = io.Copy(c.out, content)
	}
	return none(err)
}

func watch(c call, _ rpc.None) (rpc.None, error) {
	ctx, cancel := context.WithCancel(c.ctx)
	defer cancel()
	defer context.AfterFunc(c.Node.Stopping, cancel)()
	feed, err := c.DB.Watch(ctx)
	if err != nil {
		return none(err)
	}
	for changes, open := (api.Changes{}), true; open; changes, open = <-feed {
		if err := sendItem(c.out, changes); err != nil {
			return none(err)
		}
		if err := c.out.hurry(); err != nil {
			return none(err)
		}
	}
	return none(nil)
}
