package engine

import (
	"context"
	"slices"

	"corvid/api"
	"corvid/internal/boltfile"
)

func (db *DB) RevisionRules(ctx context.Context) ([]api.RevisionRule, error) {
	return view(ctx, db, func(s *Snapshot) ([]api.RevisionRule, error) { return s.RevisionRules(), nil })
}

// RevisionRules lists the rules in the order they were set.
func (s *Snapshot) RevisionRules() []api.RevisionRule { return slices.Clone(s.catalog.RevisionRules) }

func (db *DB) SetRevisionRules(ctx context.Context, rules []api.RevisionRule) error {
	seen := map[string]bool{}
	for _, rule := range rules {
		if err := checkName("the collection name", rule.Collection); err != nil {
			return err
		} else if rule.Count < 0 || rule.Age < 0 {
			return api.Errorf(api.ErrInvalid, "the revisions of collection %q cannot have a negative count or age", rule.Collection)
		} else if seen[fold(rule.Collection)] {
			return api.Errorf(api.ErrInvalid, "collection %q has two rules for revisions: names ignore case", rule.Collection)
		}
		seen[fold(rule.Collection)] = true
	}
	return db.update(ctx, func(tx *Tx) error {
		tx.changeHeader().RevisionRules = slices.Clone(rules)
		return nil
	})
}

func (c *catalog) revisionRule(id collectionID) (rule api.RevisionRule, applies bool) {
	if len(c.RevisionRules) == 0 || c.collection(id).Name == api.HiLoCollection {
		return rule, false
	}
	name := fold(c.collection(id).Name)
	for _, candidate := range c.RevisionRules {
		if fold(candidate.Collection) == name {
			return candidate, !candidate.Off
		} else if candidate.Collection == "" {
			rule, applies = candidate, !candidate.Off
		}
	}
	return rule, applies
}

// applyRevisionRule follows the write of an entry's current version.
func (tx *Tx) applyRevisionRule(e *entry, written *record) {
	rule, applies := tx.catalog.revisionRule(written.collection)
	switch {
	case !applies || tx.log == nil && tx.writing != replicatedWrites || written.conflicted:
		// Revisions that ended without the delete would tell of a document that is still there.
		if written.deleted && e.revisions() > 0 {
			tx.markRevision(&e.revision, written, true)
		}
	case written.deleted && rule.DropOnDelete:
		tx.releaseRevisions(e, func(*record) bool { return true })
	default:
		tx.markRevision(&e.revision, written, true)
		if excess := e.revisions() - rule.Count; excess > 0 && (rule.Count > 0 || rule.Age > 0) {
			tx.releaseRevisions(e, func(r *record) bool {
				excess--
				return excess >= 0 && (rule.Age == 0 || tx.now.time().Sub(r.modified.time()) > rule.Age)
			})
		}
	}
}

// releaseRevisions hands the oldest revisions back to retention, for as long as release agrees.
func (tx *Tx) releaseRevisions(e *entry, release func(*record) bool) {
	overdue := map[sequence]bool{}
	for _, ref := range earlierRevisions(tx, e) {
		version := earlier(tx, ref.sequence)
		if !release(version) {
			break
		}
		tx.markRevision(&ref.revision, version, false)
		// Retention by age does not come back to what it has passed.
		overdue[ref.sequence] = ref.sequence <= tx.catalog.Expired
	}
	tx.eraseHistory(e, func(ref historyRef) bool { return overdue[ref.sequence] && ref.retained() })
}

// KeepRevision makes a revision of a document as it is.
func (tx *Tx) KeepRevision(id string) (api.WriteResult, error) {
	doc, err := existing(tx, id)
	if err != nil {
		return api.WriteResult{}, err
	}
	already := tx.entry(id).revision
	if !already {
		tx.markRevision(&tx.changeEntry(id).revision, doc, true)
		tx.noteErasure(id)
	}
	result := tx.result(doc, already)
	result.Operation = 0
	return result, nil
}

// markRevision sets the flag that an entry has for one of its versions, and keeps the revisions bucket in step.
func (tx *Tx) markRevision(flag *bool, version *record, revision bool) {
	if *flag == revision {
		return
	}
	*flag = revision
	_, err := tx.bolt.CreateBucketIfNotExists(revisionsBucket)
	boltfile.Must(err)
	key := append(revisionPrefix(tx.catalog.changeVector(version)), boltfile.NumberKey(version.etag)...)
	if revision {
		tx.put(revisionsBucket, key, []byte(version.id))
		tx.changeHeader().KeptRevisions++
	} else {
		tx.remove(revisionsBucket, key)
		tx.changeHeader().KeptRevisions--
	}
}

// copyRevisionMarks makes revisions of just those of an entry's versions that are revisions in model.
func (tx *Tx) copyRevisionMarks(e, model *entry) {
	if wanted := model.revision && model.etag == e.etag; wanted != e.revision {
		tx.markRevision(&e.revision, current(tx, e), wanted)
	}
	marked := map[sequence]bool{}
	for _, ref := range model.history {
		if ref.revision {
			marked[ref.sequence] = true
		}
	}
	for i := range e.history {
		if ref := &e.history[i]; ref.revision != marked[ref.sequence] {
			tx.markRevision(&ref.revision, earlier(tx, ref.sequence), !ref.revision)
		}
	}
}
