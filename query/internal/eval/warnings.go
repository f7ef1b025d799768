package eval

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"corvid/api"
	"corvid/query/internal/builtin"
	"corvid/query/internal/value"
)

const maxWarnings = 100

func (p *Program) doubt(at int, format string, args ...any) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.doubts[at] = fmt.Sprintf(format, args...)
}

// Warnings returns the doubts about what has run, in the order of the text.
//
// Most fields are seen while the query runs, and cost nothing here. The others are looked for
// until they turn up, so only a field that no document has costs a whole scan.
func (p *Program) Warnings() ([]api.Warning, error) {
	ctx, cancel := context.WithCancel(p.ctx)
	defer cancel()
	m := p.newMachine(ctx)
	err := m.guard(func() {
		for _, root := range p.roots {
			if !root.settled() {
				m.survey(root)
			}
		}
	})
	p.doubtMisses()
	var warnings []api.Warning
	offsets := slices.Sorted(maps.Keys(p.doubts))
	for _, at := range offsets[:min(len(offsets), maxWarnings)] {
		warnings = append(warnings, api.Warning{Message: p.doubts[at], Position: p.position(at)})
	}
	return warnings, err
}

// probe is one worker's search for the unseen fields at and below a path.
type probe struct {
	m        *machine
	path     *path
	access   *accessor
	children []*probe
	// values counts those at the path that are not null.
	values int
	// names has the members of a sample of them, to suggest from.
	names map[string]bool
	// sawArray says that the sample had an array.
	sawArray bool
}

func newProbe(m *machine, at *path) *probe {
	p := &probe{m: m, path: at, access: newAccessor(m, at.name), names: map[string]bool{}}
	for _, child := range at.children {
		if !child.settled() {
			p.children = append(p.children, newProbe(m, child))
		}
	}
	return p
}

func (m *machine) survey(root *path) {
	var probes []*probe
	m.sweep(root.name, func(worker *machine) func(Value) bool {
		p := newProbe(worker, root)
		probes = append(probes, p)
		return func(document Value) bool {
			p.push(document)
			return !root.settled()
		}
	})
	m.report(root, probes)
}

// push looks into a value found at the probe's path.
func (p *probe) push(v Value) bool {
	if v.IsNull() || len(p.children) == 0 {
		return true
	}
	const wholeSample, thenEvery = 1000, 64
	if p.values++; p.values <= wholeSample || p.values%thenEvery == 0 {
		p.sample(v)
	}
	for _, child := range p.children {
		if child.path.name == anyLeaf {
			v.Leaves(child.push)
		} else if child.path.name == anyElement {
			if v.Kind() >= value.Array {
				p.m.feed(v, child)
			}
		} else if found := child.access.get(v); !found.IsMissing() {
			child.path.markSeen()
			child.push(found)
		}
	}
	return true
}

func (p *probe) sample(v Value) {
	const mostNames = 2000
	if v.Kind() != value.Object {
		p.sawArray = p.sawArray || v.Kind() == value.Array
		for name, get := range builtin.Properties {
			if !p.names[name] && !get(v).IsMissing() {
				p.names[name] = true
			}
		}
		return
	}
	if v.Document() != nil {
		p.names["Id"] = true
	}
	cursor := v.Walk()
	for name, _, ok := cursor.NextField(); ok && len(p.names) < mostNames; name, _, ok = cursor.NextField() {
		p.names[name.Text()] = true
	}
}

// report warns of the unseen fields below a path, given each worker's probe of that path.
// Where no document has a value to look into, nothing can be said.
func (m *machine) report(parent *path, probes []*probe) {
	values, names, sawArray := 0, map[string]bool{}, false
	below := map[*path][]*probe{}
	for _, probe := range probes {
		values, sawArray = values+probe.values, sawArray || probe.sawArray
		maps.Copy(names, probe.names)
		for _, child := range probe.children {
			below[child.path] = append(below[child.path], child)
		}
	}
	if index := m.program.input.Index; index != nil && parent.parent == nil {
		for _, field := range index.Fields {
			names[field] = true
		}
	}
	for _, child := range parent.children {
		switch m.poll(); {
		case values == 0 || child.settled():
		case child.isStep() || child.seen.Load():
			m.report(child, below[child])
		default:
			hint := suggestKey(child.name, names)
			if hint == "" && sawArray {
				hint = fmt.Sprintf("; %s is an array, so try Any or Select, or in RQL %s[].%s", parent, parent, child.name)
			}
			m.program.doubt(child.at, "no document%s has the field %q%s", child.within(), child, hint)
		}
	}
}

// within names the path's collection for a message.
func (p *path) within() string {
	switch {
	case p.parent != nil:
		return p.parent.within()
	case p.name == api.AllDocuments:
		return ""
	}
	return " in " + p.name
}
