package engine

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"math"

	"corvid/api"
	"corvid/internal/boltfile"
)

// Mark is a place in a database's life, after which a dump can go on. It is stored as JSON.
type Mark struct {
	DatabaseID string
	Etag       api.Etag
	Sequence   uint64
	Erasure    uint64
	// Blob is zero if an upload was under way, whose content no dump has yet.
	Blob      uint64
	Operation api.OperationID
	// OperationTime tells that operation from another of the same number, in a copy of the data folder.
	OperationTime int64
	// RecordTime and VersionTime do the same for the record at Etag and the version at Sequence.
	RecordTime, VersionTime int64
	// Unfinished has the operations that may yet grow, each with the parts of its log so far.
	Unfinished map[api.OperationID]uint32 `json:",omitempty"`
}

// Follows reports whether the snapshot is a later state of the database that made a mark.
func (s *Snapshot) Follows(mark Mark) bool {
	c := s.catalog
	now := s.timed(mark)
	same := func(now, then int64) bool { return now == 0 || now == then }
	return mark.DatabaseID == s.DatabaseID() && mark.Etag <= s.LastEtag() && mark.Operation <= c.LastOperation &&
		mark.Sequence <= uint64(c.LastSequence) && mark.Erasure <= c.LastErasure && mark.Blob <= uint64(c.LastBlob) &&
		same(now.OperationTime, mark.OperationTime) && same(now.RecordTime, mark.RecordTime) && same(now.VersionTime, mark.VersionTime)
}

// timed gives a mark the times of what is at its places now, and zero for what is gone.
func (s *Snapshot) timed(mark Mark) Mark {
	mark.OperationTime, mark.RecordTime, mark.VersionTime = 0, 0, 0
	if op, found := findOperation(s, mark.Operation); found {
		mark.OperationTime = int64(ticksOf(op.Time))
	}
	for _, id := range s.catalog.resolve("") {
		for _, kind := range []shelf{documentShelf, tombstoneShelf} {
			if stored := s.bucket(id.bucket(kind)).Get(boltfile.NumberKey(mark.Etag)); stored != nil {
				mark.RecordTime = int64(decodeRecord(stored).modified)
			}
		}
	}
	if version := s.bucket(historyBucket).Get(boltfile.NumberKey(mark.Sequence)); version != nil {
		replaced, _ := splitHistoryValue(version)
		mark.VersionTime = int64(replaced)
	}
	return mark
}

// Dumped describes a dump.
type Dumped struct {
	Mark Mark
	// Documents counts the database's, and Changes the documents and deletes in the dump.
	Documents, Changes int
}

// Dump writes all that the database holds and has not yet had at a mark, which is zero or one that it
// [Snapshot.Follows]. Its cost follows what has changed. [DB.Load] reads it.
func (s *Snapshot) Dump(ctx context.Context, w io.Writer, since Mark, progress api.ProgressFunc) (Dumped, error) {
	c := s.catalog
	d := dumper{Snapshot: s, ctx: ctx, out: bufio.NewWriterSize(w, 256<<10), since: since, progress: progress, blobs: map[string]bool{}}
	d.Mark = Mark{
		DatabaseID: s.DatabaseID(), Etag: s.LastEtag(), Sequence: uint64(c.LastSequence), Erasure: c.LastErasure,
		Blob: uint64(c.LastBlob), Operation: c.LastOperation, Unfinished: map[api.OperationID]uint32{},
	}
	if staged, _ := s.bucket(stagedBucket).Cursor().First(); staged != nil {
		d.Mark.Blob = 0
	}
	d.Mark = s.timed(d.Mark)
	for _, write := range []func(){d.writeCatalog, d.writeRecords, d.writeHistory, d.writeEntries, d.writeOperations, d.writeSettings} {
		if write(); d.err != nil {
			return Dumped{}, d.err
		}
	}
	if d.frame(frameEnd, nil, nil); d.err != nil {
		return Dumped{}, d.err
	}
	return d.Dumped, d.out.Flush()
}

type dumper struct {
	*Snapshot
	Dumped
	ctx      context.Context
	out      *bufio.Writer
	since    Mark
	progress api.ProgressFunc
	// blobs has the hashes that were looked at.
	blobs  map[string]bool
	frames int
	// err is the first, after which nothing is written.
	err error
}

// frame reports whether to go on.
func (d *dumper) frame(kind frameKind, key, value []byte) bool {
	if d.frames++; d.err == nil && d.frames%1024 == 0 {
		d.err = d.db.usable(d.ctx)
	}
	head := boltfile.AppendUint(boltfile.AppendBytes(append(d.out.AvailableBuffer(), byte(kind)), key), len(value))
	return d.write(head) && d.write(value)
}

func (d *dumper) write(content []byte) bool {
	if d.err == nil {
		_, d.err = d.out.Write(content)
	}
	return d.err == nil
}

// each visits a bucket's pairs from a key on, until visit returns false. A missing bucket has none.
func (d *dumper) each(name, from []byte, visit func(key, value []byte) bool) {
	bucket := boltfile.Find(d.tx, name)
	if bucket == nil {
		return
	}
	cursor := bucket.Cursor()
	for key, value := cursor.Seek(from); key != nil && visit(key, value); {
		key, value = cursor.Next()
	}
}

