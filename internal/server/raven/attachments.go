package raven

import (
	"cmp"
	"io"
	"mime"
	"net/http"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// An attachment has no change vector of its own here: its document's stands for it.

func attachmentRoutes() []route.Route {
	return []route.Route{
		{Method: http.MethodGet, Path: "~/attachments", Need: route.Read, Handle: getAttachment},
		{Method: http.MethodHead, Path: "~/attachments", Need: route.Read, Handle: getAttachment},
		{Method: http.MethodPost, Path: "~/attachments", Need: route.Read, Handle: getAttachment},
		{Method: http.MethodPut, Path: "~/attachments", Need: route.Write, Streamed: true, Handle: putAttachment},
		{Method: http.MethodDelete, Path: "~/attachments", Need: route.Write, Handle: deleteAttachment},
	}
}

func getAttachment(c *route.Call) error {
	p := paramsOf(c)
	id, name := p.required("id"), p.required("name")
	source, err := route.Decode[wire.AttachmentSource](c)
	if err = cmp.Or(p.err, err); err != nil {
		return err
	}
	doc, err := attachmentOwner(c, id, source)
	if err != nil {
		return orNotFound(c, err)
	}
	attachment, content, err := c.DB.OpenAttachmentAt(c.Context(), id, name, doc.Etag)
	if err != nil {
		return orNotFound(c, err)
	}
	defer content.Close()
	if unmodified(c, string(doc.ChangeVector)) {
		return nil
	}
	describeAttachment(c.Header(), attachment)
	if c.Request.Method != http.MethodHead {
		_, err = io.Copy(c, content)
	}
	return err
}

func attachmentOwner(c *route.Call, id string, source wire.AttachmentSource) (api.Document, error) {
	switch {
	case source.Type == "" || source.Type == "Document":
		return c.DB.Get(c.Context(), id)
	case source.Type != "Revision" || source.ChangeVector == "":
		return api.Document{}, api.Errorf(api.ErrInvalid, `an attachment is of a "Document", or of a "Revision" with its ChangeVector`)
	}
	revisions, err := c.DB.GetRevisions(c.Context(), []api.ChangeVector{source.ChangeVector})
	if err != nil {
		return api.Document{}, err
	} else if revisions[0] == nil {
		return api.Document{}, api.ErrNotFound
	}
	return *revisions[0], nil
}

func describeAttachment(header http.Header, attachment api.Attachment) {
	contentType, size := attachment.ContentType, strconv.FormatInt(attachment.Size, 10)
	if strings.ContainsFunc(contentType, func(r rune) bool { return r < ' ' || r > '~' }) {
		contentType = "application/octet-stream" // the document's metadata has it as it was given
	}
	// Nil keeps the server from guessing a type.
	if header["Content-Type"] = nil; contentType != "" {
		header.Set("Content-Type", contentType)
	}
	header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": attachment.Name}))
	header.Set("Content-Length", size)
	header.Set(wire.AttachmentSizeHeader, size)
	header.Set(wire.AttachmentHashHeader, attachment.Hash)
}

func putAttachment(c *route.Call) error {
	p := paramsOf(c)
	put := api.AttachmentPut{ID: p.required("id"), Name: p.required("name"), ContentType: p.text("contentType"), Expect: expectationOf(c)}
	if err := cmp.Or(p.err, draft.CheckAttachmentSize(c.Request.ContentLength)); err != nil {
		return err
	}
	result, err := c.DB.PutAttachment(c.Context(), put, c.Request.Body)
	if err != nil {
		return writeFault(err)
	}
	return route.Reply(c, http.StatusCreated, wire.AttachmentStored{Attachment: result.Attachment, ChangeVector: result.ChangeVector, DocumentID: result.ID})
}

func deleteAttachment(c *route.Call) error {
	p := paramsOf(c)
	del := api.AttachmentDelete{ID: p.required("id"), Name: p.required("name"), Expect: expectationOf(c)}
	if p.err != nil {
		return p.err
	}
	_, err := c.DB.DeleteAttachment(c.Context(), del)
	return deleted(c, err)
}
