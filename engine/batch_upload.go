package engine

import (
	"bytes"
	"context"
	"io"

	"corvid/api"
)

// uploads takes in the contents of a batch's attachments. The first few megabytes wait in memory and
// share the batch's commit; the rest is staged, at a commit or more each.
type uploads struct {
	db     *DB
	held   int64
	staged []*Blob
}

// take reads an upload's content, and returns what attaches it to a document.
func (u *uploads) take(ctx context.Context, upload api.AttachmentUpload) (func(tx *Tx, id string) (api.WriteResult, error), error) {
	if err := checkAttachmentPut(upload.AttachmentPut); err != nil {
		return nil, err
	} else if upload.Content == nil {
		return nil, api.Errorf(api.ErrInvalid, "attachment %q has no content", upload.Name)
	}
	room := fullTxBytes - u.held
	start, err := io.ReadAll(io.LimitReader(upload.Content, room+1))
	if err != nil {
		return nil, err
	}
	var blob *Blob
	if size := int64(len(start)); size <= room {
		digest := newDigest()
		digest.Write(start)
		blob, u.held = &Blob{Hash: spellDigest(digest), Size: size}, u.held+size
	} else {
		if blob, err = u.db.StageBlob(ctx, io.MultiReader(bytes.NewReader(start), upload.Content)); err != nil {
			return nil, err
		}
		start, u.staged = nil, append(u.staged, blob)
	}
	return func(tx *Tx, id string) (api.WriteResult, error) {
		stored, put := *blob, upload.AttachmentPut
		if put.ID = id; stored.number == 0 {
			stored.number = tx.addChunks(&Blob{}, start)
			tx.completeBlob(&stored)
		}
		result, err := tx.attach(put, stored.Hash, stored.Size)
		tx.unstage(stored.number)
		return result, err
	}, nil
}

// release is for a batch that was not committed.
func (u *uploads) release() error {
	if len(u.staged) == 0 {
		return nil
	}
	return u.db.ReleaseBlobs(u.staged...)
}
