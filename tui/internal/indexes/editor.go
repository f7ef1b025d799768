package indexes

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// indexEditor is the screen that writes one index, and tries it on sample documents.
type indexEditor struct {
	form
	// original also has what the editor leaves alone: the additional sources.
	original api.IndexDefinition
	maps     []*source
	reduce   *source
	fields   *fieldTable
	output   *line
	// trial is nil until a test run has worked.
	trial *trial

	testing ui.Task
}

func (p *Pane) editIndex(definition api.IndexDefinition, storedAs string) *indexEditor {
	e := &indexEditor{
		original: definition,
		reduce:   newSource(p.env, definition.Reduce, "optional: from r in results group r by …"),
		output:   newLine(p.env, definition.OutputCollection, "optional, for a reduce"),
	}
	e.form = form{
		pane: p, env: p.env, stored: key{storedAs, false}, name: newLine(p.env, definition.Name, "a name, such as Orders/ByCompany"),
		parts: e.allParts, changed: e.differs,
	}
	stats, _ := p.watch.find(storedAs)
	e.fields = newFieldTable(p.env, definition.Fields, stats.Fields, e.learnFields)
	for _, text := range definition.Maps {
		e.maps = append(e.maps, e.newMap(text))
	}
	if len(e.maps) == 0 {
		e.maps = append(e.maps, e.newMap(""))
	}
	// Code is read from its start. Only a new map is there to be added to.
	for _, s := range e.sources() {
		if storedAs != "" || s == e.reduce {
			s.MoveTo(0)
		}
	}
	e.focusOn(e.maps[0])
	e.learnFields()
	p.screen = e
	return e
}

func (e *indexEditor) newMap(text string) *source {
	return newSource(e.env, text, "from d in docs.Collection select new { d.Field }")
}

func (e *indexEditor) sources() []*source { return append(slices.Clone(e.maps), e.reduce) }

func (e *indexEditor) allParts() []part {
	parts := []part{e.name}
	for _, s := range e.sources() {
		parts = append(parts, s)
	}
	if parts = append(parts, e.fields, e.output); e.showsTrial() {
		parts = append(parts, e.trial)
	}
	return parts
}

func (e *indexEditor) showsTrial() bool { return e.trial != nil && e.problem == nil }

func (e *indexEditor) definition() api.IndexDefinition {
	// What the form does not show stays as it was.
	definition := e.original
	definition.Name, definition.Maps, definition.Reduce, definition.Fields = e.typedName(), nil, "", e.fields.chosen()
	if definition.OutputCollection = strings.TrimSpace(e.output.Text()); definition.OutputCollection == "" {
		definition.ReferencePattern, definition.ReferenceCollection = "", ""
	}
	for _, m := range e.maps {
		definition.Maps = append(definition.Maps, m.code())
	}
	if !e.reduce.blank() {
		definition.Reduce = e.reduce.code()
	}
	return definition
}

func (e *indexEditor) differs() bool {
	return e.name.dirty() || e.output.dirty() || !maps.Equal(e.fields.options, e.original.Fields) ||
		!slices.EqualFunc(e.maps, e.original.Maps, func(m *source, text string) bool { return m.original == text }) ||
		slices.ContainsFunc(e.sources(), func(s *source) bool { return s.Dirty() })
}

func (e *indexEditor) Controls() ui.Controls {
	controls := e.controls(ui.On(keymap.EditorSave, e.saveIndex), e.env.Needs(api.FeatureIndexTest, ui.On(keymap.EditorRun, e.test).As("test")))
	current, inCode := e.focus.(*source)
	if !inCode || current.Capturing() {
		return controls
	}
	more := []ui.Binding{ui.On(keymap.DefiningAddMap, e.addMap)}
	if current != e.reduce {
		more = append(more, ui.On(keymap.DefiningRemoveMap, func() { e.askToRemove(current) }).Unless(len(e.maps) == 1, "an index needs one"))
	}
	// Before the editor's own hints, which people know from elsewhere.
	at := slices.IndexFunc(controls.Bindings, func(b ui.Binding) bool { return b.ID == keymap.EditorFind })
	controls.Bindings = slices.Insert(controls.Bindings, at, more...)
	return controls
}

