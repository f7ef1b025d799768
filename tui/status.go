package tui

import (
	"strings"

	"github.com/charmbracelet/bubbles/spinner"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// status is what the bottom of the screen says besides the keys.
type status struct {
	notice  string
	problem error
	// doubt is a write that may or may not have happened. No other news replaces it.
	doubt error
	// pending is the news of a dialog that waits until typing is over.
	pending string
	// ticking says that a redraw is due. Nothing ticks while nothing runs.
	ticking bool
}

func (s *status) dismiss() {
	if s.problem != nil {
		s.problem = nil
	} else {
		s.doubt = nil
	}
}

func (s *status) animate(env *ui.Env) {
	if _, running := env.Activity(); running && !s.ticking {
		s.ticking = true
		env.After(spinner.MiniDot.FPS, func() { s.ticking = false })
	}
}

// draw gives the footer, and above it whatever does not fit there.
func (s *status) draw(env *ui.Env, hints []string, width int) []string {
	const maxLines = 5
	styles := env.Styles
	var above []string
	var right string
	activity, running := env.Activity()
	if s.doubt != nil {
		above = ui.Paragraph(styles.Warning.Bold(), "? "+s.doubt.Error(), width-2)
	}
	if s.problem != nil {
		above = append(above, ui.Problem(styles, s.problem, width-2)...)
	}
	switch notice := termtext.Safe(s.notice); {
	case termtext.Width(notice) > width/2:
		above = append(above, ui.Paragraph(styles.Success, "✓ "+s.notice, width-2)...)
	case notice != "":
		right = styles.Success.Render("  ✓ " + notice + " ")
	}
	if s.pending != "" {
		right = termtext.Truncate(styles.Warning.Render("  ● "+s.pending+" "), width)
	}
	if running && activity.Elapsed >= ui.SlowAfter {
		right = termtext.Truncate("  "+drawActivity(env, activity, width)+" ", width)
	}

	var lines []string
	for _, line := range above[:min(len(above), maxLines)] {
		lines = append(lines, termtext.Pad(" "+line, width))
	}
	keys := ui.FitHints(hints, width-termtext.Width(right)-2)
	return append(lines, ui.Spread(" "+keys, right, width))
}

func drawActivity(env *ui.Env, activity ui.Activity, width int) string {
	const barWidth = 12
	styles, frames := env.Styles, spinner.MiniDot.Frames
	parts := []string{
		styles.Accent.Render(frames[int(activity.Elapsed/spinner.MiniDot.FPS)%len(frames)]),
		styles.Text.Render(termtext.SafeTruncate(activity.Label, width/3)),
	}
	if done, total := activity.Progress.Done, activity.Progress.Total; total > 0 {
		parts = append(parts, ui.Bar(styles, float64(done)/float64(total), barWidth))
	}
	if activity.Progress.Done > 0 {
		parts = append(parts, styles.Muted.Render(termtext.Count(activity.Progress.Done)))
	}
	cancel := styles.KeyHint.Render(env.Key(keymap.Interrupt)) + " " + styles.Muted.Render("cancel")
	return strings.Join(append(parts, "", mouse.Button(styles, cancel, keymap.Interrupt)), " ")
}
