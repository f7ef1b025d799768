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
	height := a.height - 1 - len(footer)
	body := a.active.Draw(a.width, height)
	if a.dialog != nil {
		body = ui.Overlay(a.env.Styles, body, a.dialog.Draw(a.width-4, height), a.width)
	}
	return a.drawHeader(controls.Typing && a.dialog == nil) + "\n" + body + "\n" + strings.Join(footer, "\n")
}

func (a *app) drawTooSmall() string {
	lines := termtext.Wrap(fmt.Sprintf("The window is too small: Corvid needs %d×%d.", minWidth, minHeight), max(a.width, 1))
	return strings.Join(lines[:min(len(lines), a.height)], "\n")
}

// drawTabs shows each tab with the key that opens it now: digits are text while typing.
func (a *app) drawTabs(typing, titled bool) string {
	styles := a.env.Styles
	line := " " + styles.Accent.Bold().Render("corvid") + " "
	for _, tab := range a.tabs {
		action := a.env.Keys.Action(tab.action)
		key, badge := action.KeyLabel(), ""
		if tab.badge != nil {
			badge = tab.badge()
		}
		if tab.pane == a.active {
			line += " " + styles.CursorRow.Fill(styles.Title.Render(" "+key+" "+tab.title+" ")+badge)
			continue
		}
		if typing {
			key = action.TypingKeyLabel()
		}
		line += "  " + styles.KeyHint.Render(key) + " "
		if titled {
			line += styles.Muted.Render(tab.title) + " "
		}
		line += badge
	}
	return line
}

func (a *app) drawHeader(typing bool) string {
	styles := a.env.Styles
	left := a.drawTabs(typing, true)
	if termtext.Width(left) > a.width {
		left = a.drawTabs(typing, false)
	}
	where := styles.Text.Render(termtext.Safe(a.env.DB.Name())) + styles.Muted.Render(" · "+a.info.Kind)
	if a.info.ReadOnly {
		where += styles.Muted.Render(" · ") + styles.Warning.Render("read-only")
	}
	return ui.Spread(left, termtext.Truncate(where+" ", max(a.width-termtext.Width(left), 0)), a.width)
}
