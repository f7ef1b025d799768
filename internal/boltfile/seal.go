package boltfile

import (
	"encoding/binary"
	"hash/crc32"

	bolt "go.etcd.io/bbolt"
)

// SealSize is how many bytes [Seal] adds.
const SealSize = 4

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Checksum is CRC-32C.
func Checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

// Seal appends a checksum of a value and the key that it is stored under. bbolt has none of its own.
func Seal(key, value []byte) []byte {
	return binary.BigEndian.AppendUint32(value, crc32.Update(Checksum(key), castagnoli, value))
}

// Unseal returns the value given to [Seal], or panics with [Damage].
func Unseal(key, sealed []byte) []byte {
	end := len(sealed) - SealSize
	if end < 0 || binary.BigEndian.Uint32(sealed[end:]) != crc32.Update(Checksum(key), castagnoli, sealed[:end]) {
		panic(Damage("a checksum is wrong"))
	}
	return sealed[:end]
}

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
