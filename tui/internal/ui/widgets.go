package ui

import (
	"fmt"
	"slices"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/themes"
	"corvid/tui/internal/diff"
	"corvid/tui/internal/editor"
	"corvid/tui/internal/jsonview"
)

var findControls = []Binding{Hint(keymap.FindAccept), Hint(keymap.FindNext), Hint(keymap.FindPrevious), Hint(keymap.FindCancel)}

// EditorControls gives an editor every key but those of its host's bindings.
func EditorControls(e *editor.Model, own ...Binding) Controls {
	if e.Capturing() {
		return Controls{Bindings: findControls, Widget: e.Update, Typing: true}
	}
	return Controls{
		Bindings: append(own, Hint(keymap.EditorFind), Hint(keymap.EditorUndo),
			Hint(keymap.EditorIndent).Quietly(), Hint(keymap.EditorOutdent).Quietly()),
		Widget: e.Update, Scopes: []keymap.Scope{keymap.Editor}, Typing: true,
	}
}

// TreeControls gives a JSON view every key but those of its host's bindings, which a search overrides.
func TreeControls(tree *jsonview.Model, own ...Binding) Controls {
	if tree.Capturing() {
		return Controls{Bindings: findControls, Widget: tree.Update, Typing: true}
	}
	var searching []Binding
	if tree.Searching() {
		searching = []Binding{Hint(keymap.MatchNext), Hint(keymap.MatchPrevious), Hint(keymap.MatchClear)}
	}
	return Controls{
		Bindings: slices.Concat(searching, own, []Binding{Hint(keymap.TreeToggle), Hint(keymap.TreeSearch), Hint(keymap.ListCopy)}),
		Widget:   tree.Update, Scopes: tree.Scopes(),
	}
}

// DiffControls gives a diff every key but those of its host's bindings.
func DiffControls(d *diff.Model, own ...Binding) Controls {
	return Controls{
		Bindings: append(own, Hint(keymap.DiffNext), Hint(keymap.DiffExpand)),
		Widget:   d.Update, Scopes: []keymap.Scope{keymap.Diff, keymap.List},
	}
}

// Sized is a widget that fills the size it is given.
type Sized interface {
	SetSize(width, height int)
	View() string
}

// Fill makes a widget the content of a [Panel].
func Fill(widget Sized) func(width, height int) string {
	return func(width, height int) string {
		widget.SetSize(width, height)
		return widget.View()
	}
}

// CursorPosition words where an editor's cursor is.
func CursorPosition(styles *themes.Styles, e *editor.Model) string {
	line, column := e.Position()
	return styles.Muted.Render(fmt.Sprintf("line %d, column %d", line, column))
}

// Comparable is a document as diffs show it: with its attachments, and without the metadata that
// every write changes. It is nil for no document.
func Comparable(doc *api.Document) []byte {
	if doc == nil || doc.Deleted {
		return nil
	}
	editable := doc.EditableJSON()
	if len(doc.Attachments) == 0 {
		return editable
	}
	var files jsondoc.ObjectBuilder
	for _, attachment := range doc.Attachments {
		files.AddText(attachment.Name, attachment.Hash)
	}
	return slices.Concat(editable[:len(editable)-len("}}")], []byte(`,"@attachments":`), files.Bytes(), []byte("}}"))
}

// DiffSummary counts the lines of a diff: "+2 −1".
func DiffSummary(styles *themes.Styles, d *diff.Diff) string {
	added, removed := d.Lines()
	if added+removed == 0 {
		return styles.Muted.Render("no changes")
	}
	return styles.Added.Render("+"+termtext.Count(added)) + " " + styles.Removed.Render("−"+termtext.Count(removed))
}
