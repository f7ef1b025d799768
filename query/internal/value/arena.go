package value

import "unsafe"

// MaxScratchBytes bounds what may be computed from one document, and the size of one row.
const MaxScratchBytes = 256 << 20

// Size is the memory that a [Value] takes.
const Size = int(unsafe.Sizeof(Value{}))

// Arena is the memory of computed values. [Arena.Release] hands it out again, so a document
// that yields no row costs no allocation. Whoever holds a value past that calls [Arena.Keep]
// first; kept memory is left to the garbage collector.
type Arena struct {
	values    slab[Value]
	bytes     slab[byte]
	documents slab[Document]
	packed    slab[Packed]
	// charged counts the bytes taken since Release, and reported those that Keep has told of.
	charged, reported int
}

// Keep makes every value so far permanent, and returns how many bytes that adds.
func (a *Arena) Keep() int {
	a.values.kept, a.bytes.kept, a.documents.kept = a.values.used, a.bytes.used, a.documents.used
	added := a.charged - a.reported
	a.reported = a.charged
	return added
}

// Release ends the life of the values made since the last [Arena.Keep].
func (a *Arena) Release() {
	a.values.used, a.bytes.used, a.documents.used = a.values.kept, a.bytes.kept, a.documents.kept
	a.charged, a.reported = 0, 0
}

// Charge counts memory about to be used, and fails past [MaxScratchBytes].
func (a *Arena) Charge(bytes int) {
	a.Afford(bytes)
	a.charged += bytes
}

// Afford fails if [Arena.Charge] would.
func (a *Arena) Afford(bytes int) {
	if bytes < 0 || bytes > MaxScratchBytes-a.charged {
		failTooLarge()
	}
}

func failTooLarge() {
	Fail("the expression needs more memory than the limit of %d MiB", MaxScratchBytes>>20)
}

// Values returns room for n values, which the caller must fill.
func (a *Arena) Values(n int) []Value {
	a.Charge(min(n, MaxScratchBytes) * Size)
	return a.values.take(n, 256)
}

// Text returns a string that is a copy of text.
func (a *Arena) Text(text []byte) Value { return FromText(View(a.Bytes(text))) }

// Bytes returns a copy that values may point into.
func (a *Arena) Bytes(text []byte) []byte {
	a.Charge(len(text))
	room := a.bytes.take(len(text), 4096)
	copy(room, text)
	return room
}

// Document returns a copy of d that values may point to.
func (a *Arena) Document(d *Document) *Document {
	a.charged += int(unsafe.Sizeof(*d))
	room := &a.documents.take(1, 64)[0]
	*room = *d
	return room
}

// List returns an array that is a copy of items.
func (a *Arena) List(items []Value) Value {
	room := a.Values(len(items))
	copy(room, items)
	return FromList(room)
}

type slab[T any] struct {
	chunk      []T
	used, kept int
}

func (s *slab[T]) take(n, chunkLength int) []T {
	if n > len(s.chunk)-s.used {
		if n > chunkLength/2 {
			return make([]T, n)
		}
		// Most queries need little, and are over before a whole chunk would be cleared.
		*s = slab[T]{chunk: make([]T, min(max(2*len(s.chunk), 2*n, chunkLength/32), chunkLength))}
	}
	s.used += n
	return s.chunk[s.used-n : s.used : s.used]
}
