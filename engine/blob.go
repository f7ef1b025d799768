package engine

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"hash"
	"io"

	"golang.org/x/crypto/blake2b"

	"corvid/api"
	"corvid/internal/boltfile"
	"corvid/internal/draft"
)

// An attachment's content is a blob, stored once however many versions refer to it. Every stored
// record counts as a reference, in history too, and so does a [Blob] until it is released.

const (
	chunkSize       = 256 << 10
	chunksPerCommit = 16
)

type blobNumber uint64

// storedBlob is a value of the blobs bucket.
type storedBlob struct {
	number     blobNumber
	size       int64
	references int
}

func findBlob(s store, hash string) (storedBlob, bool) {
	if hash == "" {
		return storedBlob{}, false
	}
	d := boltfile.Decode(s.bucket(blobsBucket).Get([]byte(hash)))
	if !d.More() {
		return storedBlob{}, false
	}
	return storedBlob{number: blobNumber(d.Uint()), size: int64(d.Uint()), references: int(d.Uint())}, true
}

// saveBlob erases a blob that nothing refers to.
func (tx *Tx) saveBlob(hash string, b storedBlob) {
	if b.references > 0 {
		tx.put(blobsBucket, []byte(hash), boltfile.AppendUint(boltfile.AppendUint(boltfile.AppendUint(nil, b.number), b.size), b.references))
		return
	}
	tx.remove(blobsBucket, []byte(hash))
	tx.changeHeader().Blobs--
	tx.eraseChunks(b.number)
}

func (tx *Tx) eraseChunks(number blobNumber) {
	for part := uint32(0); tx.bucket(chunksBucket).Get(partKey(number, part)) != nil; part++ {
		tx.remove(chunksBucket, partKey(number, part))
	}
}

func (tx *Tx) referToBlob(hash string, change int) {
	b, found := findBlob(tx, hash)
	if !found {
		panic(damage("an attachment's content is missing"))
	}
	b.references += change
	tx.saveBlob(hash, b)
}

func (tx *Tx) referToBlobs(attachments []api.Attachment, change int) {
	for _, attachment := range attachments {
		tx.referToBlob(attachment.Hash, change)
	}
}

// passReferences lets go of one list and takes another, leaving alone the ends that they share.
func (tx *Tx) passReferences(from, to []api.Attachment) {
	for len(from) > 0 && len(to) > 0 && from[0].Hash == to[0].Hash {
		from, to = from[1:], to[1:]
	}
	for len(from) > 0 && len(to) > 0 && from[len(from)-1].Hash == to[len(to)-1].Hash {
		from, to = from[:len(from)-1], to[:len(to)-1]
	}
	// In this order, or content that both have could be erased in between.
	tx.referToBlobs(to, +1)
	tx.referToBlobs(from, -1)
}

// HasBlob reports whether content with this hash is stored.
func (tx *Tx) HasBlob(hash string) bool {
	_, found := findBlob(tx, hash)
	return found
}

// Blob is stored content that documents can attach by its hash. It is kept until it is released,
// or the database is next opened, and after that for as long as a document refers to it.
type Blob struct {
	Hash string
	Size int64

	db     *DB
	number blobNumber
}

// StageBlob stores content in as many transactions as its size needs, so that it holds up no other
// write. It must not be called inside a transaction.
func (db *DB) StageBlob(ctx context.Context, content io.Reader) (*Blob, error) {
	blob := &Blob{db: db}
	if err := blob.fill(ctx, content); err != nil {
		return nil, errors.Join(err, blob.Release())
	}
	return blob, nil
}

func (b *Blob) fill(ctx context.Context, content io.Reader) error {
	const step = chunkSize * chunksPerCommit
	digest := newDigest()
	var buffer bytes.Buffer
	for b.Hash == "" {
		buffer.Reset()
		read, err := buffer.ReadFrom(io.LimitReader(content, step))
		if err != nil {
			return err
		}
		if err := draft.CheckAttachmentSize(b.Size + read); err != nil {
			return err
		}
		digest.Write(buffer.Bytes())
		next := *b
		if next.Size += read; read < step {
			next.Hash = spellDigest(digest)
		}
		err = b.db.update(ctx, func(tx *Tx) error {
			next.number = tx.addChunks(b, buffer.Bytes())
			if next.Hash != "" {
				tx.completeBlob(&next)
			}
			return nil
		})
		if err != nil {
			return err
		}
		*b = next
	}
	return nil
}

// addChunks returns the blob's number, which its first chunks give it.
func (tx *Tx) addChunks(b *Blob, content []byte) blobNumber {
	number := b.number
	if number == 0 {
		tx.changeHeader().LastBlob++
		number = tx.catalog.LastBlob
		tx.put(stagedBucket, boltfile.NumberKey(number), nil)
	}
	for part := uint32(b.Size / chunkSize); len(content) > 0; part++ {
		size := min(len(content), chunkSize)
		tx.put(chunksBucket, partKey(number, part), content[:size])
		content = content[size:]
	}
	return number
}

func (tx *Tx) completeBlob(b *Blob) {
	stored, known := findBlob(tx, b.Hash)
	if known {
		tx.eraseChunks(b.number)
	} else {
		stored = storedBlob{number: b.number, size: b.Size}
		tx.changeHeader().Blobs++
	}
	stored.references++
	tx.saveBlob(b.Hash, stored)
	tx.put(stagedBucket, boltfile.NumberKey(b.number), []byte(b.Hash))
}

// Release lets go of the content. Releasing twice does nothing.
func (b *Blob) Release() error { return b.db.ReleaseBlobs(b) }

// ReleaseBlobs releases many blobs with one commit.
func (db *DB) ReleaseBlobs(blobs ...*Blob) error {
	if db.readOnly {
		return nil
	}
	return db.update(context.Background(), func(tx *Tx) error {
		for _, blob := range blobs {
			tx.unstage(blob.number)
		}
		return nil
	})
}

func (tx *Tx) unstage(number blobNumber) {
	key, hash := tx.bucket(stagedBucket).Cursor().Seek(boltfile.NumberKey(number))
	if key == nil || blobNumber(boltfile.KeyNumber(key)) != number {
		return
	}
	if len(hash) == 0 {
		tx.eraseChunks(number)
	} else {
		tx.referToBlob(string(hash), -1)
	}
	tx.remove(stagedBucket, boltfile.NumberKey(number))
}

// dropStagedBlobs cleans up after a process that ended in the middle of an upload.
func (db *DB) dropStagedBlobs() error {
	return db.sweep(context.Background(), func(tx *Tx, from []byte) []byte {
		key, _ := tx.bucket(stagedBucket).Cursor().Seek(from)
		if key != nil {
			tx.unstage(blobNumber(boltfile.KeyNumber(key)))
		}
		return key
	})
}

func newDigest() hash.Hash {
	digest, _ := blake2b.New256(nil) // fails only for a key that is too long
	return digest
}

func spellDigest(digest hash.Hash) string { return base64.StdEncoding.EncodeToString(digest.Sum(nil)) }
