package documents

import "corvid/tui/internal/ui"

// The widths below which side panels are dropped.
const (
	threePanelsWidth = 110
	twoPanelsWidth   = 70
)

func (p *Pane) Draw(width, height int) string {
	switch {
	case p.screen != nil:
		return p.screen.Draw(width, height)
	case p.empty() && p.focus != onDocument:
		return p.welcome().Draw(p.env.Styles, width, height)
	}
	widths := p.panelWidths(width)
	panels := [panelCount]func(focused bool) ui.Panel{p.collections.panel, p.gridPanel, p.viewer.panel}
	var blocks []string
	for i, panel := range panels {
		if widths[i] > 0 {
			blocks = append(blocks, panel(p.focus == focus(i)).OnFocus(func() { p.pointAt(focus(i)) }).Draw(p.env.Styles, widths[i], height))
		}
	}
	return ui.Beside(blocks...)
}

// panelWidths is zero for a panel that is left out. An open document gets more room than a preview.
func (p *Pane) panelWidths(width int) (widths [panelCount]int) {
	side := min(p.collections.width(), width/4)
	switch rest := width - side; {
	case width >= threePanelsWidth && p.focus == onDocument:
		return [...]int{side, rest * 2 / 5, rest - rest*2/5}
	case width >= threePanelsWidth:
		return [...]int{side, rest * 3 / 5, rest - rest*3/5}
	case width >= twoPanelsWidth && p.focus != onDocument:
		return [...]int{side, rest, 0}
	}
	widths[p.focus] = width
	return widths
}

// pointAt moves the focus for the mouse, which unlike tab can also leave the filter.
func (p *Pane) pointAt(panel focus) {
	p.listing.filter.open = false
	p.focusOn(panel)
}
