package backup

import (
	"errors"
	"slices"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/files/intake"
	"corvid/internal/files/source"
)

// tally writes steps and counts what came of them.
type tally struct{ intake.Tally }

func newTally() tally { return tally{intake.NewTally()} }

func (t *tally) apply(tx *engine.Tx, s *step) error {
	switch s.kind {
	case source.Document:
		return t.importDocument(tx, t.withStoredAttachments(tx, s.draft))
	case source.Revision, source.DeleteRevision:
		_, err := tx.ImportRevision(t.withStoredAttachments(tx, s.draft), s.kind == source.DeleteRevision)
		t.Revisions++
		return err
	case source.Tombstone:
		result, err := tx.Delete(api.Delete{ID: s.draft.ID})
		if result.Existed {
			t.Deleted++
		}
		return err
	case source.AttachmentTombstone:
		_, err := tx.DeleteAttachment(api.AttachmentDelete{ID: s.draft.ID, Name: s.draft.Attachments[0].Name})
		if errors.Is(err, api.ErrNotFound) {
			return nil
		}
		return err
	case source.Identity:
		t.Identities++
		return tx.SeedIdentity(s.draft.ID, s.number)
	case source.BadRow:
		t.Skip(1, api.RowError{Position: s.at, Message: s.what})
		return nil
	default:
		t.LeaveOut(s.what, int(s.number))
		return nil
	}
}

func (t *tally) importDocument(tx *engine.Tx, draft engine.Draft) error {
	outcome, err := tx.Import(draft)
	if err != nil {
		return err
	}
	t.Documents++
	t.Collections[draft.Collection]++
	t.Attachments += len(draft.Attachments)
	switch outcome {
	case engine.Replaced:
		t.Replaced++
	case engine.Unchanged:
		t.Unchanged++
	case engine.Created:
	}
	return nil
}

// withStoredAttachments drops the attachments whose content neither the file nor the database has.
func (t *tally) withStoredAttachments(tx *engine.Tx, draft engine.Draft) engine.Draft {
	if listed := len(draft.Attachments); listed > 0 {
		// The step stays as it is, since its transaction may run again.
		draft.Attachments = slices.DeleteFunc(slices.Clone(draft.Attachments), func(a api.Attachment) bool { return !tx.HasBlob(a.Hash) })
		t.LeaveOut("attachments without content", listed-len(draft.Attachments))
	}
	return draft
}

func (t *tally) add(other tally) {
	t.Skip(other.BadRowCount, other.BadRows...)
	t.Documents += other.Documents
	t.Replaced += other.Replaced
	t.Unchanged += other.Unchanged
	t.Deleted += other.Deleted
	t.Attachments += other.Attachments
	t.Revisions += other.Revisions
	t.Identities += other.Identities
	for collection, count := range other.Collections {
		t.Collections[collection] += count
	}
	for _, left := range other.LeftOut {
		t.LeaveOut(left.Kind, left.Count)
	}
}
