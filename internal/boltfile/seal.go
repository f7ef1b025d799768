package boltfile

import (
	"encoding/binary"
	"hash/crc32"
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
