package backup

import (
	"errors"
	"slices"

	"corvid/api"
	"corvid/backup/internal/source"
	"corvid/engine"
)

// tally writes steps and counts what came of them.
type tally struct{ api.ImportReport }

func newTally() tally { return tally{api.ImportReport{Collections: map[string]int{}}} }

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
		t.skip(1, api.RowError{Position: s.at, Message: s.what})
		return nil
	default:
		t.leaveOut(s.what, int(s.number))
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
		t.leaveOut("attachments without content", listed-len(draft.Attachments))
	}
	return draft
}

// leaveOut keeps the kinds in the order in which the file has them.
func (t *tally) leaveOut(kind string, count int) {
	if count == 0 {
		return
	}
	if i := slices.IndexFunc(t.LeftOut, func(l api.LeftOut) bool { return l.Kind == kind }); i >= 0 {
		t.LeftOut[i].Count += count
	} else {
		t.LeftOut = append(t.LeftOut, api.LeftOut{Kind: kind, Count: count})
	}
}

const listedBadRows = 100

// skip counts bad rows, and lists those given while there is room.
func (t *tally) skip(count int, rows ...api.RowError) {
	t.BadRowCount += count
	t.BadRows = append(t.BadRows, rows[:min(len(rows), listedBadRows-len(t.BadRows))]...)
}

func (t *tally) add(other tally) {
	t.skip(other.BadRowCount, other.BadRows...)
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
		t.leaveOut(left.Kind, left.Count)
	}
}
