package tui

import (
	"fmt"
	"strings"

	"corvid/internal/termtext"
	"corvid/tui/internal/ui"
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
	if a.dialog != nil {
		body = ui.Overlay(a.env.Styles, body, a.dialog.Draw(a.width-4, height), a.width)
	}
	return strings.Join(header, "\n") + "\n" + body + "\n" + strings.Join(footer, "\n")
}

func (a *app) drawTooSmall() string {
	lines := termtext.Wrap(fmt.Sprintf("The window is too small: Corvid needs %d×%d.", minWidth, minHeight), max(a.width, 1))
	return strings.Join(lines[:min(len(lines), a.height)], "\n")
}
