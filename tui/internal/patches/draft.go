package patches

import (
	"context"
	"fmt"
	"regexp"
	"strings"

	"corvid/api"
	"corvid/tui/internal/code"
	"corvid/tui/internal/editor"
	"corvid/tui/internal/querybox"
	"corvid/tui/internal/state"
	"corvid/tui/internal/ui"
)

// The settings that are kept with the query.
const (
	scriptSetting = "Script"
	deleteSetting = "Delete"
)

var (
	// commandsStart tells a list of commands from a script that begins with an array.
	commandsStart = regexp.MustCompile(`^(?:\s|//.*|/\*(?s:.*?)\*/)*\[\s*(?:\{|\]?\s*$|//)`)
	argument      = regexp.MustCompile(code.StringOrComment + `|(?:\$|\bargs\.)([\pL\w]+)`)
	updateClause  = regexp.MustCompile(code.StringOrComment + `|\b((?i:update))\s*\{`)
)

func scriptLanguage(text string) editor.Language {
	if commandsStart.MatchString(text) {
		return editor.JSON
	}
	return editor.JavaScript
}

// item is everything that the user has set, as the shelf keeps it.
func (p *Pane) item() state.Item {
	item := p.query.Item().With(scriptSetting, p.script.Text())
	if p.deleting {
		return item.With(deleteSetting, "true")
	}
	return item
}

// adopt takes all of an item but its texts, which are in the editors already.
func (p *Pane) adopt(item state.Item) {
	p.deleting = item.Settings[deleteSetting] != ""
	p.query.Adopt(item)
	p.adaptEditors()
}

func (p *Pane) blank() bool { return p.query.Blank() && strings.TrimSpace(p.script.Text()) == "" }

func (p *Pane) edited() {
	if p.blank() {
		p.query.Name = ""
	}
	p.adaptEditors()
	p.shelf.SetDraft(p.item())
}

// hasUpdate reports whether the query holds its own script.
func (p *Pane) hasUpdate() bool {
	return p.query.LuceneIndex == "" && len(querybox.NamesIn(updateClause, p.query.Text())) > 0
}

// adaptEditors brings what depends on the texts up to date.
func (p *Pane) adaptEditors() {
	script, placeholder := p.script.Text(), ""
	language := scriptLanguage(script)
	var arguments []string
	switch {
	case language == editor.JSON:
		p.scriptKind = "JSON commands"
	case script != "":
		p.scriptKind, arguments = "JavaScript", querybox.NamesIn(argument, script)
	case p.hasUpdate():
		p.scriptKind, placeholder = "in the query", "The query's update clause is the script."
	default:
		p.scriptKind, placeholder = "JavaScript or JSON commands", p.exampleScript
	}
	if p.deleting {
		arguments = nil
	}
	p.script.SetLanguage(language)
	p.script.SetPlaceholder(placeholder)
	p.script.Complete = completer{p.env.DB, sourceOf(p.query.Text(), p.query.LuceneIndex)}.complete
	if p.query.Adapt(arguments); p.focus == onParameters && p.query.Parameters.Len() == 0 {
		p.focus = p.lastEditor
	}
	if p.report != nil {
		p.report.edited = !p.report.about(p.item())
	}
}

func (p *Pane) toggleDeleting() {
	p.deleting = !p.deleting
	if p.edited(); p.focus == onScript {
		p.focusOn(onQuery)
	}
}

// onlyInEditors reports a patch that is neither saved nor in history.
func (p *Pane) onlyInEditors() bool { return !p.blank() && !p.shelf.Holds(p.item().Same) }

// open replaces the patch. One that was never tried goes to history first, so that it is not lost.
func (p *Pane) open(item state.Item) {
	if p.onlyInEditors() {
		p.shelf.Remember(p.item())
	}
	p.query.Set(item.Text)
	p.script.Set(item.Settings[scriptSetting])
	p.adopt(item)
	p.shelf.SetDraft(item)
	p.previewing.Drop(p.env)
	p.report, p.listing = nil, false
	p.focusOn(onScript)
}

// Draft takes a query from another pane. A script stays unless it has been applied: the user may
// have gone to the Query pane only to get its query right.
func (p *Pane) Draft(query api.QueryRequest) {
	item := querybox.ItemOf(query)
	if script := p.script.Text(); script != p.applied.Settings[scriptSetting] {
		item = item.With(scriptSetting, script)
	}
	p.open(item)
	p.Activate()
}

func (p *Pane) save() {
	p.shelf.AskToSave(p.item(), func(name string) {
		p.query.Name = name
		p.edited()
	})
}

func summarize(item state.Item) string {
	if item.Settings[deleteSetting] != "" {
		return "delete " + item.Text
	}
	if script := item.Settings[scriptSetting]; script != "" {
		return item.Text + " → " + script
	}
	return item.Text
}

func (p *Pane) drawItem(item state.Item, width int) []string {
	styles, script := p.env.Styles, item.Settings[scriptSetting]
	if item.Settings[deleteSetting] != "" {
		return querybox.Preview(styles, item, width, "deletes the matches")
	}
	return append(querybox.Preview(styles, item, width), editor.Highlight(styles, scriptLanguage(script), script, width)...)
}

// suggestExample offers a first patch of the user's own data.
func (p *Pane) suggestExample() {
	db := p.env.DB
	ui.Start(p.env, &p.suggesting, ui.Work[code.Specimen]{
		Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (code.Specimen, error) {
			return code.FindSpecimen(ctx, db)
		},
		Done: func(s code.Specimen) {
			if p.query.Example, p.exampleScript = "", "this.IsArchived = false"; s.Collection != "" {
				p.query.Example = fmt.Sprintf("%s.Where(%s => %[2]s.IsArchived == null)", s.Collection, s.Variable)
			}
			p.adaptEditors()
		},
	})
}
