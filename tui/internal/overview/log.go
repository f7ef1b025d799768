package overview

import (
	"errors"
	"log/slog"
	"regexp"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/themes"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/ui"
)

const (
	linesKept = 500
	// logPause keeps a flood of lines from redrawing the screen for each.
	logPause = 200 * time.Millisecond
)

// nodeLog lists the node's recent lines, newest first.
type nodeLog struct {
	env   *ui.Env
	lines []api.LogLine
	at    ui.Rows
	// problem stops the following until the pane is refreshed.
	problem error
	waiting bool
	// after is the number to go on from. It is zero after a failure, since the node may have restarted.
	after uint64
}

// follow waits for more lines. That is no [ui.Task], which would count as work for as long as the node is quiet.
func (l *nodeLog) follow() {
	if l.waiting || l.problem != nil {
		return
	}
	env, backend, after := l.env, l.env.Backend, l.after
	l.waiting = true
	env.Do(func() tea.Msg {
		lines, err := backend.Log(env.Context, after)
		return env.Callback(func() {
			if err != nil {
				l.problem, l.after, l.waiting = err, 0, false
				return
			}
			if after == 0 {
				l.lines, l.at = nil, ui.Rows{}
			}
			if l.lines = prepend(l.lines, lines, &l.at, linesKept); len(lines) > 0 {
				l.after = l.lines[0].Number
			}
			env.After(logPause, func() { l.waiting = false })
		})
	})
}

func (l *nodeLog) rows() (*ui.Rows, int) { return &l.at, len(l.lines) }

func (l *nodeLog) bindings() []ui.Binding {
	const none = "the log has no lines"
	copyLine := func() {
		line := l.lines[l.at.Cursor]
		l.env.Do(clipboard.Request(line.Time.Format(time.RFC3339) + " " + line.Level.String() + " " + line.Message + " " + line.Details))
	}
	return []ui.Binding{
		ui.On(keymap.ListOpen, func() { l.env.OpenDialog(newLineView(l.env, l.lines[l.at.Cursor])) }).As("whole line").Unless(len(l.lines) == 0, none),
		ui.On(keymap.ListCopy, copyLine).Unless(len(l.lines) == 0, none),
	}
}

func (l *nodeLog) panel(focused bool) ui.Panel {
	styles, problem, empty := l.env.Styles, l.problem, ""
	if errors.Is(problem, api.ErrUnavailable) || errors.Is(problem, api.ErrDenied) && len(l.lines) == 0 {
		problem, empty = nil, "The log is not available here: "+problem.Error()+"."
	}
	return listPanel(l.env, "Log", l, focused, problem, empty, func(i, width int) string {
		line := l.lines[i]
		sign, style := levelOf(styles, line)
		return styles.Muted.Render(line.Time.Local().Format(time.TimeOnly)) + " " + style.Render(sign+" "+termtext.SafeTruncate(line.Message, width)) +
			"  " + styles.Muted.Render(termtext.SafeTruncate(errorFirst(line.Details), width))
	})
}

var errorDetail = regexp.MustCompile(`^(.*?) (error=(?:"(?:\\.|[^"\\])*"|\S+))`)

// errorFirst moves the reason for a line to where a row has room for it.
func errorFirst(details string) string { return errorDetail.ReplaceAllString(details, "$2 $1") }

func levelOf(styles *themes.Styles, line api.LogLine) (sign string, style themes.Style) {
	switch {
	case line.Level >= slog.LevelError:
		return "✕", styles.Error
	case line.Level >= slog.LevelWarn:
		return "!", styles.Warning
	}
	return "·", styles.Text
}

// lineView shows a line that is too long for its row.
type lineView struct {
	env   *ui.Env
	line  api.LogLine
	pager ui.Pager
}

func newLineView(env *ui.Env, line api.LogLine) *lineView {
	v := &lineView{env: env, line: line}
	v.pager.Show(v.layout)
	return v
}

func (v *lineView) layout(width int) []string {
	sign, style := levelOf(v.env.Styles, v.line)
	return append(ui.Paragraph(style, sign+" "+v.line.Message, width), ui.Paragraph(v.env.Styles.Text, v.line.Details, width)...)
}

func (v *lineView) Controls() ui.Controls {
	return v.pager.Controls(v.env, ui.On(keymap.Back, v.env.CloseDialog), ui.On(keymap.ListOpen, v.env.CloseDialog).Quietly())
}

func (v *lineView) Draw(width, height int) string {
	const widest = 90
	width = min(width, widest)
	panel := ui.Panel{Title: v.line.Time.Local().Format(time.DateTime), Focused: true}
	return v.pager.Draw(v.env.Styles, panel, width, min(height, len(v.layout(width-4))+2))
}
