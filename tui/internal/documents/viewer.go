package documents

import (
	"context"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/jsonview"
	"corvid/tui/internal/ui"
)

// viewer is the panel on the right. It previews the grid's row until it gets the focus; then it
// stays with its document, and with those that references lead to.
type viewer struct {
	env *ui.Env
	// trail ends with the document on show.
	trail  []*page
	opened bool
	// row is the grid's, to go back to.
	row *api.Entry

	loading, resolving ui.Task
}

// page is a document with its cursor and folds.
type page struct {
	// doc has no body while a large document loads.
	doc  api.Document
	tree *jsonview.Model
	// isDocument holds every string that was looked up as an id.
	isDocument map[string]bool
}

func newViewer(env *ui.Env) *viewer { return &viewer{env: env} }

func (v *viewer) top() *page { return v.trail[len(v.trail)-1] }

func (v *viewer) document() api.Document {
	if len(v.trail) == 0 {
		return api.Document{}
	}
	return v.top().doc
}

// id is empty when there is no document.
func (v *viewer) id() string { return v.document().ID }

func (v *viewer) preview(row *api.Entry) {
	if v.row = row; v.opened {
		return
	}
	if row == nil {
		v.trail = nil
		return
	}
	if v.id() != row.ID {
		v.trail = nil
		v.push(api.Document{ID: row.ID})
	}
	switch {
	case row.Etag == v.top().doc.Etag && row.Conflicted == v.top().doc.Conflicted:
	case row.Abridged:
		v.reload(false)
	default:
		v.set(row.Document)
	}
}

func (v *viewer) push(doc api.Document) {
	v.loading.Drop(v.env)
	v.trail = append(v.trail, &page{doc: doc, tree: jsonview.New(v.env.Styles, v.env.Keys, "@metadata"), isDocument: map[string]bool{}})
}

func (v *viewer) set(doc api.Document) {
	page := v.top()
	if page.doc.Body == nil {
		page.tree.SetDocument(doc.JSON())
	} else if doc.Etag != page.doc.Etag || doc.Conflicted != page.doc.Conflicted {
		page.tree.Refresh(doc.JSON())
	}
	page.doc = doc
	v.findReferences()
}

func (v *viewer) enter() {
	v.opened = true
	v.loading.Hold()
	v.resolving.Hold()
}

func (v *viewer) open(doc api.Document) {
	v.trail = nil
	v.follow(doc)
}

func (v *viewer) follow(doc api.Document) {
	v.push(api.Document{ID: doc.ID})
	v.set(doc)
	v.enter()
}

// back returns along a reference, and reports whether there was one.
func (v *viewer) back() bool {
	if len(v.trail) < 2 {
		return false
	}
	v.trail = v.trail[:len(v.trail)-1]
	v.reload(false)
	return true
}

func (v *viewer) close() {
	v.opened = false
	v.trail = v.trail[:min(len(v.trail), 1)]
	v.preview(v.row)
}

func (v *viewer) reload(hold bool) {
	db, id := v.env.DB, v.id()
	if id == "" {
		return
	}
	ui.Start(v.env, &v.loading, ui.Work[[]*api.Document]{
		Hold: hold,
		Do: func(ctx context.Context, _ api.ProgressFunc) ([]*api.Document, error) {
			return getMany(ctx, db, []string{id})
		},
		Done: func(found []*api.Document) {
			switch {
			case v.id() != id:
			case found[0] == nil:
				v.top().doc.Deleted = true
			default:
				v.set(*found[0])
			}
		},
	})
}

// findReferences asks which of the strings in sight are ids.
func (v *viewer) findReferences() {
	const maxLookups = 100
	db, page := v.env.DB, v.top()
	var ids []string
	for _, text := range page.tree.ReferenceCandidates(maxLookups) {
		if _, asked := page.isDocument[text]; !asked && !strings.EqualFold(text, page.doc.ID) {
			ids = append(ids, text)
		}
	}
	if len(ids) == 0 {
		return
	}
	ui.Start(v.env, &v.resolving, ui.Work[[]*api.Document]{
		Do: func(ctx context.Context, _ api.ProgressFunc) ([]*api.Document, error) { return getMany(ctx, db, ids) },
		Done: func(found []*api.Document) {
			for i, id := range ids {
				page.isDocument[id] = found[i] != nil
			}
			page.tree.SetReferences(page.isDocument)
		},
	})
}

func (v *viewer) update(msg tea.Msg) tea.Cmd {
	cmd := v.top().tree.Update(msg)
	v.findReferences()
	v.resolving.Hold() // enter may be next, on a reference that is not known yet
	return cmd
}

func (v *viewer) panel(focused bool) ui.Panel {
	styles := v.env.Styles
	if len(v.trail) == 0 {
		return ui.Panel{Title: "Document", Focused: focused, Content: ui.Centered(styles.Muted.Render("No document"))}
	}
	page := v.top()
	page.tree.SetFocused(focused)
	page.tree.SetPreview(!focused)
	panel := ui.Panel{Title: page.doc.ID, Focused: focused, Content: ui.Fill(page.tree)}
	if len(v.trail) > 1 {
		panel.Note = styles.Muted.Render("from " + termtext.Safe(v.trail[len(v.trail)-2].doc.ID))
	}
	if page.doc.Conflicted {
		panel.Note = styles.Error.Render("! in conflict")
	}
	if page.doc.Deleted {
		panel.Note = styles.Error.Render("deleted")
	}
	if page.doc.Body != nil {
		panel.Status = styles.Muted.Render(describe(page.doc))
	}
	if focused {
		panel.Position = styles.Muted.Render(termtext.SafeTruncate(page.tree.Path(), 24))
	}
	return panel
}

func describe(doc api.Document) string {
	facts := termtext.Bytes(len(doc.Body))
	if len(doc.Attachments) > 0 {
		facts += " · " + termtext.Plural(len(doc.Attachments), "attachment")
	}
	return facts + " · changed " + termtext.Ago(doc.LastModified, time.Now())
}
