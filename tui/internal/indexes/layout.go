package indexes

import (
	"maps"
	"slices"
	"strings"

	"corvid/internal/termtext"
	"corvid/tui/internal/ui"
)

// Draw puts the name and the code on the left, the options on the right, and the outcome below.
// A window too small for that shows the part that has the keyboard.
func (e *indexEditor) Draw(width, height int) string {
	const twoColumnsWidth, leastAbove, leastTrial = 70, 2 * lineHeight, 6
	var below string
	rows := min(max(height*2/5, leastTrial), height-leastAbove)
	switch {
	case e.problem != nil:
		below, rows = e.drawProblem(width, rows)
	case e.showsTrial() && rows >= leastTrial:
		below = ui.Focusable(e.env.Styles, e.trial.draw(width, rows, e.focus == e.trial), e.focus == e.trial, e.focuser(e.trial))
	case e.focus == part(e.trial):
		return e.trial.draw(width, height, true)
	}
	if below != "" {
		below, height = "\n"+below, height-rows
	}

	onOptions := e.focus == e.fields || e.focus == e.output
	if width < twoColumnsWidth && onOptions {
		return e.drawOptions(width, height) + below
	}
	optionsWidth := 0
	if width >= twoColumnsWidth {
		optionsWidth = min(width*3/8, 48)
	}
	screen, top := e.drawCode(width-optionsWidth, height)
	if optionsWidth > 0 {
		screen = ui.Beside(screen, e.drawOptions(optionsWidth, height))
	}
	if current, inCode := e.focus.(*source); inCode {
		return current.Overlay(screen+below, 0, top)
	}
	return screen + below
}

func (e *indexEditor) drawOptions(width, height int) string {
	output := e.output.panel(e.focus == e.output).OnFocus(e.focuser(e.output))
	output.Title = "Output collection"
	return e.fields.panel(e.focus == e.fields).OnFocus(e.focuser(e.fields)).Draw(e.env.Styles, width, height-lineHeight) + "\n" + output.Draw(e.env.Styles, width, lineHeight)
}

// drawCode also says on which row the focused editor's panel starts.
func (e *indexEditor) drawCode(width, height int) (screen string, focusTop int) {
	styles, sources := e.env.Styles, e.sources()
	current := max(slices.IndexFunc(sources, func(s *source) bool { return e.focus == s }), 0)
	room := height - lineHeight
	count := min(len(sources), room/lineHeight)
	first := max(current-count+1, 0)
	wanted := make([]int, count)
	for i := range wanted {
		wanted[i] = sources[first+i].Rows(width-2, room) + 2
	}

	panels, top := []string{e.drawName(width)}, lineHeight
	for i, rows := range share(room, wanted, current-first) {
		s, title := sources[first+i], "Reduce"
		if s != e.reduce {
			title = mapTitle(first+i, len(e.maps))
		}
		panel := s.panel(title, e.focus == s).OnFocus(e.focuser(s))
		if kept := e.original.AdditionalSources; first+i == 0 && len(kept) > 0 {
			panel.Note = styles.Muted.Render("with " + termtext.Safe(strings.Join(slices.Sorted(maps.Keys(kept)), ", ")))
		}
		if hidden := len(sources) - first - count; i == count-1 && hidden > 0 {
			panel.Status = styles.Muted.Render(termtext.Count(hidden) + " more ↓")
		}
		if first+i == current {
			focusTop = top
		}
		panels, top = append(panels, panel.Draw(styles, width, rows)), top+rows
	}
	return strings.Join(panels, "\n"), focusTop
}

// share gives each panel the rows that it wants, the favoured one first, and deals out the rest evenly.
func share(room int, wanted []int, favoured int) []int {
	rows := slices.Repeat([]int{lineHeight}, len(wanted))
	room -= lineHeight * len(rows)
	for n := range rows {
		i := (favoured + n) % len(rows)
		more := min(wanted[i]-rows[i], room)
		rows[i], room = rows[i]+more, room-more
	}
	for i := range room {
		rows[i%len(rows)]++
	}
	return rows
}
