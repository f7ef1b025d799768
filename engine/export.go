package engine

import (
	"bytes"
	"context"
	"io"

	"corvid/api"
	"corvid/internal/boltfile"
)

// HasHistory reports whether an id has a revision or, with all, any earlier version.
func (s *Snapshot) HasHistory(id string, all bool) (has bool, err error) {
	err = guard(s.db.path, func() error {
		has = s.catalog.Revisions+s.catalog.KeptRevisions > 0 && s.entry(id).hasHistory(all)
		return nil
	})
	return has, err
}

func (e *entry) hasHistory(all bool) bool { return all && len(e.history) > 0 || e.revisions() > 0 }

// EachRevision visits revisions by id, each id's in the order they were filed. With all it adds the other
// earlier versions, and the delete that ends them. It asks wanted about each id's current etag, which may be zero.
func (s *Snapshot) EachRevision(ctx context.Context, all bool, wanted func(current api.Etag) bool, visit func(api.Document) error) error {
	if s.catalog.KeptRevisions == 0 && (!all || s.catalog.Revisions == 0) {
		return nil
	}
	return s.eachKey(ctx, idsBucket, nil, func(_, value []byte) error {
		e := decodeEntry(value)
		if !e.hasHistory(all) || !wanted(e.etag) {
			return nil
		}
		for _, ref := range e.history {
			if !all && !ref.revision {
				continue
			} else if err := visit(s.catalog.document(earlier(s, ref.sequence))); err != nil {
				return err
			}
		}
		if e.revision || all && e.state == stateDeleted {
			return visit(s.catalog.document(current(s, &e)))
		}
		return nil
	})
}

// EachIdentity visits the last number given out for each key, such as "users|".
func (s *Snapshot) EachIdentity(ctx context.Context, visit func(key string, last uint64) error) error {
	return s.eachKey(ctx, identitiesBucket, nil, func(key, value []byte) error {
		d := boltfile.Decode(value)
		return visit(string(key), d.Uint())
	})
}

// EachDefinition visits those of one kind, by name.
func (s *Snapshot) EachDefinition(ctx context.Context, kind DefinitionKind, visit func(Definition) error) error {
	if boltfile.Find(s.tx, definitionsBucket) == nil {
		return nil
	}
	return s.eachKey(ctx, definitionsBucket, kind.key(""), func(_, value []byte) error {
		d := boltfile.Decode(value)
		return visit(Definition{Name: d.Text(), JSON: bytes.Clone(d.Bytes())})
	})
}

func (s *Snapshot) eachKey(ctx context.Context, bucket, prefix []byte, visit func(key, value []byte) error) error {
	return guard(s.db.path, func() error {
		cursor := s.bucket(bucket).Cursor()
		for key, value := cursor.Seek(prefix); key != nil && bytes.HasPrefix(key, prefix); key, value = cursor.Next() {
			if err := s.db.usable(ctx); err != nil {
				return err
			}
			if err := visit(key, value); err != nil {
				return err
			}
		}
		return nil
	})
}

// CopyAttachment writes an attachment's content, and fails if that does not match its hash.
func (s *Snapshot) CopyAttachment(w io.Writer, attachment api.Attachment) error {
	return guard(s.db.path, func() error {
		for r := (blobReader{db: s.db, attachment: attachment, digest: newDigest()}); r.fetched < attachment.Size; {
			if err := r.fetch(s); err != nil {
				return err
			}
			if _, err := w.Write(r.unread); err != nil {
				return err
			}
		}
		return nil
	})
}
