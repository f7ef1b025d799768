package documents

import (
	"bytes"
	"context"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// askToSaveAgain follows the save of a new document whose answer was lost. The server gives each
// try an id of its own, so only the user can tell a second try from a second document.
func (e *editing) askToSaveAgain() {
	db, sent := e.env.DB, e.unanswered
	ui.Start(e.env, nil, ui.Work[*api.Document]{
		Label: "Looking for the earlier save", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (*api.Document, error) { return findStored(ctx, db, sent) },
		Done: func(found *api.Document) {
			saveNew := func() { e.saveOver(nil) }
			question := dialog.Question{
				Title: "Save again", Verb: "save", Decline: "keep editing", Yes: saveNew,
				Text: "The last save got no answer. None of the latest documents has its content, so it seems not to have arrived. Save now?",
			}
			if found != nil {
				question.Text = "The last save got no answer, but it seems to have arrived: " + found.ID + ", written " +
					termtext.Ago(found.LastModified, time.Now()) + ", has its content."
				question.Verb, question.OtherVerb, question.Other = "keep that one", "save a second", saveNew
				question.Yes = func() { e.adopt(found) }
			}
			dialog.Ask(e.env, question)
		},
	})
}

// adopt ends the edit, unless more was typed since: the text then becomes an edit of the stored document.
func (e *editing) adopt(doc *api.Document) {
	if e.editor.Text() == string(e.unanswered) {
		e.saved(saving{written: &api.WriteResult{ID: doc.ID, Collection: doc.Collection}})
		return
	}
	sent, _ := jsondoc.Normalize(e.unanswered) // it was sent, so it is sound
	if pattern, given := typedID(sent); given {
		quoted := string(jsondoc.AppendString(nil, pattern))
		if at := strings.Index(e.editor.Text(), `"@id": `+quoted); at >= 0 {
			at += len(`"@id": `)
			e.env.Do(e.editor.Replace(at, at+len(quoted), string(jsondoc.AppendString(nil, doc.ID))))
		}
	}
	e.stored, e.unanswered = doc, nil
	e.compare()
	e.save()
}

// findStored looks among the latest documents for one with a text's content. It gives nil for none.
func findStored(ctx context.Context, db api.Database, text []byte) (*api.Document, error) {
	const latest = 200
	page, err := db.List(ctx, api.ListRequest{Collection: api.AllDocuments, Backward: true, Limit: latest, MaxBodyBytes: 1})
	if err != nil {
		return nil, err
	}
	compact, err := jsondoc.Normalize(text)
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, entry := range slices.Backward(page.Entries) {
		ids = append(ids, entry.ID)
	}
	// By now an id that was typed may be further back.
	if id, _ := typedID(compact); id != "" {
		ids = slices.Insert(ids, 0, id)
	}
	body := withoutMetadata(compact)
	for some := range slices.Chunk(ids, 20) {
		docs, err := getMany(ctx, db, some)
		if err != nil {
			return nil, err
		}
		if at := slices.IndexFunc(docs, func(doc *api.Document) bool { return doc != nil && bytes.Equal(doc.Body, body) }); at >= 0 {
			return docs[at], nil
		}
	}
	return nil, nil
}

func withoutMetadata(object []byte) []byte {
	return jsondoc.Without(object, func(name string) bool { return name == "@metadata" })
}
