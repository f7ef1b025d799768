package boltfile

import (
	"bytes"
	"encoding/binary"

	bolt "go.etcd.io/bbolt"
)

// Bucket finds a bucket that must be there, in a transaction or in another bucket.
func Bucket(parent interface{ Bucket([]byte) *bolt.Bucket }, name []byte) *bolt.Bucket {
	bucket := parent.Bucket(name)
	if bucket == nil {
		panic(missingPart)
	}
	return bucket
}

// NewBucket makes a bucket that must not be there yet.
func NewBucket(parent interface {
	CreateBucket([]byte) (*bolt.Bucket, error)
}, name []byte,
) *bolt.Bucket {
	bucket, err := parent.CreateBucket(name)
	Must(err)
	return bucket
}

// Seek is the cursor's, but never goes backward. In a damaged file that would have a loop of searches go on for ever.
func Seek(cursor *bolt.Cursor, from []byte) (key, value []byte) {
	if key, value = cursor.Seek(from); key != nil && bytes.Compare(key, from) < 0 {
		panic(OutOfOrder)
	}
	return key, value
}

// NumberKey makes keys sort as their numbers do.
func NumberKey[N ~uint64 | ~uint32](n N) []byte {
	return binary.BigEndian.AppendUint64(make([]byte, 0, 12), uint64(n))
}

// KeyNumber reads the number at the start of a key.
func KeyNumber(key []byte) uint64 {
	if len(key) < 8 {
		panic(Damage("a key is too short"))
	}
	return binary.BigEndian.Uint64(key)
}
