package patches

import (
	"fmt"
	"time"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

const (
	// sideBySideWidth is the least at which the editors stand beside each other.
	sideBySideWidth = 100
	parametersWidth = 32
	// frame is a panel's border, across or down.
	frame = 2
)

func (p *Pane) Draw(width, height int) string {
	styles := p.env.Styles
	p.query.SetFocused(p.focus == onQuery)
	p.script.SetFocused(p.focus == onScript)
	editorsWidth, values := width, p.query.Parameters.Len()
	if values > 0 {
		editorsWidth -= min(parametersWidth, width/3)
	}

	var top string
	var topHeight, scriptLeft, scriptTop int
	if width >= sideBySideWidth {
		scriptLeft = editorsWidth * 9 / 20
		wanted := max(p.query.Rows(scriptLeft-frame, height), p.script.Rows(editorsWidth-scriptLeft-frame, height), values) + 1 + frame
		topHeight = min(max(height/4, wanted), height/2)
		top = ui.Beside(p.queryPanel().Draw(styles, scriptLeft, topHeight), p.scriptPanel().Draw(styles, editorsWidth-scriptLeft, topHeight))
	} else {
		// The editors give way to the lower panel while that has the keyboard.
		room := height * 3 / 5
		if p.focus == onOutcome {
			room = height * 2 / 5
		}
		scriptTop = max(min(p.query.Rows(editorsWidth-frame, height)+frame, room/2), 1+frame)
		scriptHeight := max(min(p.script.Rows(editorsWidth-frame, height)+1+frame, room-scriptTop), 1+frame)
		topHeight = scriptTop + scriptHeight
		top = p.queryPanel().Draw(styles, editorsWidth, scriptTop) + "\n" + p.scriptPanel().Draw(styles, editorsWidth, scriptHeight)
	}
	if values > 0 {
		top = ui.Beside(top, p.query.Parameters.Panel(p.focus == onParameters).OnFocus(p.focuser(onParameters)).Draw(styles, width-editorsWidth, topHeight))
	}
	if height-topHeight <= frame {
		// An error message has taken the room for all three.
		if p.focus == onOutcome {
			return p.drawOutcome(width, height)
		}
		return block(top, width, height)
	}
	screen := top + "\n" + ui.Focusable(styles, p.drawOutcome(width, height-topHeight), p.focus == onOutcome, p.focuser(onOutcome))
	return p.script.Overlay(p.query.Overlay(screen, 0, 0), scriptLeft, scriptTop)
}

func (p *Pane) queryPanel() ui.Panel {
	return p.editorPanel(onQuery, "Query", p.query.Describe(""))
}

func (p *Pane) scriptPanel() ui.Panel {
	styles := p.env.Styles
	if !p.deleting {
		return p.editorPanel(onScript, "Script", styles.Muted.Render(p.scriptKind))
	}
	return ui.Panel{Title: "Delete", Content: ui.Centered(
		styles.Error.Bold().Render("Every match is deleted."),
		p.offer(keymap.PatchDelete, "goes back to the script"),
	)}
}

func (p *Pane) editorPanel(f focus, title, note string) ui.Panel {
	e := p.editorOf(f)
	panel := ui.Panel{Title: title, Note: note, Focused: p.focus == f, Focus: p.focuser(f), Content: ui.Fill(e)}
	if panel.Focused {
		panel.Position = ui.CursorPosition(p.env.Styles, e.Model)
	}
	return panel
}

// offer is [ui.Env.Offer] with the key that works now, in a column.
func (p *Pane) offer(id keymap.ID, what string) string {
	const keyWidth = 8
	key := p.env.Key(id)
	if p.focus != onOutcome {
		key = p.env.Keys.Action(id).TypingKeyLabel()
	}
	return mouse.Button(p.env.Styles, termtext.Pad(p.env.Styles.KeyHint.Render(key), keyWidth)+p.env.Styles.Text.Render(what), id)
}

func (p *Pane) drawOutcome(width, height int) string {
	styles, focused := p.env.Styles, p.focus == onOutcome
	activity, running := p.applying.Activity()
	if !running {
		activity, running = p.previewing.Activity()
	}
	panel := ui.Panel{Title: "Preview", Focused: focused}
	switch {
	case p.listing:
		panel = p.operations.panel(focused)
	case running && activity.Elapsed >= ui.SlowAfter:
		panel.Title, panel.Content = activity.Label, ui.Centered(p.progress(activity, width)...)
	case p.report != nil:
		return p.report.draw(width, height, focused, p.operations.find(p.report.Operation))
	default:
		panel.Content = ui.Centered(p.introduction()...)
		if count := p.operations.unfinished(); count > 0 {
			panel.Status = styles.Warning.Render("◐ " + termtext.Plural(count, "unfinished operation"))
		}
	}
	return panel.Draw(styles, width, height)
}

func (p *Pane) progress(activity ui.Activity, width int) []string {
	const maxBar = 48
	styles, done, total := p.env.Styles, activity.Progress.Done, activity.Progress.Total
	words := "Finding the matches"
	if total > 0 {
		words = termtext.Count(done) + " of " + termtext.Plural(total, "document")
	}
	return []string{
		ui.Bar(styles, float64(done)/float64(max(total, 1)), min(maxBar, width-2*frame)),
		styles.Text.Render(words) + styles.Muted.Render(fmt.Sprintf(" · %d s", activity.Elapsed/time.Second)),
		"",
		p.offer(keymap.Interrupt, "cancels; the other panes work meanwhile"),
	}
}

func (p *Pane) introduction() []string {
	styles, preview := p.env.Styles, "previews, and writes nothing"
	if p.query.Len()+p.script.Len() == 0 && p.query.Example != "" {
		preview = "previews the example, and writes nothing"
	}
	apply := p.offer(keymap.PatchApply, "applies, after a preview and a question")
	if p.env.ReadOnly {
		apply = styles.Warning.Render("The database is open read-only, so nothing can be applied.")
	}
	title, operations := "Change every match of a query, and take it back if need be.", p.offer(keymap.PatchOperations, "lists past operations, to undo or resume")
	if p.env.Lacks(api.FeatureUndo) {
		title, operations = "Change every match of a query.", styles.Warning.Render("On this server a patch cannot be undone or resumed.")
	}
	return []string{
		styles.Title.Render(title),
		"",
		styles.Muted.Render(`this.Total = this.Price * this.Quantity`),
		styles.Muted.Render(`[{"Type": "Default", "Name": "IsArchived", "Value": false}]`),
		"",
		p.offer(keymap.EditorRun, preview),
		apply,
		operations,
	}
}

func (p *Pane) focuser(panel focus) func() { return func() { p.focusOn(panel) } }
