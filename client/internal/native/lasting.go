package native

import (
	"cmp"
	"context"
	"io"

	"corvid/api"
	"corvid/internal/rpc"
)

// begin starts a call that outlasts its method, and returns its first item, or its error if it had
// none. The call goes on with the streams given, and then runs ended.
func begin[In, Item any](ctx context.Context, e endpoint, method rpc.Method[In, rpc.None], in In, rest streams[Item], ended func(error)) (first Item, err error) {
	begun, failed := make(chan Item), make(chan error, 1)
	later, waiting := rest.item, true
	rest.item = func(item Item) error {
		if waiting {
			waiting = false
			begun <- item
		} else if later != nil {
			return later(item)
		}
		return nil
	}
	go func() {
		_, err := stream(ctx, e, method, in, rest)
		ended(err)
		failed <- cmp.Or(err, errNotCorvid)
	}()
	select {
	case first = <-begun:
	case err = <-failed:
	}
	return first, err
}

func (d database) Watch(ctx context.Context) (<-chan api.Changes, error) {
	feed := make(chan api.Changes)
	deliver := func(changes api.Changes) error {
		select {
		case feed <- changes:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	if _, err := begin(ctx, d.at, rpc.Watch, rpc.None{}, streams[api.Changes]{item: deliver}, func(error) { close(feed) }); err != nil {
		return nil, err
	}
	return feed, nil
}

func (d database) OpenAttachment(ctx context.Context, id, name string) (api.Attachment, io.ReadCloser, error) {
	return openContent(ctx, d.at, rpc.OpenAttachment, rpc.AttachmentArgs{ID: id, Name: name})
}

func (d database) OpenAttachmentAt(ctx context.Context, id, name string, etag api.Etag) (api.Attachment, io.ReadCloser, error) {
	return openContent(ctx, d.at, rpc.OpenAttachmentAt, rpc.AttachmentArgs{ID: id, Name: name, Etag: etag})
}

func openContent[In any](ctx context.Context, e endpoint, method rpc.Method[In, rpc.None], in In) (api.Attachment, io.ReadCloser, error) {
	content, download := io.Pipe()
	attachment, err := begin(ctx, e, method, in, streams[api.Attachment]{download: download}, func(err error) { download.CloseWithError(err) })
	if err != nil {
		return attachment, nil, err
	}
	return attachment, content, nil
}
