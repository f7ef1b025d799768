package engine

import (
	"encoding/binary"
	"time"
)

// decoder reads the varints and length-prefixed strings of a stored value.
// It panics with [damage] when the value ends early.
type decoder struct{ rest []byte }

func (d *decoder) more() bool { return len(d.rest) > 0 }

func (d *decoder) uint() uint64 {
	n, size := binary.Uvarint(d.rest)
	if size <= 0 {
		panic(damage("a stored number is cut off"))
	}
	d.rest = d.rest[size:]
	return n
}

func (d *decoder) ticks() ticks { return ticks(d.uint()) }

// bytes returns a slice of the stored value, not a copy.
func (d *decoder) bytes() []byte {
	size := d.uint()
	if size > uint64(len(d.rest)) {
		panic(damage("a stored text is cut off"))
	}
	field := d.rest[:size:size]
	d.rest = d.rest[size:]
	return field
}

func (d *decoder) string() string { return string(d.bytes()) }

type integer interface {
	~int | ~int64 | ~uint8 | ~uint32 | ~uint64
}

func appendUint[N integer](dst []byte, n N) []byte { return binary.AppendUvarint(dst, uint64(n)) }

func appendBytes[Text ~string | ~[]byte](dst []byte, text Text) []byte {
	return append(appendUint(dst, len(text)), text...)
}

// ticks is a time in RavenDB's unit of 100 ns, counted from 1970.
type ticks int64

const ticksPerSecond = 10_000_000

func ticksOf(t time.Time) ticks { return ticks(t.Unix()*ticksPerSecond + int64(t.Nanosecond()/100)) }

func (t ticks) time() time.Time {
	return time.Unix(int64(t)/ticksPerSecond, int64(t)%ticksPerSecond*100).UTC()
}