func (e *indexEditor) addMap() {
	e.focus.enter() // closes its popup
	e.maps = append(e.maps, e.newMap(""))
	e.focusOn(e.maps[len(e.maps)-1])
}

func (e *indexEditor) askToRemove(m *source) {
	m.Settle()
	at := slices.Index(e.maps, m)
	remove := func() {
		e.maps = slices.Delete(e.maps, at, at+1)
		e.focusOn(e.maps[max(at-1, 0)])
	}
	if m.blank() {
		remove()
		return
	}
	title := strings.ToLower(mapTitle(at, len(e.maps)))
	dialog.Ask(e.env, dialog.Question{Title: "Remove " + title, Text: "Remove " + title + ", and lose its text?", Verb: "remove", Yes: remove})
}

func (e *indexEditor) saveIndex() {
	e.testing.Drop(e.env)
	db, definition := e.env.DB, e.definition()
	e.save(saving{
		exists: func(ctx context.Context, name string) (bool, error) {
			_, err := db.Index(ctx, name)
			if errors.Is(err, api.ErrNotFound) {
				return false, nil
			}
			return true, err
		},
		put:     func(ctx context.Context) error { return db.PutIndex(ctx, definition) },
		refused: e.pointAt,
	})
}

// pointAt moves to the part that an error is in, and marks its place there.
func (e *indexEditor) pointAt(err error) {
	if e.focus == part(e.trial) {
		e.focusOn(e.maps[0]) // the problem has taken the trial's place
	}
	fault, known := errors.AsType[*api.DefinitionError](err)
	if !known {
		return
	}
	faulty := map[api.DefinitionPart]part{
		api.PartName: e.name, api.PartMap: e.maps[min(fault.Map, len(e.maps)-1)], api.PartReduce: e.reduce,
		api.PartFields: e.fields, api.PartOutput: e.output,
	}[fault.Part]
	if faulty != nil {
		e.focusOn(faulty)
	}
	if s, isCode := faulty.(*source); isCode {
		s.mark(err)
	}
}

// test holds keys, so that an error's place is in the text that was tested.
func (e *indexEditor) test() {
	for _, s := range e.sources() {
		s.SetMarks()
	}
	db, request := e.env.DB, api.IndexTestRequest{Definition: e.definition()}
	ui.Start(e.env, &e.testing, ui.Work[api.IndexTest]{
		Label: "Testing the index", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (api.IndexTest, error) {
			return db.TestIndex(ctx, request)
		},
		Done: func(result api.IndexTest) {
			wasOnTrial := e.focus == part(e.trial)
			e.problem, e.trial = nil, newTrial(e.env, result, request.Definition.Reduce != "")
			if e.fields.learn(result); wasOnTrial {
				e.focus = e.trial
			}
		},
		Failed: func(_ api.IndexTest, err error) {
			if errors.Is(err, context.Canceled) {
				e.env.Report(err)
				return
			}
			e.problem = err
			e.pointAt(err)
		},
	})
}

// learnFields runs the maps on a few documents, only to see which fields they give.
func (e *indexEditor) learnFields() {
	const documents = 10
	if e.env.Lacks(api.FeatureIndexTest) {
		return
	}
	typed := e.definition()
	db, request := e.env.DB, api.IndexTestRequest{
		Definition: api.IndexDefinition{Maps: typed.Maps, AdditionalSources: typed.AdditionalSources}, Documents: documents,
	}
	ui.Start(e.env, &e.testing, ui.Work[api.IndexTest]{
		Label: "Looking for fields", Hold: e.focus == e.fields,
		Do: func(ctx context.Context, _ api.ProgressFunc) (api.IndexTest, error) {
			return db.TestIndex(ctx, request)
		},
		Done:   e.fields.learn,
		Failed: func(api.IndexTest, error) {}, // testing and saving report what is wrong with half-written maps
	})
}