func (d *dumper) writeCatalog() {
	var header []byte
	header, d.err = json.Marshal(d.catalog.header)
	d.frame(frameHeader, nil, header)
	for id, collection := range d.catalog.collections {
		d.Documents += collection.Count
		d.frame(frameCollection, boltfile.NumberKey(collectionID(id)), []byte(collection.Name))
	}
}

// changed visits the documents and tombstones written since the mark, collection by collection.
func (d *dumper) changed(visit func(stored []byte) bool) {
	for _, id := range d.catalog.resolve("") {
		for _, kind := range []shelf{documentShelf, tombstoneShelf} {
			d.each(id.bucket(kind), boltfile.NumberKey(d.since.Etag+1), func(_, stored []byte) bool { return visit(stored) })
		}
	}
}

func (d *dumper) writeRecords() {
	total := 0
	if d.since.Etag == 0 {
		total = d.Documents + d.catalog.Tombstones
	}
	d.changed(func(stored []byte) bool {
		if d.Dumped.Changes++; d.Dumped.Changes%4096 == 0 {
			d.progress.Report(d.Dumped.Changes, total)
		}
		d.writeBlobsOf(stored)
		return d.frame(frameRecord, nil, stored)
	})
}

func (d *dumper) writeHistory() {
	d.each(historyBucket, boltfile.NumberKey(d.since.Sequence+1), func(key, value []byte) bool {
		_, stored := splitHistoryValue(value)
		d.writeBlobsOf(stored)
		return d.frame(frameVersion, key, value)
	})
}

// writeBlobsOf also verifies the record, so that damage fails a backup instead of entering it.
func (d *dumper) writeBlobsOf(stored []byte) {
	for _, attachment := range decodeRecord(stored).attachments {
		blob, _ := findBlob(d, attachment.Hash)
		if d.blobs[attachment.Hash] || blob.number != 0 && uint64(blob.number) <= d.since.Blob {
			continue
		}
		d.blobs[attachment.Hash] = true
		d.frame(frameBlob, []byte(attachment.Hash), boltfile.AppendUint(nil, attachment.Size))
		for reader := (blobReader{db: d.db, attachment: attachment, digest: newDigest()}); d.err == nil && reader.fetched < attachment.Size; {
			if d.err = d.db.usable(d.ctx); d.err == nil {
				d.err = reader.fetch(d.Snapshot)
			}
			d.write(reader.chunk)
		}
	}
}

// writeEntries may repeat one, which costs less than remembering them.
func (d *dumper) writeEntries() {
	if d.since.Etag == 0 {
		d.each(idsBucket, nil, func(key, value []byte) bool { return d.frame(frameEntry, key, value) })
		return
	}
	ids := d.bucket(idsBucket)
	write := func(id []byte) bool {
		key := []byte(fold(string(id)))
		return d.frame(frameEntry, key, ids.Get(key))
	}
	d.changed(func(stored []byte) bool {
		id, _, _ := splitRecord(stored)
		return write(id)
	})
	// An imported revision comes without a write to its document.
	d.each(historyBucket, boltfile.NumberKey(d.since.Sequence+1), func(key, value []byte) bool {
		_, stored := splitHistoryValue(value)
		id, _, _ := splitRecord(stored)
		return d.entry(string(id)).etag > d.since.Etag || write(id)
	})
	d.each(erasuresBucket, boltfile.NumberKey(d.since.Erasure+1), func(_, id []byte) bool { return write(id) })
}

func (d *dumper) writeOperations() {
	for id, parts := range d.since.Unfinished {
		d.writeWithUndone(id, parts)
	}
	for from := d.since.Operation + 1; d.err == nil; {
		key, _ := d.bucket(operationsBucket).Cursor().Seek(boltfile.NumberKey(from))
		if key == nil {
			return
		}
		id := keyOperation(key)
		d.writeWithUndone(id, 0)
		from = id + 1
	}
}

// writeWithUndone adds the operations that an undo reaches back to, since its end changes what is said of them.
func (d *dumper) writeWithUndone(id api.OperationID, fromPart uint32) {
	for op := d.writeOperation(id, fromPart); op.undoes != 0; {
		op = d.writeOperation(op.undoes, math.MaxUint32)
	}
}

// writeOperation leaves out the first parts of its log, and with them its plan, which is written with the first.
func (d *dumper) writeOperation(id api.OperationID, fromPart uint32) summary {
	op, found := findOperation(d, id)
	if !found {
		return op
	}
	bucket := d.bucket(operationsBucket)
	d.frame(frameOperation, boltfile.NumberKey(id), bucket.Get(boltfile.NumberKey(id)))
	for part := fromPart; part < op.logParts; part++ {
		d.frame(frameOperation, partKey(id, part), bucket.Get(partKey(id, part)))
	}
	if op.Unfinished && op.UndoneBy == 0 {
		d.Mark.Unfinished[id] = op.logParts
	}
	if !op.Resumable && id <= d.since.Operation {
		d.frame(frameWorkDone, boltfile.NumberKey(id), nil)
	}
	d.each(operationsBucket, progressKey(id), func(key, value []byte) bool {
		return bytes.HasPrefix(key, progressKey(id)) && d.frame(frameOperation, key, value) && id > d.since.Operation
	})
	return op
}

func (d *dumper) writeSettings() {
	d.each(identitiesBucket, nil, func(key, value []byte) bool { return d.frame(frameIdentity, key, value) })
	d.each(definitionsBucket, nil, func(key, value []byte) bool {
		return DefinitionKind(key[0]) == SecretDefinitions || d.frame(frameDefinition, key, value)
	})
}
