package conflicts

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/editor"
	"corvid/tui/internal/ui"
)

// typing is an editor for a value, a whole result or a policy's script.
type typing struct {
	editor *editor.Model
	// subject names the text in its title, and in questions about losing it.
	subject  string
	bindings func() []ui.Binding
	// status is plain text for the bottom border.
	status func() string
	// script says that the text is about no one conflict.
	script bool
	// reopen starts the same edit in a later pane.
	reopen func(*Pane)
}

func (p *Pane) startTyping(subject, text string, options editor.Options) *typing {
	p.typing = &typing{subject: subject, editor: editor.New(p.env.Styles, p.env.Keys, options)}
	p.env.Do(p.typing.editor.SetText(text))
	return p.typing
}

func (p *Pane) typingControls() ui.Controls {
	t := p.typing
	leave := func() {
		unsaved := ""
		if t.editor.Dirty() {
			unsaved = t.subject
		}
		dialog.Leave(p.env, unsaved, func() { p.typing = nil })
	}
	return ui.EditorControls(t.editor, append(t.bindings(), ui.On(keymap.Back, leave).As("close"))...)
}

// fault marks an error at its place, and reports whether it has one.
func (t *typing) fault(err error) bool {
	var offset int
	var message string
	if fault, placed := errors.AsType[*jsondoc.Error](err); placed {
		offset, message = fault.Offset, fault.Message
	} else if fault, placed := errors.AsType[*api.SyntaxError](err); placed {
		offset, message = fault.Position.Offset, fault.Message
	} else {
		return false
	}
	t.editor.MoveTo(offset)
	t.editor.SetProblem(offset, message)
	return true
}

// editValue edits a string as the text that it is, unless asJSON.
func (p *Pane) editValue(r row, asJSON bool) {
	d := p.shown
	value := d.valueToEdit(r)
	asText := !asJSON && jsondoc.KindOf(value) == jsondoc.String
	text, options, status := jsondoc.Text(value), editor.Options{SoftWrap: true}, "text, without quotes"
	if !asText {
		// The JSON mode would want an object.
		text, options.Language, status = string(jsondoc.Indent(value)), editor.JavaScript, "JSON; if empty, the field is left out"
	}
	t := p.startTyping(r.label()+" of "+d.conflict.ID, text, options)
	if kind := jsondoc.KindOf(value); kind == jsondoc.String || kind == jsondoc.Object || kind == jsondoc.Array {
		t.editor.MoveTo(len(text))
	} else {
		t.editor.SelectAll() // nobody adds to the end of a number
	}
	t.status, t.reopen = func() string { return status }, func(later *Pane) { later.editValue(r, !asText) }
	read := func() ([]byte, error) {
		if !t.editor.Dirty() {
			return value, nil
		} else if asText {
			return jsondoc.AppendString(nil, t.editor.Text()), nil
		}
		return parseValue(t.editor.Text())
	}
	use := func() {
		switch value, err := read(); {
		case t.fault(err):
		case err != nil:
			p.env.Fail(err)
		case !slices.ContainsFunc(d.rows, func(now row) bool { return now.key == r.key }):
			p.env.Fail(fmt.Errorf("the versions no longer differ in %s: copy your text into the whole result", r.label()))
		default:
			p.typing = nil
			d.choose(r, choice{value, typed})
		}
	}
	t.bindings = func() []ui.Binding {
		bindings := []ui.Binding{ui.On(keymap.EditorSave, use).As("use")}
		if !strings.Contains(text, "\n") {
			bindings = []ui.Binding{ui.On(keymap.FieldAccept, use).As("use"), bindings[0].Quietly()}
		}
		if asText {
			bindings = append(bindings, ui.On(keymap.SettlingAsJSON, func() {
				quoted, _ := read() // any text is a string
				p.editValue(r, true)
				p.env.Do(p.typing.editor.Replace(0, p.typing.editor.Len(), string(quoted)))
			}))
		}
		return bindings
	}
}

// parseValue gives compact JSON, or nil for a blank text.
func parseValue(text string) ([]byte, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	value, used, err := jsondoc.Scan(nil, []byte(text), jsondoc.Typed)
	if rest := bytes.TrimLeft([]byte(text[min(used, len(text)):]), " \t\r\n"); err == nil && len(rest) > 0 {
		err = &api.SyntaxError{Position: api.PositionIn(text, len(text)-len(rest)), Message: "there is more after the value"}
	}
	return value, err
}

func (p *Pane) editResult() {
	d := p.shown
	t := p.startTyping("the result for "+d.conflict.ID, string(jsondoc.Indent(d.merged().JSON)), editor.Options{Language: editor.JSON})
	status := "attachments are as chosen below"
	if d.undecided() > 0 {
		status = "undecided fields start as in " + d.sources[d.newestLive()].title()
	}
	t.status, t.reopen = func() string { return status }, (*Pane).editResult
	resolve := func() {
		compact, err := jsondoc.Normalize([]byte(t.editor.Text()))
		if id := jsondoc.Get(compact, "@metadata", "@id"); id != nil && !strings.EqualFold(jsondoc.Text(id), d.conflict.ID) {
			err = fmt.Errorf("an id cannot change from %q to %s", d.conflict.ID, id)
		}
		if err == nil {
			p.confirm(d, d.resultOf(api.Resolution{JSON: compact, Attachments: d.merged().Attachments}))
		} else if !t.fault(err) {
			p.env.Fail(err)
		}
	}
	t.bindings = func() []ui.Binding {
		return []ui.Binding{ui.On(keymap.EditorSave, resolve).As("resolve"), ui.Hint(keymap.EditorFormat)}
	}
}

func (t *typing) panel(env *ui.Env) ui.Panel {
	panel := ui.Panel{
		Title: "Edit " + t.subject, Focused: true, Content: ui.Fill(t.editor),
		Status: env.Styles.Muted.Render(safe(t.status())), Position: ui.CursorPosition(env.Styles, t.editor),
	}
	if t.editor.Dirty() {
		panel.Note = env.Styles.Warning.Render("not saved")
	}
	return panel
}
