package engine

import (
	"encoding/binary"
	"strings"

	"corvid/api"
	"corvid/internal/boltfile"
)

// FormatVersion is the version of the file format that this package writes.
const FormatVersion = 1

// The top-level buckets. Each collection adds two more: see [collectionID.bucket].
var (
	metaBucket        = []byte("meta")        // formatKey, headerKey
	collectionsBucket = []byte("collections") // collection number → count, name
	idsBucket         = []byte("ids")         // lower-cased id → entry
	historyBucket     = []byte("history")     // sequence → time replaced, record
	operationsBucket  = []byte("operations")  // operation → summary; operation, part → log
	identitiesBucket  = []byte("identities")  // lower-cased prefix → last number
	blobsBucket       = []byte("blobs")       // hash → blob number, size, references
	chunksBucket      = []byte("chunks")      // blob number, part → bytes
	stagedBucket      = []byte("staged")      // blob number → hash, once it is complete
	// These are made when first needed.
	revisionsBucket   = []byte("revisions")   // change vector, zero, etag → id
	conflictsBucket   = []byte("conflicts")   // open or under review, lower-cased id → nothing
	erasuresBucket    = []byte("erasures")    // number → id whose entry changed without an etag, for incremental backups
	definitionsBucket = []byte("definitions") // kind, lower-cased name → name, JSON

	formatKey = []byte("format")
	headerKey = []byte("header")
)

var fixedBuckets = [][]byte{
	metaBucket, collectionsBucket, idsBucket, historyBucket, operationsBucket,
	identitiesBucket, blobsBucket, chunksBucket, stagedBucket,
}

// shelf is one of a collection's two buckets from etag to record.
type shelf byte

const (
	documentShelf  shelf = 'D'
	tombstoneShelf shelf = 'T'
)

// collectionID numbers the collections of a database from zero.
type collectionID uint32

func (c collectionID) bucket(s shelf) []byte {
	return binary.BigEndian.AppendUint32(append(make([]byte, 0, 5), byte(s)), uint32(c))
}

func partKey[N ~uint64](n N, part uint32) []byte {
	return binary.BigEndian.AppendUint32(boltfile.NumberKey(n), part)
}

func keyEtag(key []byte) api.Etag { return api.Etag(boltfile.KeyNumber(key)) }

func keyOperation(key []byte) api.OperationID { return api.OperationID(boltfile.KeyNumber(key)) }

// fold gives the form in which ids and names are compared.
func fold(name string) string { return strings.ToLower(name) }
