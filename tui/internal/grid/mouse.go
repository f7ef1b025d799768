package grid

import (
	"corvid/keymap"
	"corvid/tui/internal/ui/mouse"
)

// area chooses the column, and leaves the row to the rows within it.
func (m *Model) area(shown []placed) mouse.Area {
	return mouse.Area{
		Click: func(e mouse.Event) { m.click(shown, e) },
		Wheel: func(e mouse.Event) { m.stepColumn(e.Right) },
	}
}

func (m *Model) click(shown []placed, e mouse.Event) {
	const lead = 2 // the cursor's cell and the mark's
	before, right := m.column, lead
	for _, p := range shown {
		if right += p.width + gap; e.X < right {
			m.column = p.index
			break
		}
	}
	onCursorRow := e.Y-1 == m.at.Cursor-m.at.Top
	switch moved := m.column != before; {
	case e.Y == 0 && !moved && !e.Arriving && e.X < right:
		e.Run(keymap.GridSort)
	case onCursorRow && moved && !e.Double:
		e.Stop() // another cell of the row is no second click on it
	}
}

func (m *Model) stepColumn(by int) { m.column = max(min(m.column+by, len(m.columns.list)-1), 0) }
