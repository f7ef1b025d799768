package code

import (
	"cmp"
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// popup is the completions for one place. Without any it is closed.
type popup struct {
	api.Completions
	place place
	// typedWidth is the cells from the start of the completed word to the cursor.
	typedWidth int
	at         ui.Rows
}

func newPopup(found api.Completions, text string, at place) popup {
	if found.From < 0 || found.From > at.offset || found.To < found.From || found.To > len(text) {
		return popup{}
	}
	if len(found.Items) == 1 && found.Items[0].Text == text[found.From:found.To] {
		return popup{}
	}
	return popup{Completions: found, place: at, typedWidth: termtext.Width(termtext.Safe(text[found.From:at.offset]))}
}

func (p *popup) open() bool { return len(p.Items) > 0 }

func (p *popup) step(by int) { p.at.Cursor = (p.at.Cursor + by + len(p.Items)) % len(p.Items) }

// Overlay draws the popup, if it is open, on a pane's screen. The editor's panel has its corner at left, top.
func (e *Editor) Overlay(screen string, left, top int) string {
	const maxRows, maxText, maxDetail, frame = 8, 36, 28, 2
	p, styles := &e.popup, e.env.Styles
	if !p.open() {
		return screen
	}
	textWidth, detailWidth := 0, 0
	detail := func(item api.Completion) string {
		return termtext.SafeTruncate(cmp.Or(item.Detail, item.Kind), maxDetail)
	}
	for _, item := range p.Items {
		textWidth = max(textWidth, termtext.Width(termtext.SafeTruncate(item.Text, maxText)))
		detailWidth = max(detailWidth, termtext.Width(detail(item)))
	}
	firstRow, _, _ := strings.Cut(screen, "\n")
	screenWidth, screenHeight := termtext.Width(firstRow), strings.Count(screen, "\n")+1
	x, y := e.CursorCell()
	x, y = x+left+1, y+top+1

	width, height := min(textWidth+detailWidth+frame+4, screenWidth), min(len(p.Items), maxRows)+frame
	if below := screenHeight - y - 1; height <= below || below >= y {
		height, y = min(height, below), y+1
	} else {
		height = min(height, y)
		y -= height
	}
	panel := ui.Panel{Focused: true, Content: p.at.Draw(e.env, len(p.Items), true, func(i, _ int) string {
		text := termtext.Pad(termtext.SafeTruncate(p.Items[i].Text, maxText), textWidth)
		return styles.Text.Render(text) + "  " + styles.Muted.Render(detail(p.Items[i]))
	})}
	rows := panel.Content
	panel.Content = func(width, height int) string {
		return mouse.Mark(styles, rows(width, height), mouse.Area{Click: func(click mouse.Event) {
			p.at.Cursor = p.at.Top + click.Y
			click.Run(keymap.CompletionAccept)
		}})
	}
	if len(p.Items) > height-frame {
		panel.Position = ui.Position(e.env, p.at.Cursor, len(p.Items))
	}
	// The items line up under the word, past the border and the cursor's mark.
	return ui.Place(screen, panel.Draw(styles, width, height), max(min(x-p.typedWidth-2, screenWidth-width), 0), y)
}
