package eval

import (
	"cmp"
	"slices"
	"unsafe"

	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// direction multiplies an order.
type direction int

const (
	ascending  direction = 1
	descending direction = -1
)

type sortKey struct {
	f         *lambda
	direction direction
	casing    value.Casing
}

// sortRow is three words, because sorting a whole collection holds one for each document.
type sortRow struct {
	// values starts the keys. Unless document is set, the element and its origin follow them.
	values *Value
	// document is the element, if that is its own origin.
	document *value.Packed
	ordinal  uint64
}

// sortStage is a stable sort that holds no more rows than the stages after it can use.
type sortStage struct {
	link
	holder *holder
	keys   []sortKey
	// ties orders the rows whose keys are equal, by their place in the input.
	ties direction

	values  []Value // of the row in hand
	wanted  int
	rows    []sortRow
	omitted int
	// trimmed says that rows[wanted-1] is the worst row that can still be wanted.
	trimmed   bool
	heldBytes int
}

func orderBy(d direction) func(*chain, *syntax.Call) {
	return func(ch *chain, call *syntax.Call) {
		s := &sortStage{holder: ch.holder, ties: ascending}
		ch.add(s)
		ch.sorter = s
		thenBy(d)(ch, call)
	}
}

func thenBy(d direction) func(*chain, *syntax.Call) {
	return func(ch *chain, call *syntax.Call) {
		if ch.sorter == nil {
			ch.fail(call, "%s must follow OrderBy or OrderByDescending", call.Name)
		}
		key := sortKey{direction: d, casing: ch.casing}
		if len(call.Args) == 0 {
			key.f = ch.itself(call).exposed()
		} else {
			key.f = ch.lambda(call.Args[0], 1, ch.element).exposed()
			key.casing = ch.comparer(call.Args[1:], ch.casing)
		}
		ch.sorter.keys = append(ch.sorter.keys, key)
	}
}

func (ch *chain) reverse(*syntax.Call) { ch.add(&sortStage{holder: ch.holder, ties: descending}) }

func (s *sortStage) begin() demand {
	s.wanted = max(s.next.begin().elements, 1)
	s.rows, s.omitted, s.trimmed, s.heldBytes = s.rows[:0], 0, false, 0
	return everything
}

func (s *sortStage) push(v Value) bool {
	h := s.holder
	packs := h.lasting && h.origin != nil && v.Document() == h.origin
	s.values = s.values[:0]
	for i := range s.keys {
		key := s.keys[i].f.apply(v)
		h.at = s.keys[i].f.at
		s.values, packs = append(s.values, key.SortKey()), packs && key.Kind() < value.Array
	}
	row := sortRow{values: unsafe.SliceData(s.values), ordinal: h.nextOrdinal()}
	if s.trimmed && s.compare(row, s.rows[s.wanted-1]) > 0 {
		s.omitted++
		return true
	}
	if !packs {
		s.values = append(s.values, v, value.FromDocument(h.origin))
	}
	values := h.arena.Values(len(s.values))
	copy(values, s.values)
	if row.values = unsafe.SliceData(values); packs {
		row.document = h.arena.Pack(h.origin)
		bytes := int(unsafe.Sizeof(row)) + h.arena.KeepAllButDocuments()
		h.count(bytes)
		s.heldBytes += bytes
	} else {
		s.heldBytes += h.hold(int(unsafe.Sizeof(row)))
	}
	// Sorting only when the rows have doubled makes a row cost O(log wanted).
	const leastSlack = 32
	if s.rows = append(s.rows, row); len(s.rows)-s.wanted >= max(s.wanted, leastSlack) {
		s.trim()
	}
	return true
}

func (s *sortStage) compare(a, b sortRow) int {
	s.holder.poll()
	x, y := unsafe.Slice(a.values, len(s.keys)), unsafe.Slice(b.values, len(s.keys))
	for i := range s.keys {
		if order := s.keys[i].casing.Order(x[i], y[i]); order != 0 {
			return order * int(s.keys[i].direction)
		}
	}
	return cmp.Compare(a.ordinal, b.ordinal) * int(s.ties)
}

func (s *sortStage) trim() {
	slices.SortFunc(s.rows, s.compare)
	if surplus := len(s.rows) - s.wanted; surplus > 0 {
		freed := s.heldBytes / len(s.rows) * surplus
		s.holder.drop(freed)
		clear(s.rows[s.wanted:])
		s.rows, s.omitted, s.trimmed, s.heldBytes = s.rows[:s.wanted], s.omitted+surplus, true, s.heldBytes-freed
	}
}

func (s *sortStage) end(int) {
	s.trim()
	for _, row := range s.rows {
		if !s.next.push(s.resume(row)) {
			break
		}
	}
	s.next.end(s.omitted)
}

func (s *sortStage) resume(row sortRow) (element Value) {
	h := s.holder
	if row.document == nil {
		rest := unsafe.Slice(row.values, len(s.keys)+2)[len(s.keys):]
		h.resume(rest[1].Document())
		return rest[0]
	}
	h.resume(nil)
	h.origin = h.arena.Unpack(row.document)
	return value.FromDocument(h.origin)
}

func (s *sortStage) splits() bool { return true }

func (s *sortStage) absorb(worker stage) {
	other := worker.(*sortStage)
	if len(s.rows) == 0 {
		s.rows = other.rows
	} else {
		s.rows = append(s.rows, other.rows...)
	}
	s.omitted, other.rows = s.omitted+other.omitted, nil
}
