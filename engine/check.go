package engine

import (
	"context"
	"fmt"

	"corvid/api"
	"corvid/internal/boltfile"
)

// Check reads the whole database, and fails with [api.ErrDamaged] at the first thing that is wrong:
// a checksum, a count, or a reference between ids, documents, history and attachments.
func (db *DB) Check(ctx context.Context) error {
	return db.View(ctx, func(s *Snapshot) error {
		c := checker{Snapshot: s, ctx: ctx, references: map[string]int{}}
		for _, step := range []func() error{c.documentsAndTombstones, c.entries, c.blobs, c.chunks, c.operations, c.settings} {
			if err := step(); err != nil {
				return err
			}
		}
		return nil
	})
}

type checker struct {
	*Snapshot
	ctx        context.Context
	documents  int
	references map[string]int
}

func expectCount(what string, found, kept int) {
	if found != kept {
		panic(damage(fmt.Sprintf("it holds %d %s but counts %d", found, what, kept)))
	}
}

func (c *checker) refer(r *record) {
	for _, attachment := range r.attachments {
		c.references[attachment.Hash]++
	}
}

func (c *checker) documentsAndTombstones() error {
	attachments, tombstones := 0, 0
	for _, collection := range c.catalog.collections {
		documents := 0
		for etag, stored := range c.shelves(collection.Name, documentShelf, tombstoneShelf).from(0) {
			if err := c.db.usable(c.ctx); err != nil {
				return err
			}
			r := decodeRecord(stored)
			if r.deleted {
				tombstones++
				continue
			}
			if e := c.entry(r.id); e.state != stateLive || e.etag != etag || r.etag != etag || e.collection != r.collection {
				panic(damage(fmt.Sprintf("document %s cannot be found by its id", r.id)))
			}
			documents++
			attachments += len(r.attachments)
			c.refer(&r)
		}
		expectCount("documents in "+collection.Name, documents, collection.Count)
		c.documents += documents
	}
	expectCount("attachments", attachments, c.catalog.Attachments)
	expectCount("tombstones", tombstones, c.catalog.Tombstones)
	return nil
}

func (c *checker) entries() error {
	live, revisions, kept, conflicts := 0, 0, 0, map[conflictState]int{}
	err := c.bucket(idsBucket).ForEach(func(id, value []byte) error {
		e := decodeEntry(value)
		c.links(string(id), &e)
		if current(c, &e).live() {
			live++
		}
		kept += e.revisions()
		conflicts[e.conflictState()]++
		for _, ref := range e.history {
			c.refer(earlier(c, ref.sequence))
			revisions++
		}
		return c.db.usable(c.ctx)
	})
	if err != nil {
		return err
	}
	expectCount("conflicts", conflicts[openConflict], c.catalog.Conflicts)
	expectCount("conflicts to review", conflicts[underReview], c.catalog.Reviews)
	expectCount("ids", live, c.documents)
	expectCount("revisions", revisions, c.catalog.Revisions)
	expectCount("kept revisions", kept, c.catalog.KeptRevisions)
	if byVector := boltfile.Find(c.tx, revisionsBucket); byVector != nil {
		expectCount("change vectors of revisions", byVector.Count(), kept)
	}
	expectCount("history records", c.bucket(historyBucket).Count(), revisions)
	return nil
}

func (c *checker) blobs() error {
	err := c.bucket(stagedBucket).ForEach(func(_, hash []byte) error {
		if len(hash) > 0 {
			c.references[string(hash)]++
		}
		return nil
	})
	if err != nil {
		return err
	}
	expectCount("counted attachment contents", c.catalog.Blobs, len(c.references))
	expectCount("attachment contents", c.bucket(blobsBucket).Count(), len(c.references))
	for hash, references := range c.references {
		blob, _ := findBlob(c, hash)
		expectCount("references to attachment content "+hash, references, blob.references)
		reader := blobReader{db: c.db, attachment: api.Attachment{Name: hash, Hash: hash, Size: blob.size}, digest: newDigest()}
		for reader.fetched < blob.size {
			if err := reader.fetch(c.Snapshot); err != nil {
				return err
			}
		}
	}
	return c.db.usable(c.ctx)
}
