package engine

import (
	"slices"
	"strings"
	"time"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/internal/boltfile"
)

// Tx is a write transaction. It sees its own writes, and is for one goroutine.
type Tx struct {
	db      *DB
	bolt    *bolt.Tx
	catalog *catalog
	now     ticks

	// entries holds every id looked up, by folded id. They are written at the end and in order,
	// because bbolt inserts into an unsplit node in linear time.
	entries          map[string]*cachedEntry
	changed          []*cachedEntry
	spareEntries     []cachedEntry
	dirtyCollections map[collectionID]struct{}
	// latest is the entry last asked for, as latestID. One write asks for it many times.
	latest   *cachedEntry
	latestID string
	// committed is the file as the transaction found it. That holds for ids until the end.
	committed, ids boltfile.Tree
	// idPages has the pages of ids that were looked into, idPage the latest, and scatter what they count for.
	idPages map[uint64]struct{}
	idPage  uint64
	scatter int
	// shelves has those that have been used, and shelf the latest.
	shelves map[shelfName]*openShelf
	shelf   *openShelf

	history *boltfile.Bucket
	log     *operationLog
	writing writeKind
	changes changeList
	// writes tells whether a job changed anything, and written how much memory the commit holds.
	writes, written int
}

// writeKind tells apart the writes that belong to no operation.
type writeKind uint8

const (
	derivedWrites writeKind = iota + 1
	replicatedWrites
)

type cachedEntry struct {
	entry
	key   string
	dirty bool
}

// fullTxBytes is where bulk work ends one transaction and starts the next.
const fullTxBytes = 8 << 20

func newTx(db *DB, boltTx *bolt.Tx) *Tx {
	catalog := db.catalogAt(boltTx, boltTx.ID()-1).clone()
	catalog.txID = boltTx.ID()
	db.slab.reuse()
	committed := boltfile.Committed(boltTx)
	return &Tx{
		db: db, bolt: boltTx, catalog: catalog, now: ticksOf(db.now()),
		entries: make(map[string]*cachedEntry, db.lastEntries), dirtyCollections: map[collectionID]struct{}{},
		committed: committed, ids: committed.Bucket(idsBucket), shelves: map[shelfName]*openShelf{}, idPages: map[uint64]struct{}{},
	}
}

// Full reports that bulk work should go on in another transaction, to bound its memory.
func (tx *Tx) Full() bool { return tx.written >= fullTxBytes || tx.scatter >= fullScatter }

// A page of ids that changes takes three times its size in memory, so scattered ids fill a transaction
// too. New ones get more room, since an import of GUIDs would otherwise write a page for each.
const (
	fullScatter    = 3072
	knownIDScatter = 12
)

func (tx *Tx) noteIDPage(page uint64, newID bool) {
	if page == tx.idPage {
		return
	}
	tx.idPage = page
	if _, seen := tx.idPages[page]; seen {
		return
	}
	if tx.idPages[page] = struct{}{}; newID {
		tx.scatter++
	} else {
		tx.scatter += knownIDScatter
	}
}

// Now is the time of the transaction's writes.
func (tx *Tx) Now() time.Time { return tx.now.time() }

func (tx *Tx) bucket(name []byte) *boltfile.Bucket { return boltfile.Needed(tx.bolt, name) }

func (tx *Tx) entry(id string) *entry { return &tx.cachedEntry(id).entry }

func (tx *Tx) cachedEntry(id string) *cachedEntry {
	if tx.latest != nil && id == tx.latestID {
		return tx.latest
	}
	key := fold(id)
	cached := tx.entries[key]
	if cached == nil {
		if len(tx.spareEntries) == 0 {
			tx.spareEntries = make([]cachedEntry, min(1+len(tx.entries), 256))
		}
		cached, tx.spareEntries = &tx.spareEntries[0], tx.spareEntries[1:]
		cached.key = key
		var room [64]byte
		stored, page := tx.ids.Locate(append(room[:0], key...))
		cached.entry = decodeEntry(stored)
		tx.noteIDPage(page, cached.state == stateAbsent)
		tx.entries[key] = cached
	}
	tx.latest, tx.latestID = cached, id
	return cached
}

// changeEntry returns an entry that will be saved.
func (tx *Tx) changeEntry(id string) *entry {
	cached := tx.cachedEntry(id)
	if !cached.dirty {
		cached.dirty, tx.changed = true, append(tx.changed, cached)
	}
	tx.writes++
	return &cached.entry
}

func (tx *Tx) put(bucket, key, value []byte) {
	tx.writes++
	tx.written += len(value)
	boltfile.Must(tx.bucket(bucket).Put(key, value))
}

// putLast is put for a bucket that grows at its end, whose pages can therefore be filled.
func (tx *Tx) putLast(bucket, key, value []byte) {
	tx.bucket(bucket).Fill(1)
	tx.put(bucket, key, value)
}

func (tx *Tx) remove(bucket, key []byte) {
	tx.writes++
	boltfile.Must(tx.bucket(bucket).Delete(key))
}

// changeHeader returns the header, which will be saved.
func (tx *Tx) changeHeader() *header {
	tx.writes++
	return &tx.catalog.header
}

// collectionNamed finds a collection or makes it.
func (tx *Tx) collectionNamed(name string) collectionID {
	id, known := tx.catalog.byName[fold(name)]
	if !known {
		tx.writes++
		id = tx.catalog.addCollection(name)
		for _, kind := range []shelf{documentShelf, tombstoneShelf} {
			_, err := tx.bolt.CreateBucket(id.bucket(kind))
			boltfile.Must(err)
		}
	}
	// An empty collection has no spelling worth keeping.
	if tx.catalog.collection(id).Count == 0 {
		tx.changeCollection(id).Name = name
	}
	return id
}

func (tx *Tx) changeCollection(id collectionID) *api.Collection {
	tx.writes++
	tx.dirtyCollections[id] = struct{}{}
	return tx.catalog.collection(id)
}

// flush writes what was held back, ahead of the commit.
func (tx *Tx) flush() {
	tx.db.lastEntries = len(tx.entries)
	ids := tx.bucket(idsBucket)
	ids.Fill(0.9) // ids mostly arrive in runs
	slices.SortFunc(tx.changed, func(a, b *cachedEntry) int { return strings.Compare(a.key, b.key) })
	var key []byte
	for _, cached := range tx.changed {
		if key = append(key[:0], cached.key...); cached.empty() {
			boltfile.Must(ids.Delete(key))
		} else {
			boltfile.Must(ids.Put(key, cached.appendTo(tx.db.slab.take(16+8*len(cached.history)))))
		}
	}
	for id := range tx.dirtyCollections {
		tx.put(collectionsBucket, boltfile.NumberKey(id), encodeCollection(*tx.catalog.collection(id)))
	}
	boltfile.Must(tx.catalog.save(tx.bolt))
}
