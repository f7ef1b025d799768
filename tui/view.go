package tui

import (
	"fmt"
	"strings"

	"corvid/internal/termtext"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

const minWidth, minHeight = 40, 12

func (a *app) View() string {
	if a.width < minWidth || a.height < minHeight {
		return a.drawTooSmall()
	}
	controls := a.controls()
	footer := a.status.draw(a.env, a.env.Hints(controls), a.width)
	header := a.drawHeader(controls.Typing && a.dialog == nil)
	height := a.height - len(header) - len(footer)
	body := a.active.Draw(a.width, height)
	if a.dialog != nil && a.dialog == a.unfaded {
		body = inCorner(body, a.dialog.Draw(a.width-4, height), a.width)
	} else if a.dialog != nil {
		body = ui.Overlay(a.env.Styles, body, a.dialog.Draw(a.width-4, height), a.width)
	}
	return a.paint(strings.Join(header, "\n") + "\n" + body + "\n" + strings.Join(footer, "\n"))
}

// inCorner leaves as much of the screen as it can in sight, but out of the mouse's reach.
func inCorner(screen, box string, width int) string {
	rows, boxRows := strings.Split(screen, "\n"), strings.Split(box, "\n")
	for i, row := range rows {
		_, rows[i] = mouse.Lift(row)
	}
	return ui.Place(strings.Join(rows, "\n"), box, width-2-termtext.Width(boxRows[0]), max(len(rows)-len(boxRows)-1, 0))
}

func (a *app) drawTooSmall() string {
	lines := termtext.Wrap(fmt.Sprintf("The window is too small: Corvid needs %d×%d.", minWidth, minHeight), max(a.width, 1))
	return strings.Join(lines[:min(len(lines), a.height)], "\n")
}
