package documents

import (
	"fmt"
	"slices"

	"corvid/api"
)

// Collections lists those that the pane shows.
func (p *Pane) Collections() []api.Collection { return p.collections.list[1:] }

// Browse shows a collection's grid, and reports whether it could.
func (p *Pane) Browse(collection string) bool {
	at := slices.IndexFunc(p.collections.list, func(c api.Collection) bool { return c.Name == collection })
	if at < 0 {
		p.env.Fail(fmt.Errorf("the collection %s has no documents any more", collection))
	}
	if at < 0 || !p.free() {
		return false
	}
	p.screen = nil
	p.focusOn(onGrid)
	p.collections.choose(at)
	return true
}

// Find opens a typed id, a deleted document's too, and calls shown once it is there.
func (p *Pane) Find(id string, shown func()) {
	if p.free() {
		p.openTyped(id, func() { p.screen = nil; shown() }, p.env.Report)
	}
}

// free reports whether the pane can show something else, and says so if not.
func (p *Pane) free() bool {
	unsaved := p.Unsaved()
	if unsaved != "" {
		p.env.Fail(fmt.Errorf("the Documents pane is editing %s: save or discard that first", unsaved))
	}
	return unsaved == ""
}
