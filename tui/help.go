package tui

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// help lists the keys of the view that was open, scope by scope.
type help struct {
	env     *ui.Env
	actions []helpRow
	// scroll.Cursor is the first line shown, and lastTop the furthest that can go.
	scroll  ui.Rows
	lastTop int
}

// hosted are the actions in a widget's scope that work only where its host binds them.
var hosted = []keymap.ID{keymap.EditorSave, keymap.EditorRun, keymap.ListFilter, keymap.ListMark, keymap.ListOpen, keymap.ListCopy}

type helpRow struct {
	keymap.Action
	disabled string
}

func (a *app) showHelp() {
	controls := a.controls()
	h := &help{env: a.env}
	taken := map[string]bool{}
	add := func(action keymap.Action, disabled string) {
		action.Keys = slices.DeleteFunc(slices.Clone(action.Keys), func(key string) bool {
			single := keymap.Action{Keys: []string{key}}
			return taken[key] || controls.Typing && single.TypingKeyLabel() == ""
		})
		for _, key := range action.Keys {
			taken[key] = true
		}
		if len(action.Keys) > 0 {
			h.actions = append(h.actions, helpRow{action, disabled})
		}
	}
	for _, binding := range controls.Bindings {
		add(a.env.Keys.Action(binding.ID), binding.Disabled)
	}
	for _, action := range a.env.Keys.In(controls.Scopes...) {
		if !slices.Contains(hosted, action.ID) {
			add(action, "")
		}
	}
	// What is special to this place comes first, and what works everywhere last.
	rank := func(row helpRow) int { return slices.Index([]keymap.Scope{keymap.List, keymap.Global}, row.Scope) }
	slices.SortStableFunc(h.actions, func(x, y helpRow) int {
		if rank(x) != rank(y) {
			return rank(x) - rank(y)
		}
		return a.env.Keys.Order(x.ID) - a.env.Keys.Order(y.ID)
	})
	a.OpenDialog(h)
}

func (h *help) Controls() ui.Controls {
	return ui.Controls{
		Bindings: []ui.Binding{
			ui.Hint(keymap.ListDown).As("scroll"),
			ui.On(keymap.Back, h.env.CloseDialog).As("close"),
			ui.On(keymap.Help, h.env.CloseDialog).Quietly(),
			ui.On(keymap.Quit, h.env.CloseDialog).Quietly(),
		},
		Widget: func(msg tea.Msg) tea.Cmd {
			h.scroll.Key(h.env.Keys, msg, h.lastTop+1)
			return nil
		},
	}
}

func (h *help) lines(width int) (lines []string) {
	styles, keysWidth := h.env.Styles, 0
	for _, row := range h.actions {
		keysWidth = max(keysWidth, termtext.Width(strings.Join(row.KeyLabels(), " ")))
	}
	keysWidth = min(keysWidth, width/3) + 2
	for i, row := range h.actions {
		if i == 0 || row.Scope != h.actions[i-1].Scope {
			lines = append(lines, "", " "+styles.Title.Render(string(row.Scope)))
		}
		keys, text := styles.KeyHint.Render(strings.Join(row.KeyLabels(), " ")), ui.Paragraph(styles.Text, row.Help, width-keysWidth-4)
		if row.disabled != "" {
			text = ui.Paragraph(styles.Muted, row.Help+" Not now: "+row.disabled+".", width-keysWidth-4)
		}
		for _, line := range text {
			lines, keys = append(lines, "   "+termtext.Pad(keys, keysWidth)+line), ""
		}
	}
	return lines[1:]
}

func (h *help) Draw(width, height int) string {
	width = min(width, 88)
	lines := h.lines(width - 2)
	height = min(height, len(lines)+2)
	h.lastTop = len(lines) - (height - 2)
	h.scroll.SetHeight(height - 2)
	h.scroll.Clamp(h.lastTop + 1)
	panel := ui.Panel{Title: "Keys", Focused: true, Content: func(int, int) string { return strings.Join(lines[h.scroll.Cursor:], "\n") }}
	if h.scroll.Cursor < h.lastTop {
		panel.Position = h.env.Styles.Muted.Render("more ↓")
	}
	return mouse.Mark(h.env.Styles, panel.Draw(h.env.Styles, width, height), h.scroll.Scrolling())
}
