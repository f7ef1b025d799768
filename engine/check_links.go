package engine

import (
	"encoding/json"
	"fmt"

	"corvid/internal/boltfile"
)

// links checks that an id leads to its own versions, and that later writes cannot take their places.
func (c *checker) links(id string, e *entry) {
	if now := current(c, e); now != nil {
		if fold(now.id) != id || now.etag != e.etag || now.deleted != (e.state == stateDeleted) {
			panic(damage(fmt.Sprintf("the id %s leads to another document", id)))
		}
		if now.etag > c.LastEtag() {
			panic(damage(fmt.Sprintf("document %s is newer than the latest write", id)))
		}
	}
	for _, ref := range e.history {
		_, stored := splitHistoryValue(c.bucket(historyBucket).Get(boltfile.NumberKey(ref.sequence)))
		if owner, _, _ := splitRecord(stored); fold(string(owner)) != id || ref.sequence > c.catalog.LastSequence {
			panic(damage(fmt.Sprintf("the history of %s holds a version that is not its own", id)))
		}
	}
	if state := e.conflictState(); state != 0 {
		if key, _ := c.bucket(conflictsBucket).Cursor().Seek(state.key(id)); string(key) != string(state.key(id)) {
			panic(damage(fmt.Sprintf("the conflict of %s is not listed", id)))
		}
	}
}

// chunks checks that all content belongs to an attachment or an upload.
func (c *checker) chunks() error {
	owned := map[blobNumber]bool{}
	for hash := range c.references {
		blob, _ := findBlob(c, hash)
		owned[blob.number] = true
	}
	uploads := c.bucket(stagedBucket).Cursor()
	for key, _ := uploads.First(); key != nil; key, _ = uploads.Next() {
		owned[blobNumber(boltfile.KeyNumber(key))] = true
	}
	return c.bucket(chunksBucket).ForEach(func(key, _ []byte) error {
		if number := blobNumber(boltfile.KeyNumber(key)); !owned[number] || number > c.catalog.LastBlob {
			panic(damage("it holds content that belongs to no attachment"))
		}
		return nil
	})
}

// operations checks that each has all of the log that undo needs.
func (c *checker) operations() error {
	return c.bucket(operationsBucket).ForEach(func(key, value []byte) error {
		id := keyOperation(key)
		if id > c.catalog.LastOperation {
			panic(damage(fmt.Sprintf("operation %d is newer than the latest", id)))
		}
		if len(key) > len(boltfile.NumberKey(id)) {
			return nil
		}
		op, documents := decodeSummary(id, value), 0
		for part := range op.logParts {
			lines := c.logPart(id, part)
			if len(lines) == 0 {
				panic(damage(fmt.Sprintf("a part of the log of operation %d is missing", id)))
			}
			for _, line := range lines {
				if line.kind != logRevision {
					documents++
				}
			}
		}
		expectCount(fmt.Sprint("writes of operation ", id), documents, op.Documents)
		return c.db.usable(c.ctx)
	})
}

func (c *checker) settings() error {
	definitions := boltfile.Find(c.tx, definitionsBucket)
	if definitions == nil {
		return nil
	}
	return definitions.ForEach(func(key, value []byte) error {
		d := boltfile.Decode(value)
		if name := d.Text(); fold(name) != string(key[1:]) || !json.Valid(d.Bytes()) {
			panic(damage(fmt.Sprintf("the definition of %q cannot be read", key[1:])))
		}
		if d.More() { // its checksum
			boltfile.Unseal(key, value)
		}
		return nil
	})
}
