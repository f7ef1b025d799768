package eval

import (
	"sync/atomic"

	"corvid/internal/nearest"
	"corvid/query/internal/value"
)

// fieldUse is a place in the text that names a field.
type fieldUse struct {
	at   int
	name string
}

// miss follows a field of values whose collection is not known, such as loaded documents. They
// cannot be surveyed, so the field is doubted if it is never met and a name like it is.
type miss struct {
	met  atomic.Bool
	hint atomic.Pointer[string]
}

// missWatch is one worker's view of a [miss].
type missWatch struct {
	*miss
	name    string
	sampled bool
}

func (p *Program) watch(use fieldUse) *missWatch {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.misses[use] == nil {
		p.misses[use] = &miss{}
	}
	return &missWatch{miss: p.misses[use], name: use.name}
}

// note takes a value and its field, and reports whether to go on watching.
func (w *missWatch) note(v, field Value) bool {
	if !field.IsMissing() {
		w.met.Store(true)
		return false
	}
	if !w.sampled && v.Kind() == value.Object {
		var names []string
		cursor := v.Walk()
		for name, _, ok := cursor.NextField(); ok; name, _, ok = cursor.NextField() {
			names = append(names, name.Text())
		}
		if hint := nearest.Hint(w.name, names); hint != "" {
			w.hint.Store(&hint)
		}
		w.sampled = true
	}
	return true
}

func (p *Program) doubtMisses() {
	for use, m := range p.misses {
		if hint := m.hint.Load(); hint != nil && !m.met.Load() {
			p.doubt(use.at, "nothing that was read has the field %q%s", use.name, *hint)
		}
	}
}
