package engine

import (
	"context"
	"fmt"
	"hash"
	"io"

	"corvid/api"
)

func (db *DB) OpenAttachment(ctx context.Context, id, name string) (api.Attachment, io.ReadCloser, error) {
	return db.openAttachment(ctx, name, func(s *Snapshot) (*record, error) { return existing(s, id) })
}

func (db *DB) OpenAttachmentAt(ctx context.Context, id, name string, etag api.Etag) (api.Attachment, io.ReadCloser, error) {
	return db.openAttachment(ctx, name, func(s *Snapshot) (*record, error) { return findVersion(s, id, etag) })
}

func (db *DB) openAttachment(ctx context.Context, name string, find func(*Snapshot) (*record, error)) (api.Attachment, io.ReadCloser, error) {
	attachment, err := view(ctx, db, func(s *Snapshot) (api.Attachment, error) {
		doc, err := find(s)
		if err != nil {
			return api.Attachment{}, err
		}
		return attachmentOf(doc, name)
	})
	if err != nil {
		return api.Attachment{}, nil, err
	}
	return attachment, io.NopCloser(db.OpenBlob(ctx, attachment)), nil
}

// OpenBlob reads an attachment's content, whichever version has it.
func (db *DB) OpenBlob(ctx context.Context, attachment api.Attachment) io.Reader {
	return &blobReader{ctx: ctx, db: db, attachment: attachment, digest: newDigest()}
}

// blobReader takes a snapshot for each chunk, so that a slow reader holds none open.
type blobReader struct {
	ctx        context.Context
	db         *DB
	attachment api.Attachment
	digest     hash.Hash
	fetched    int64
	chunk      []byte
	unread     []byte
}

func (r *blobReader) Read(p []byte) (int, error) {
	if len(r.unread) == 0 {
		if r.fetched >= r.attachment.Size {
			return 0, io.EOF
		}
		if err := r.db.View(r.ctx, r.fetch); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// fetch withholds the last chunk if the content does not match its hash.
func (r *blobReader) fetch(s *Snapshot) error {
	blob, found := findBlob(s, r.attachment.Hash)
	if !found {
		return api.Errorf(api.ErrNotFound, "attachment %q was erased while it was being read", r.attachment.Name)
	}
	r.chunk = append(r.chunk[:0], s.bucket(chunksBucket).Get(partKey(blob.number, uint32(r.fetched/chunkSize)))...)
	r.digest.Write(r.chunk)
	end := r.fetched + int64(len(r.chunk))
	if len(r.chunk) == 0 || end >= r.attachment.Size && spellDigest(r.digest) != r.attachment.Hash {
		return damaged(r.db.path, fmt.Sprintf("attachment %q does not match its hash", r.attachment.Name))
	}
	r.fetched, r.unread = end, r.chunk
	return nil
}
