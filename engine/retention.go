package engine

import (
	"bytes"
	"context"
	"slices"

	"corvid/api"
	"corvid/internal/boltfile"
)

// sweepStep is how many keys a sweep looks at in one transaction.
const sweepStep = 4096

func (db *DB) Retention(ctx context.Context) (api.Retention, error) {
	return view(ctx, db, func(s *Snapshot) (api.Retention, error) { return s.catalog.Retention, nil })
}

func (db *DB) SetRetention(ctx context.Context, retention api.Retention) error {
	if retention.Versions < 1 || retention.Versions > api.MaxRetainedVersions {
		return api.Errorf(api.ErrInvalid, "history keeps 1 to %d versions of a document, not %d", api.MaxRetainedVersions, retention.Versions)
	}
	if retention.Age < 0 {
		return api.Errorf(api.ErrInvalid, "history cannot be kept for a negative time (%s)", retention.Age)
	}
	err := db.update(ctx, func(tx *Tx) error {
		tx.changeHeader().Retention = retention
		return nil
	})
	if err != nil {
		return err
	}
	if err := db.sweep(ctx, (*Tx).trimHistories); err != nil {
		return err
	}
	return db.Expire(ctx)
}

// Expire erases the versions and operations that are older than the retention's age.
// It writes nothing when there are none.
func (db *DB) Expire(ctx context.Context) error {
	if err := db.sweep(ctx, (*Tx).expireHistory); err != nil {
		return err
	}
	return db.sweep(ctx, (*Tx).expireOperations)
}

// sweep runs step in one transaction after another, each from the key that the last one
// returned, until that is nil.
func (db *DB) sweep(ctx context.Context, step func(tx *Tx, from []byte) []byte) error {
	for from := []byte{}; from != nil; {
		var next []byte
		err := db.update(ctx, func(tx *Tx) error {
			next = bytes.Clone(step(tx, from))
			return nil
		})
		if err != nil {
			return err
		}
		from = next
	}
	return nil
}

// trimHistory erases an entry's oldest versions beyond the retained number.
func (tx *Tx) trimHistory(e *entry) {
	if excess := tx.excessVersions(e); excess > 0 {
		tx.eraseHistory(e, func(ref historyRef) bool {
			if !ref.retained() {
				return false
			}
			excess--
			return excess >= 0
		})
	}
}

func (tx *Tx) excessVersions(e *entry) int {
	excess := -tx.catalog.Retention.Versions
	for _, ref := range e.history {
		if ref.retained() {
			excess++
		}
	}
	return excess
}

func (tx *Tx) trimHistories(from []byte) []byte {
	cursor := tx.bucket(idsBucket).Cursor()
	key, _ := cursor.Seek(from)
	for seen := 0; key != nil && seen < sweepStep; seen++ {
		if tx.excessVersions(tx.entry(string(key))) > 0 {
			tx.trimHistory(tx.changeEntry(string(key)))
		}
		key, _ = cursor.Next()
	}
	return key
}

func (tx *Tx) expired(at ticks) bool {
	age := tx.catalog.Retention.Age
	return age > 0 && tx.now.time().Sub(at.time()) > age
}

// expireHistory relies on history being in the order of replacement.
func (tx *Tx) expireHistory([]byte) []byte {
	for range sweepStep {
		key, value := tx.bucket(historyBucket).Cursor().Seek(boltfile.NumberKey(tx.catalog.Expired + 1))
		if key == nil {
			return nil
		}
		replaced, stored := splitHistoryValue(value)
		if !tx.expired(replaced) {
			return nil
		}
		at := sequence(boltfile.KeyNumber(key))
		id, _, _ := splitRecord(stored)
		if slices.Contains(tx.entry(string(id)).history, historyRef{sequence: at}) { // so, neither imported nor a revision
			tx.eraseVersion(string(id), at)
		}
		tx.changeHeader().Expired = at
	}
	return []byte{}
}

func (tx *Tx) expireOperations(from []byte) []byte {
	for range sweepStep {
		key, value := tx.bucket(operationsBucket).Cursor().Seek(from)
		if key == nil {
			return nil
		}
		op := decodeSummary(keyOperation(key), value)
		if !tx.expired(ticksOf(op.Time)) {
			return nil
		}
		from = boltfile.NumberKey(op.ID + 1)
		// Whether a migration is in force rests on its operation, so that stays.
		if op.Kind == api.OperationMigration {
			continue
		}
		tx.dropWork(op.ID)
		tx.remove(operationsBucket, boltfile.NumberKey(op.ID))
		for part := range op.logParts {
			tx.remove(operationsBucket, partKey(op.ID, part))
		}
	}
	return from
}
