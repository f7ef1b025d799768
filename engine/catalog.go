package engine

import (
	"bytes"
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"maps"
	"slices"
	"time"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/internal/boltfile"
)

// catalog is the small state that every transaction needs, decoded once per commit.
// A published catalog never changes: a writer works on a clone.
type catalog struct {
	header
	// txID is the bbolt transaction whose state this is.
	txID        int
	collections []api.Collection // by collectionID
	byName      map[string]collectionID
}

// header is stored as JSON under [headerKey].
type header struct {
	// DatabaseID is empty while it is that of Self.
	DatabaseID string `json:",omitempty"`
	Writers    []writer
	// Self is this database among the writers. It is the first, until a restore or a new node tag.
	Self int
	// NodeTag is the node's, which Self has unless another node had it first. Shared says that there are others.
	NodeTag string `json:",omitempty"`
	Shared  bool   `json:",omitempty"`
	// FileID is the file that this was last written in, and Incarnation is set once that has changed.
	FileID, Incarnation string `json:",omitempty"`
	// DefinitionsChanged is when an index or transformer last was.
	DefinitionsChanged ticks `json:",omitempty"`
	Conflicts, Reviews int   `json:",omitempty"`

	LastOperation api.OperationID
	LastSequence  sequence
	LastBlob      blobNumber
	LastErasure   uint64
	// Expired is the end of the history that retention by age has been through.
	Expired   sequence
	Retention api.Retention
	// RevisionRules is replaced rather than changed, since clones share it.
	RevisionRules []api.RevisionRule `json:",omitempty"`

	Attachments, Revisions, KeptRevisions, Tombstones, Blobs int
}

var defaultRetention = api.Retention{Versions: 100, Age: 90 * 24 * time.Hour}

func newHeader() header {
	return header{Writers: []writer{{Tag: DefaultNodeTag, DatabaseID: newDatabaseID()}}, Retention: defaultRetention}
}

func newDatabaseID() string {
	var id [16]byte
	_, _ = rand.Read(id[:]) // never fails
	return base64.RawStdEncoding.EncodeToString(id[:])
}

func (h *header) self() *writer { return &h.Writers[h.Self] }

func (h *header) save(tx *bolt.Tx) error {
	encoded, err := json.Marshal(h)
	if err != nil {
		return err
	}
	return boltfile.Find(tx, metaBucket).Put(headerKey, encoded)
}

func loadCatalog(tx *bolt.Tx) *catalog {
	c := &catalog{txID: tx.ID(), byName: map[string]collectionID{}}
	if err := json.Unmarshal(boltfile.Needed(tx, metaBucket).Get(headerKey), &c.header); err != nil || c.Self < 0 || c.Self >= len(c.Writers) {
		panic(damage("its header cannot be read"))
	}
	cursor := boltfile.Needed(tx, collectionsBucket).Cursor()
	for key, value := cursor.First(); key != nil; key, value = cursor.Next() {
		d := boltfile.Decode(value)
		collection := api.Collection{Count: int(d.Uint()), Name: d.Text()}
		c.byName[fold(collection.Name)] = collectionID(len(c.collections))
		c.collections = append(c.collections, collection)
	}
	return c
}

func encodeCollection(c api.Collection) []byte {
	return boltfile.AppendBytes(boltfile.AppendUint(nil, c.Count), c.Name)
}

// clone shares byName, which addCollection replaces rather than changes.
func (c *catalog) clone() *catalog {
	copied := *c
	copied.Writers = slices.Clone(c.Writers)
	copied.collections = slices.Clone(c.collections)
	return &copied
}

func (c *catalog) addCollection(name string) collectionID {
	id := collectionID(len(c.collections))
	c.byName = maps.Clone(c.byName)
	c.byName[fold(name)] = id
	c.collections = append(c.collections, api.Collection{Name: name})
	return id
}

func (c *catalog) collection(id collectionID) *api.Collection {
	if int(id) >= len(c.collections) {
		panic(damage("a document is in an unknown collection"))
	}
	return &c.collections[id]
}

// resolve gives the collections that a name stands for: one, none, or all.
func (c *catalog) resolve(name string) []collectionID {
	if name == "" || fold(name) == api.AllDocuments {
		all := make([]collectionID, len(c.collections))
		for i := range all {
			all[i] = collectionID(i)
		}
		return all
	}
	if id, ok := c.byName[fold(name)]; ok {
		return []collectionID{id}
	}
	return nil
}

func (c *catalog) changeVector(r *record) api.ChangeVector {
	if r.importedVector != "" {
		return r.importedVector
	}
	return c.spell(r.vector)
}

// document copies a record out of its transaction.
func (c *catalog) document(r *record) api.Document {
	doc := c.view(r, c.changeVector(r))
	doc.Body, doc.Metadata = bytes.Clone(doc.Body), bytes.Clone(doc.Metadata)
	return doc
}

// view shares the record's bytes.
func (c *catalog) view(r *record, changeVector api.ChangeVector) api.Document {
	doc := api.Document{
		ID:           r.id,
		Collection:   c.collection(r.collection).Name,
		Metadata:     r.metadata,
		Attachments:  r.attachments,
		Etag:         r.etag,
		ChangeVector: changeVector,
		LastModified: r.modified.time(),
		Deleted:      r.deleted,
		Conflicted:   r.conflicted,
	}
	if !r.deleted {
		doc.Body = r.body
	}
	return doc
}

// liveDocument is nil for a tombstone and for nil.
func (c *catalog) liveDocument(r *record) *api.Document {
	if !r.live() {
		return nil
	}
	doc := c.document(r)
	return &doc
}
