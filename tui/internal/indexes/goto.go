package indexes

import (
	"fmt"

	"corvid/api"
)

// Indexes lists those that the pane last saw.
func (p *Pane) Indexes() []api.IndexStats { return p.watch.indexes }

// Select puts the cursor on an index, and reports whether it could.
func (p *Pane) Select(name string) bool {
	if !p.free() {
		return false
	}
	p.screen, p.onDetail, p.list.filtering = nil, false, false
	p.list.seek(key{name: name})
	p.list.refresh()
	p.Reload()
	return true
}

// free reports whether the pane can show something else, and says so if not.
func (p *Pane) free() bool {
	unsaved := p.Unsaved()
	if unsaved != "" {
		p.env.Fail(fmt.Errorf("the Indexes pane is editing %s: save or discard that first", unsaved))
	}
	return unsaved == ""
}
