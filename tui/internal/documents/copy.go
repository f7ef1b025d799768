package documents

import (
	"context"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/fieldpath"
	"corvid/tui/internal/jsonview"
	"corvid/tui/internal/ui"
)

func (p *Pane) copy(what, text string) {
	p.env.Do(func() tea.Msg { return clipboard.CopyMsg{Text: text, What: what} })
}

func (p *Pane) copyDocument(id string) {
	p.withDocument(id, func(doc api.Document) { p.copy("the document "+doc.ID, string(doc.JSON())) })
}

// glimpse is as much of a value as a menu's row can show.
func glimpse(value []byte) string { return string(value[:min(len(value), 400)]) }

// offerCopiesOfRow reads the value and the document anew, since a row may be abridged.
func (p *Pane) offerCopiesOfRow() {
	l := p.listing
	id, body := l.currentID(), l.currentBody()
	column, _ := l.grid.Column()
	options := []dialog.Option{p.idOption(id)}
	if path := column.Path(); len(path) > 0 {
		options = append(options, p.pathOption(path.String()),
			dialog.Option{ID: keymap.CopyValue, Name: "value", Text: glimpse(path.In(body)), Pick: func() { p.copyValue(id, path) }})
	}
	options = append(options, dialog.Option{ID: keymap.CopyDocument, Name: "document", Text: glimpse(body), Pick: func() { p.copyDocument(id) }})
	if ids := l.markedIDs(); len(ids) > 0 {
		ofIDs, ofDocuments := &options[0], &options[len(options)-1]
		ofIDs.Name, ofIDs.Text = termtext.Plural(len(ids), "marked id"), nameSome(ids)
		ofIDs.Pick = func() { p.copy(termtext.Plural(len(ids), "id"), strings.Join(ids, "\n")) }
		ofDocuments.Name, ofDocuments.Text = termtext.Plural(len(ids), "marked document"), "one on each line"
		ofDocuments.Pick = func() { p.copyDocuments(ids) }
	}
	dialog.Offer(p.env, "Copy", "copy", options)
}

func (p *Pane) offerCopiesOfValue() {
	page := p.viewer.top()
	p.offerCopies(page.doc, page.tree)
}

// offerCopies is for a document that is on show in a tree.
func (p *Pane) offerCopies(doc api.Document, tree *jsonview.Model) {
	options := []dialog.Option{p.idOption(doc.ID)}
	if path, value := tree.Path(), tree.Value(); path != "" {
		options = append(options, p.pathOption(path), dialog.Option{
			ID: keymap.CopyValue, Name: "value", Text: glimpse(value), Pick: func() { p.copy("the value of "+path, jsonview.CopyText(value)) },
		})
	}
	if doc.Body != nil {
		options = append(options, dialog.Option{
			ID: keymap.CopyDocument, Name: "document", Text: glimpse(doc.Body), Pick: func() { p.copy("the document "+doc.ID, string(doc.JSON())) },
		})
	}
	dialog.Offer(p.env, "Copy", "copy", options)
}

func (p *Pane) idOption(id string) dialog.Option {
	return dialog.Option{ID: keymap.CopyID, Name: "id", Text: id, Pick: func() { p.copy("the id "+id, id) }}
}

func (p *Pane) pathOption(path string) dialog.Option {
	return dialog.Option{ID: keymap.CopyPath, Name: "path", Text: path, Pick: func() { p.copy("the path "+path, path) }}
}

func (p *Pane) copyValue(id string, path fieldpath.Path) {
	p.withDocument(id, func(doc api.Document) {
		if value := path.In(doc.Body); value != nil {
			p.copy("the value of "+path.String(), jsonview.CopyText(value))
		} else {
			p.env.Fail(fmt.Errorf("nothing was copied: %s has no %s", doc.ID, path))
		}
	})
}

func (p *Pane) copyDocuments(ids []string) {
	db := p.env.DB
	ui.Start(p.env, nil, ui.Work[[]string]{
		Label: "Loading", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (lines []string, _ error) {
			size := 0
			for some := range slices.Chunk(ids, 32) {
				docs, err := getMany(ctx, db, some)
				if err != nil {
					return nil, err
				}
				for _, doc := range slices.DeleteFunc(docs, func(doc *api.Document) bool { return doc == nil }) {
					lines = append(lines, string(doc.JSON()))
					size += len(lines[len(lines)-1])
				}
				if size > clipboard.MaxSize {
					return nil, &api.LimitError{What: "the text to copy", Limit: termtext.Bytes(clipboard.MaxSize)}
				}
			}
			return lines, nil
		},
		Done: func(lines []string) { p.copy(termtext.Plural(len(lines), "document"), strings.Join(lines, "\n")) },
	})
}
