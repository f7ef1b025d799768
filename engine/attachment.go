package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"corvid/api"
)

func attachmentIndex(list []api.Attachment, name string) int {
	name = fold(name)
	return slices.IndexFunc(list, func(a api.Attachment) bool { return fold(a.Name) == name })
}

// withAttachment adds to a list, which is in the order of names, or replaces the attachment of the same name.
func withAttachment(list []api.Attachment, attachment api.Attachment) []api.Attachment {
	if i := attachmentIndex(list, attachment.Name); i >= 0 {
		list[i] = attachment
		return list
	}
	at, _ := slices.BinarySearchFunc(list, fold(attachment.Name), func(a api.Attachment, name string) int { return cmp.Compare(fold(a.Name), name) })
	return slices.Insert(list, at, attachment)
}

func attachmentOf(doc *record, name string) (api.Attachment, error) {
	if i := attachmentIndex(doc.attachments, name); i >= 0 {
		return doc.attachments[i], nil
	}
	return api.Attachment{}, noAttachment(doc.id, name)
}

func noAttachment(id, name string) error {
	return api.Errorf(api.ErrNotFound, "document %q has no attachment %q", id, name)
}

func (db *DB) PutAttachment(ctx context.Context, put api.AttachmentPut, content io.Reader) (api.WriteResult, error) {
	// Checked before the upload as well, so that a wrong id does not cost gigabytes.
	_, err := view(ctx, db, func(s *Snapshot) (*record, error) { return existing(s, put.ID) })
	err = cmp.Or(checkAttachmentPut(put), err)
	if err != nil {
		return api.WriteResult{}, err
	}
	blob, err := db.StageBlob(ctx, content)
	if err != nil {
		return api.WriteResult{}, err
	}
	result, err := db.writeOne(ctx, api.OperationAttachment, func(tx *Tx) (api.WriteResult, string, error) {
		result, err := tx.attach(put, blob.Hash, blob.Size)
		if err == nil {
			tx.unstage(blob.number)
		}
		return result, describeAttach(result), err
	})
	if err != nil {
		return result, errors.Join(err, blob.Release())
	}
	return result, nil
}

func checkAttachmentPut(put api.AttachmentPut) error {
	return cmp.Or(checkAttachmentName(put.Name), checkName("the content type", put.ContentType))
}

// attach makes stored content an attachment.
func (tx *Tx) attach(put api.AttachmentPut, hash string, size int64) (api.WriteResult, error) {
	mustBeNew := put.Expect == api.IfAbsent()
	if mustBeNew {
		put.Expect = api.Expectation{}
	}
	doc, err := tx.expectExisting(put.ID, put.Expect)
	if err != nil {
		return api.WriteResult{}, err
	} else if mustBeNew && attachmentIndex(doc.attachments, put.Name) >= 0 {
		return api.WriteResult{}, api.Errorf(api.ErrConcurrency, "document %q already has an attachment %q", doc.id, put.Name)
	}
	attachment := api.Attachment{Name: put.Name, Hash: hash, ContentType: put.ContentType, Size: size}
	doc.attachments = withAttachment(doc.attachments, attachment)
	result := tx.result(tx.rewrite(*doc), true)
	result.Attachment = attachment
	return result, nil
}

func describeAttach(result api.WriteResult) string {
	return fmt.Sprintf("Attach %s to %s", result.Attachment.Name, result.ID)
}

func (tx *Tx) copyAttachment(req api.AttachmentCopy) (api.WriteResult, error) {
	doc, err := tx.expectExisting(req.ID, req.Expect)
	if err != nil {
		return api.WriteResult{}, err
	}
	source, err := attachmentOf(doc, req.Name)
	if err != nil {
		return api.WriteResult{}, err
	}
	var removal *api.WriteResult
	if req.Move {
		// The removal comes first, so that a rename may change only case, and must not erase the content.
		tx.referToBlob(source.Hash, +1)
		defer tx.referToBlob(source.Hash, -1)
		removed, err := tx.DeleteAttachment(api.AttachmentDelete{ID: req.ID, Name: req.Name})
		if removal = &removed; err != nil {
			return api.WriteResult{}, err
		}
	}
	put := api.AttachmentPut{ID: req.ToID, Name: req.ToName, ContentType: source.ContentType, Expect: api.IfAbsent()}
	result, err := tx.attach(put, source.Hash, source.Size)
	result.Source = removal
	return result, err
}

func (tx *Tx) expectExisting(id string, expect api.Expectation) (*record, error) {
	doc, err := existing(tx, id)
	return doc, cmp.Or(tx.expect(id, doc, expect), err)
}

func (db *DB) DeleteAttachment(ctx context.Context, del api.AttachmentDelete) (api.WriteResult, error) {
	return db.writeOne(ctx, api.OperationAttachment, func(tx *Tx) (api.WriteResult, string, error) {
		result, err := tx.DeleteAttachment(del)
		return result, describeDetach(del, result), err
	})
}

// DeleteAttachment removes an attachment, or fails with [api.ErrNotFound] and changes nothing.
func (tx *Tx) DeleteAttachment(del api.AttachmentDelete) (api.WriteResult, error) {
	doc, err := tx.expectExisting(del.ID, del.Expect)
	if err != nil {
		return api.WriteResult{}, err
	}
	i := attachmentIndex(doc.attachments, del.Name)
	if i < 0 {
		return api.WriteResult{}, noAttachment(del.ID, del.Name)
	}
	doc.attachments = slices.Delete(doc.attachments, i, i+1)
	return tx.result(tx.rewrite(*doc), true), nil
}
