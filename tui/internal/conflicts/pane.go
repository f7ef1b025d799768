// Package conflicts is the pane where conflicts are settled field by field. Beside their list it
// has the peers that they come from, and the policies that settle them without a person.
package conflicts

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/ui"
)

// Pane is the Conflicts pane.
type Pane struct {
	env      *ui.Env
	focus    focus
	stats    api.Stats
	list     *list
	peers    *peers
	policies *policies
	// shown is the conflict in the lower panel. It may be nil.
	shown *draft
	// drafts are the others that have choices, by folded id.
	drafts map[string]*draft
	// typing and reading cover the panels while they are set.
	typing  *typing
	reading *reading
	// visiting says that another pane led here, and expects the user back.
	visiting bool

	counting, loading ui.Task
	// recount says that a change came while counting.
	recount bool
}

type focus int

const (
	onList focus = iota
	onFields
	onPeers
	onPolicies
	panelCount
)

// New starts to count conflicts, for the badge. The rest is read only while the pane is in front.
func New(env *ui.Env) *Pane {
	p := &Pane{env: env, drafts: map[string]*draft{}, policies: &policies{env: env}}
	p.list = &list{env: env, marks: map[string]api.ConflictSummary{}, read: p.followCursor}
	p.peers = &peers{env: env, visible: func() bool { return env.InFront(p) }}
	p.count(false)
	return p
}

// Activate reads what was left alone while the pane was hidden.
func (p *Pane) Activate() {
	p.visiting = false
	p.refresh(true)
	p.peers.look(true)
}

func (p *Pane) Changed(api.Changes) {
	p.refresh(false)
	p.peers.expect()
}

func (p *Pane) Reload() {
	if p.refresh(true); p.env.InFront(p) {
		p.peers.look(true)
	}
}

func (p *Pane) refresh(urgent bool) {
	if p.count(urgent); !p.env.InFront(p) || p.env.Lacks(api.FeatureConflicts) {
		return
	}
	p.list.refresh(urgent)
	p.policies.look(urgent)
	if p.shown != nil && (urgent || !p.loading.Running()) {
		p.load(p.shown.conflict.ID, urgent)
	}
}

func (p *Pane) count(urgent bool) {
	if p.recount = p.counting.Running() && !urgent; p.recount || p.env.Lacks(api.FeatureConflicts) {
		return
	}
	db := p.env.DB
	ui.Start(p.env, &p.counting, ui.Work[api.Stats]{
		Do: func(ctx context.Context, _ api.ProgressFunc) (api.Stats, error) { return db.Stats(ctx) },
		Done: func(stats api.Stats) {
			if p.stats = stats; p.recount {
				p.count(false)
			}
		},
		Failed: func(api.Stats, error) {}, // the Documents pane asks the same, and reports it
	})
}

// Badge counts the open conflicts, or without any those that wait for review.
func (p *Pane) Badge() string {
	switch styles := p.env.Styles; {
	case p.stats.Conflicts > 0:
		return styles.Error.Render("●" + termtext.Count(p.stats.Conflicts))
	case p.stats.Reviews > 0:
		return styles.Muted.Render("○" + termtext.Count(p.stats.Reviews))
	}
	return ""
}

func (p *Pane) Receive(msg tea.Msg) {
	if p.typing != nil {
		p.env.Do(p.typing.editor.Update(msg))
	}
}

func (p *Pane) Unsaved() string {
	if p.typing != nil && p.typing.editor.Dirty() {
		return p.typing.subject
	}
	for _, d := range append(slices.Collect(maps.Values(p.drafts)), p.shown) {
		if d != nil && d.typedIn() != "" {
			return d.typedIn()
		}
	}
	return ""
}

// Park returns what brings choices and typed text to a later pane on the same database, or nil if nothing was typed.
func (p *Pane) Park() func(*Pane) {
	if p.Unsaved() == "" {
		return nil
	}
	return func(later *Pane) {
		later.drafts, later.shown, later.focus = p.drafts, p.shown, p.focus
		if t := p.typing; t != nil {
			t.reopen(later)
			later.env.Do(later.typing.editor.Replace(0, later.typing.editor.Len(), t.editor.Text()))
		}
	}
}

// Show opens a conflict for another pane, once this one is in front.
func (p *Pane) Show(conflict api.Conflict) {
	if p.typing != nil && p.typing.editor.Dirty() {
		p.env.Fail(errors.New(conflict.ID + " is in conflict, but you are editing " + p.typing.subject + ": save or discard that first"))
		return
	}
	p.typing, p.reading, p.focus = nil, nil, onFields
	if p.present(conflict); p.list.review {
		p.list.show(false)
	}
	p.Activate()
	p.visiting = true
}

func (p *Pane) present(conflict api.Conflict) {
	if !p.shows(conflict.ID) {
		p.putAside()
		p.shown = p.drafts[fold(conflict.ID)]
		delete(p.drafts, fold(conflict.ID))
	}
	if p.shown == nil {
		p.shown = newDraft(conflict)
	}
	p.shown.update(conflict)
}

func (p *Pane) shows(id string) bool {
	return p.shown != nil && strings.EqualFold(p.shown.conflict.ID, id)
}

func (p *Pane) putAside() {
	if d := p.shown; d != nil && len(d.choices) > 0 && !d.gone {
		p.drafts[fold(d.conflict.ID)] = d
	}
	p.shown = nil
}

// followCursor leaves a conflict that is being worked on where it is, so that keys never land on another.
func (p *Pane) followCursor() {
	if p.shown != nil && (p.focus == onFields || len(p.shown.choices) > 0 && p.list.find(p.shown.conflict.ID) < 0) {
		if i := p.list.find(p.shown.conflict.ID); i >= 0 {
			p.list.at.Cursor = i
		}
		return
	}
	p.showCurrent()
}

func (p *Pane) showCurrent() {
	c, some := p.list.current()
	if some && p.shows(c.ID) {
		return
	}
	if p.loading.Drop(p.env); some {
		p.load(c.ID, p.focus == onFields)
	} else if p.putAside(); p.focus == onFields {
		p.focus = onList
	}
}

func (p *Pane) load(id string, hold bool) {
	db := p.env.DB
	ui.Start(p.env, &p.loading, ui.Work[api.Conflict]{
		Hold: hold,
		Do:   func(ctx context.Context, _ api.ProgressFunc) (api.Conflict, error) { return db.Conflict(ctx, id) },
		Done: p.present,
		Failed: func(_ api.Conflict, err error) {
			switch {
			case errors.Is(err, api.ErrUnreachable):
			case !errors.Is(err, api.ErrNotFound):
				p.env.Report(err)
			case p.shows(id):
				p.shown.gone, p.shown.news = true, "Someone else has resolved this meanwhile."
			}
		},
	})
}
