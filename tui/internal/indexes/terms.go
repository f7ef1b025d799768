package indexes

import (
	"context"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/ui"
)

// termsScreen shows an index's fields, and the values of the current one with their counts.
type termsScreen struct {
	pane *Pane
	env  *ui.Env
	// index is as it was when the terms were last asked for.
	index   api.IndexStats
	terms   []api.Term
	problem error
	// writes is [Pane.writes] as of then.
	writes int

	fieldAt, termAt ui.Rows
	onTerms         bool
	loading         ui.Task
}

const maxTerms = 5000

func (p *Pane) showTerms(index api.IndexStats) {
	s := &termsScreen{pane: p, env: p.env, index: index}
	s.load()
	p.screen = s
}

func (s *termsScreen) unsaved() string { return "" }
func (s *termsScreen) field() string   { return s.index.Fields[s.fieldAt.Cursor] }
func (s *termsScreen) isSearch(field string) bool {
	return slices.Contains(s.index.SearchFields, field)
}

// refresh reads again once an index has caught up: counting terms is too dear for every poll.
func (s *termsScreen) refresh() {
	now, exists := s.pane.watch.find(s.index.Name)
	switch {
	case !exists || len(now.Fields) == 0:
		s.pane.closeScreen()
	case now.Stale:
		s.index.Stale = true
	case s.index.Stale || now.Entries != s.index.Entries || s.writes != s.pane.writes:
		s.fieldAt.Cursor = max(slices.Index(now.Fields, s.field()), 0)
		s.index = now
		s.load()
	}
}

func (s *termsScreen) load() {
	db, request := s.env.DB, api.TermsRequest{Index: s.index.Name, Field: s.field(), Limit: maxTerms}
	s.writes = s.pane.writes
	ui.Start(s.env, &s.loading, ui.Work[[]api.Term]{
		Label: "Counting the terms of " + request.Field,
		Do:    func(ctx context.Context, _ api.ProgressFunc) ([]api.Term, error) { return db.IndexTerms(ctx, request) },
		Done: func(terms []api.Term) {
			if len(s.terms) > 0 {
				current := s.terms[s.termAt.Cursor].Value
				s.termAt.Cursor = max(slices.IndexFunc(terms, func(t api.Term) bool { return slices.Equal(t.Value, current) }), 0)
			}
			s.terms, s.problem = terms, nil
		},
		Failed: func(_ []api.Term, err error) { s.terms, s.termAt, s.problem = nil, ui.Rows{}, err },
	})
}

func (s *termsScreen) Controls() ui.Controls {
	switchFocus := func() {
		s.onTerms = !s.onTerms
		s.loading.Hold()
	}
	controls := ui.Controls{Bindings: ui.Focus(func(int) { switchFocus() }), Scopes: []keymap.Scope{keymap.List}, Widget: s.update}
	if !s.onTerms {
		controls.Bindings = append(controls.Bindings,
			ui.On(keymap.ListOpen, switchFocus).As("terms"), ui.On(keymap.ListRight, switchFocus).Quietly(), ui.On(keymap.Back, s.pane.closeScreen))
		return controls
	}
	if len(s.terms) > 0 {
		value := s.terms[s.termAt.Cursor].Value
		controls.Bindings = append(controls.Bindings,
			ui.On(keymap.ListOpen, func() { s.env.ShowQuery(termQuery(s.index.Name, s.field(), s.isSearch(s.field()), value)) }).As("query this term"),
			ui.On(keymap.ListCopy, func() { s.env.Do(clipboard.Request(termText(value))) }))
	}
	controls.Bindings = append(controls.Bindings, ui.On(keymap.Back, switchFocus).As("fields"), ui.On(keymap.ListLeft, switchFocus).Quietly())
	return controls
}

func (s *termsScreen) update(msg tea.Msg) tea.Cmd {
	if s.onTerms {
		s.termAt.Key(s.env.Keys, msg, len(s.terms))
	} else if s.fieldAt.Key(s.env.Keys, msg, len(s.index.Fields)) {
		s.terms, s.termAt, s.problem = nil, ui.Rows{}, nil
		s.load()
	}
	return nil
}

func termText(value []byte) string {
	if text := jsondoc.Text(value); text != "" {
		return text
	}
	return string(value)
}

func (s *termsScreen) Draw(width, height int) string {
	styles, fieldsWidth := s.env.Styles, min(width/3, 34)
	fields := ui.Panel{Title: s.index.Name, Focused: !s.onTerms, Content: s.fieldAt.Draw(s.env, len(s.index.Fields), !s.onTerms, s.drawField)}
	terms := ui.Panel{Title: "Terms of " + s.field(), Focused: s.onTerms, Position: ui.Position(s.env, s.termAt.Cursor, len(s.terms)), Content: s.drawTerms}
	fields.Focus, terms.Focus = func() { s.onTerms = false }, func() { s.onTerms = true }
	if len(s.terms) == maxTerms {
		terms.Note = styles.Muted.Render("the first " + termtext.Count(maxTerms))
	}
	if s.index.Stale {
		terms.Status = stale.style(styles).Render(stale.String())
	}
	return ui.Beside(fields.Draw(styles, fieldsWidth, height), terms.Draw(styles, width-fieldsWidth, height))
}

func (s *termsScreen) drawField(i, width int) string {
	styles, field, note := s.env.Styles, s.index.Fields[i], ""
	if s.isSearch(field) {
		note = styles.Muted.Render(" words ")
	}
	return ui.Spread(" "+styles.Key.Render(termtext.SafeTruncate(field, width)), note, width)
}

func (s *termsScreen) drawTerms(width, height int) string {
	styles := s.env.Styles
	switch {
	case s.problem != nil:
		return "\n" + ui.Inset(ui.Problem(styles, s.problem, width-2))
	case len(s.terms) == 0 && s.loading.Running():
		return ""
	case len(s.terms) == 0:
		return ui.Centered(styles.Muted.Render("This field has no terms."))(width, height)
	}
	most, textWidth := 1, 0
	for _, term := range s.terms {
		most, textWidth = max(most, term.Count), max(textWidth, len(term.Value))
	}
	countWidth, barWidth := len(termtext.Count(most)), min(width/4, 24)
	textWidth = min(textWidth, width-countWidth-barWidth-2*len(gap)-3)
	return s.termAt.Draw(s.env, len(s.terms), s.onTerms, func(i, _ int) string {
		term, style := s.terms[i], styles.Number
		if jsondoc.KindOf(term.Value) == jsondoc.String {
			style = styles.Text
		}
		line := " " + termtext.Pad(style.Render(termtext.SafeTruncate(termText(term.Value), textWidth)), textWidth)
		if term.Count == 0 {
			return line
		}
		return line + gap +
			styles.Muted.Render(termtext.PadLeft(termtext.Count(term.Count), countWidth)) + gap +
			styles.Accent.Render(strings.Repeat("━", max(term.Count*barWidth/most, 1)))
	})(width, height)
}
