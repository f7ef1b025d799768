package boltfile

import "encoding/binary"

// Decoder reads the varints and length-prefixed strings of a stored value.
// It panics with [Damage] when the value ends early.
type Decoder struct{ rest []byte }

// Decode starts at the beginning of a value.
func Decode(stored []byte) Decoder { return Decoder{stored} }

// Rest is what has not been read.
func (d *Decoder) Rest() []byte { return d.rest }

func (d *Decoder) More() bool { return len(d.rest) > 0 }

func (d *Decoder) Uint() uint64 {
	n, size := binary.Uvarint(d.rest)
	if size <= 0 {
		panic(Damage("a stored number is cut off"))
	}
	d.rest = d.rest[size:]
	return n
}

// Bytes returns a slice of the stored value, not a copy.
func (d *Decoder) Bytes() []byte {
	size := d.Uint()
	if size > uint64(len(d.rest)) {
		panic(Damage("a stored text is cut off"))
	}
	field := d.rest[:size:size]
	d.rest = d.rest[size:]
	return field
}

func (d *Decoder) Text() string { return string(d.Bytes()) }

type integer interface {
	~int | ~int64 | ~uint8 | ~uint32 | ~uint64
}

// AppendUint writes what [Decoder.Uint] reads.
func AppendUint[N integer](dst []byte, n N) []byte { return binary.AppendUvarint(dst, uint64(n)) }

// AppendBytes writes what [Decoder.Bytes] reads.
func AppendBytes[Text ~string | ~[]byte](dst []byte, text Text) []byte {
	return append(AppendUint(dst, len(text)), text...)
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
