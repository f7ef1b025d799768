package raven

import (
	"context"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/internal/wire"
)

func noAttachment(id, name string) error {
	return api.Errorf(api.ErrNotFound, "document %q has no attachment %q", id, name)
}

func (d *database) PutAttachment(ctx context.Context, put api.AttachmentPut, content io.Reader) (api.WriteResult, error) {
	return d.one(ctx, api.AttachmentUpload{AttachmentPut: put, Content: content})
}

func (d *database) DeleteAttachment(ctx context.Context, del api.AttachmentDelete) (api.WriteResult, error) {
	result, err := d.one(ctx, del)
	if err == nil && !result.Existed {
		err = noAttachment(del.ID, del.Name)
	}
	return result, err
}

func (d *database) OpenAttachment(ctx context.Context, id, name string) (api.Attachment, io.ReadCloser, error) {
	doc, err := d.Get(ctx, id)
	if err != nil {
		return api.Attachment{}, nil, err
	}
	return d.openAttachment(ctx, doc, name, false)
}

func (d *database) OpenAttachmentAt(ctx context.Context, id, name string, etag api.Etag) (api.Attachment, io.ReadCloser, error) {
	doc, current, err := d.version(ctx, id, etag)
	if err != nil {
		return api.Attachment{}, nil, err
	}
	return d.openAttachment(ctx, doc, name, !current)
}

func (d *database) openAttachment(ctx context.Context, doc api.Document, name string, revision bool) (api.Attachment, io.ReadCloser, error) {
	at := slices.IndexFunc(doc.Attachments, func(a api.Attachment) bool { return strings.EqualFold(a.Name, name) })
	if at < 0 {
		return api.Attachment{}, nil, noAttachment(doc.ID, name)
	}
	attachment := doc.Attachments[at]
	request := get("/attachments", "id", doc.ID, "name", attachment.Name)
	if revision {
		request.Method, request.Body = http.MethodPost, encode(wire.AttachmentSource{Type: "Revision", ChangeVector: doc.ChangeVector})
	}
	reply, err := d.open(ctx, request)
	if isAbsent(err) {
		return attachment, nil, noAttachment(doc.ID, name)
	} else if err != nil {
		return attachment, nil, err
	}
	// It may have been replaced since the document was read.
	if size, err := strconv.ParseInt(reply.Header.Get(wire.AttachmentSizeHeader), 10, 64); err == nil {
		attachment.Size, attachment.Hash = size, reply.Header.Get(wire.AttachmentHashHeader)
	}
	return attachment, reply.Body, nil
}

// lazyContent opens an attachment when its turn in a request comes, so that none waits idle.
type lazyContent struct {
	open    func() (api.Attachment, io.ReadCloser, error)
	content io.ReadCloser
}

// Read closes the content at its end. If that is not reached, the end of open's context does.
func (l *lazyContent) Read(p []byte) (n int, err error) {
	if l.content == nil {
		if _, l.content, err = l.open(); err != nil {
			return 0, err
		}
	}
	if n, err = l.content.Read(p); err != nil {
		l.content.Close()
	}
	return n, err
}
