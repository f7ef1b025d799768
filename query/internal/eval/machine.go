package eval

import (
	"context"
	"fmt"

	"corvid/api"
	"corvid/query/internal/scan"
	"corvid/query/internal/value"
)

// maxHeldBytes bounds what sorting, grouping and the like keep in memory during one run.
const maxHeldBytes = 1 << 30

// machine is the state of one worker.
type machine struct {
	program *Program
	ctx     context.Context
	polls   uint8
	arena   value.Arena
	// origin is the document that the current element came from, if it came from one.
	origin *value.Document
	// ordinal grows along the input, so that what workers found can be put in order.
	ordinal uint64
	// at is the offset of the operation that a fault would be blamed on.
	at int
	// stopwatch is set where one document's work is limited in time.
	stopwatch *stopwatch
}

// newMachine returns a machine for use until ctx ends.
func (p *Program) newMachine(ctx context.Context) *machine { return &machine{program: p, ctx: ctx} }

// abort is the panic that carries an error out of closures.
type abort struct{ err error }

func must(err error) {
	if err != nil {
		panic(abort{err})
	}
}

// poll is called by every loop.
func (m *machine) poll() {
	// The context is too slow to ask for every element.
	if m.polls++; m.polls%8 == 1 {
		must(m.ctx.Err())
	}
	if m.stopwatch != nil {
		m.stopwatch.check()
	}
}

func (m *machine) nextOrdinal() uint64 {
	m.ordinal++
	return m.ordinal
}

// guard runs closures, and returns what they panic with as an error.
func (m *machine) guard(work func()) error {
	return scan.Guard(func() (err error) {
		defer func() {
			switch caught := recover().(type) {
			case nil:
			case abort:
				err = caught.err
			case value.Fault:
				err = m.locate(caught)
			default:
				panic(caught)
			}
		}()
		work()
		return nil
	})
}

func (m *machine) locate(fault value.Fault) error {
	message := string(fault)
	if m.origin != nil && len(m.origin.ID) > 0 && m.program.options.Purpose != Indexing {
		message = fmt.Sprintf("%s, in document %q", message, m.origin.ID)
	}
	return &api.SyntaxError{Position: m.program.position(m.at), Message: message}
}

// visit calls each with the documents of a part until it returns false. The document, and
// whatever is computed from it, lasts only for the call unless it is kept.
func (m *machine) visit(index int, part Part, each func(Value) bool) {
	const ordinalsPerPart = 1 << 40
	m.ordinal = uint64(index) * ordinalsPerPart
	var caught any
	err := part(func(d *value.Document) bool {
		// A fault must not unwind through the store, which would take it for a crash.
		defer func() {
			switch caught = recover(); caught.(type) {
			case nil, abort, value.Fault:
			default:
				panic(caught)
			}
		}()
		m.poll()
		m.arena.Release()
		m.origin = m.arena.Document(d)
		return each(value.FromDocument(m.origin))
	})
	if caught != nil {
		panic(caught)
	}
	must(err)
}

// holder accounts for the memory of a stage that holds on to elements.
type holder struct {
	*machine
	// lasting says that the stage outlives the current document.
	lasting bool
}

// keep makes the values so far last as long as the stage.
func (h *holder) keep() {
	if h.lasting {
		h.arena.Keep()
	}
}

// hold is keep for a stage that grows by some bytes. It returns the bytes that it counted.
func (h *holder) hold(bytes int) int {
	if h.lasting {
		bytes += h.arena.Keep()
	}
	h.count(bytes)
	return bytes
}

// count fails when too much is held.
func (h *holder) count(bytes int) {
	if !h.lasting {
		h.arena.Charge(bytes)
	} else if h.program.held.Add(int64(bytes)) > maxHeldBytes {
		value.Fail("the query holds more than the limit of %d GiB in memory; filter first, or add Take", maxHeldBytes>>30)
	}
}

// drop undoes hold.
func (h *holder) drop(bytes int) {
	if h.lasting {
		h.program.held.Add(-int64(bytes))
	}
}

// resume prepares for passing on an element that was held.
func (h *holder) resume(origin *value.Document) {
	h.poll()
	if h.lasting {
		h.arena.Release()
		h.origin = origin
	}
}
