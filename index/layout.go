package index

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"iter"
	"strings"
	"time"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/internal/boltfile"
	"corvid/query"
)

// formatVersion covers the keys and words of package query too. Raising it rebuilds every index.
const formatVersion = 1

var (
	metaBucket = []byte("meta")
	formatKey  = []byte("format")
	stateKey   = []byte("state")
)

// The tables of a file.
const (
	rowsTable      = "rows"      // ref → row
	keysTable      = "keys"      // field, key, ref → nothing
	documentsTable = "documents" // lower-cased id → trace
	errorsTable    = "errors"    // errorKey → api.IndexError
	loadersTable   = "loaders"   // lower-cased id of a loaded document, ref of its loader → nothing
	mappedTable    = "mapped"    // ref of a document → its members of groups
	groupsTable    = "groups"    // groupHash → group
	nodesTable     = "nodes"     // ref of a group, level, number → node
	outboxTable    = "outbox"    // groupHash whose output is out of date → nothing
)

var tables = []string{rowsTable, keysTable, documentsTable, errorsTable, loadersTable, mappedTable, groupsTable, nodesTable, outboxTable}

// state is what a file has taken in. It is committed with every change to the tables.
type state struct {
	DatabaseID, Definition string
	// Etag is the last write taken in, and Seen the last that existed then. A document that was
	// written again between the two was passed over.
	Etag, Seen api.Etag
	// The first build goes up to BuildTo. It meets each id once, and so looks nothing up.
	BuildTo api.Etag
	Built   bool
	// References is how far changes to loaded documents have been followed.
	References referenceCursor
	// Swept says that the output collection holds nothing left over from before this file.
	Swept     bool
	LastGroup query.Ref
	// Done counts the writes taken in since the index was last current.
	Done            int
	Entries, Errors int
	// Indexed is the time of the latest batch.
	Indexed time.Time
}

func loadState(tx *bolt.Tx) (s state) {
	boltfile.Must(json.Unmarshal(boltfile.Unseal(stateKey, boltfile.Needed(tx, metaBucket).Get(stateKey)), &s))
	return s
}

func (s *state) save(tx *bolt.Tx) error {
	encoded, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return boltfile.Needed(tx, metaBucket).Put(stateKey, boltfile.Seal(stateKey, encoded))
}

// row is a document's id, empty for a group, and its entries, each after its length.
type row []byte

func newRow[Text ~string | ~[]byte](buffer []byte, id Text) row {
	return boltfile.AppendBytes(buffer[:0], id)
}

func (r row) with(entry []byte) row { return boltfile.AppendBytes(r, entry) }

func (r row) id() []byte {
	d := boltfile.Decode(r)
	return d.Bytes()
}

func (r row) entries() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		d := boltfile.Decode(r)
		for d.Bytes(); d.More() && yield(d.Bytes()); {
		}
	}
}

// trace is what a document has left in the index, so that it can be taken out again.
type trace struct {
	ref    query.Ref
	failed bool
	// loaded holds lower-cased ids.
	loaded []string
}

func (t trace) encode(dst []byte) []byte {
	marked := t.ref << 1
	if t.failed {
		marked++
	}
	dst = boltfile.AppendUint(dst, marked)
	for _, id := range t.loaded {
		dst = boltfile.AppendBytes(dst, id)
	}
	return dst
}

func decodeTrace(stored []byte) trace {
	d := boltfile.Decode(stored)
	marked := d.Uint()
	t := trace{ref: query.Ref(marked >> 1), failed: marked&1 != 0}
	for d.More() {
		t.loaded = append(t.loaded, d.Text())
	}
	return t
}

const refSize = 8

func appendRef(dst []byte, ref query.Ref) []byte {
	return binary.BigEndian.AppendUint64(dst, uint64(ref))
}

// splitRef takes the ref off the end of a key.
func splitRef(key []byte) ([]byte, query.Ref) {
	end := len(key) - refSize
	return key[:end], query.Ref(binary.BigEndian.Uint64(key[end:]))
}

// appendField starts a key of keysTable. A map can make up a name of any length, and a key has a limit.
func appendField(dst []byte, field string) []byte {
	const longest = 127
	if len(field) > longest {
		digest := sha256.Sum256([]byte(field))
		return boltfile.AppendBytes(dst, digest[:])
	}
	return boltfile.AppendBytes(dst, field)
}

// pastPrefix is the first key after all that start with prefix, or nil.
func pastPrefix(prefix []byte) []byte {
	for i := len(prefix) - 1; i >= 0; i-- {
		if prefix[i] != 0xff {
			return append(prefix[:i:i], prefix[i]+1)
		}
	}
	return nil
}

func loaderKey(loaded string, loader query.Ref) []byte {
	return appendRef(boltfile.AppendBytes(nil, loaded), loader)
}

// culprit is what failed. Documents and groups have refs of their own.
type culprit byte

const (
	documentCulprit culprit = 'D'
	groupCulprit    culprit = 'G'
)

func (c culprit) errorKey(ref query.Ref) []byte { return appendRef([]byte{byte(c)}, ref) }

// fold gives the form in which ids and names are compared.
func fold(name string) string { return strings.ToLower(name) }
