package conflicts

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

const noConflict = "there is no conflict here"

func (p *Pane) Controls() ui.Controls {
	switch {
	case p.typing != nil:
		return p.typingControls()
	case p.reading != nil:
		return p.reading.controls(ui.On(keymap.Back, func() { p.reading = nil }))
	case p.focus == onFields && p.shown != nil:
		return p.fieldControls(p.shown)
	case p.focus == onPeers:
		return p.sideControls(&p.peers.at, len(p.peers.list), p.peers.bindings())
	case p.focus == onPolicies:
		return p.sideControls(&p.policies.at, len(p.policies.list), p.policyBindings())
	}
	return p.listControls()
}

func (p *Pane) moveFocus(by int) {
	if p.focus = (p.focus + focus(by) + panelCount) % panelCount; p.focus == onFields && p.shown == nil {
		p.moveFocus(by)
	}
	p.loading.Hold()
}

func (p *Pane) sideControls(at *ui.Rows, count int, own []ui.Binding) ui.Controls {
	return ui.Controls{
		Bindings: slices.Concat(own, []ui.Binding{ui.On(keymap.Back, func() { p.focus = onList })}, ui.Focus(p.moveFocus)),
		Scopes:   []keymap.Scope{keymap.List},
		Widget: func(msg tea.Msg) tea.Cmd {
			at.Key(p.env.Keys, msg, count)
			return nil
		},
	}
}

// step moves along the list, with the lower panel.
func (p *Pane) step(by int) {
	l := p.list
	l.at.Cursor += by
	l.at.Clamp(len(l.rows))
	l.readAhead()
	p.showCurrent()
}

func (p *Pane) listControls() ui.Controls {
	env, l := p.env, p.list
	c, some := l.current()
	onRow := func(b ui.Binding) ui.Binding { return env.Needs(api.FeatureConflicts, b).Unless(!some, noConflict) }
	open := ui.On(keymap.ListOpen, func() { p.focus = onFields; p.showCurrent(); p.loading.Hold() })
	bulk, other, marked := env.Writes(keymap.ConflictsBulk, p.askHowToResolve), "review", ""
	if len(l.marks) > 0 {
		marked = " marked"
	}
	bindings := []ui.Binding{onRow(open)}
	if l.review {
		bindings, other = append(bindings, onRow(env.Writes(keymap.ConflictsAccept, func() { p.planBulk(accepting) }).As("accept"+marked))), "open conflicts"
	}
	bindings = append(bindings, onRow(bulk.As("resolve"+marked+"…")), onRow(ui.On(keymap.ListMark, func() { l.toggleMark(); p.step(1) })))
	if len(l.marks) > 0 {
		bindings = append(bindings, ui.On(keymap.Back, func() { clear(l.marks) }).As("unmark"))
	}
	focus := ui.Focus(p.moveFocus)
	focus[0].Quiet = false
	bindings = append(bindings,
		env.Needs(api.FeatureReviews, ui.On(keymap.ConflictsReview, func() { p.putAside(); l.show(!l.review) }).As(other)),
		focus[0], focus[1],
		onRow(ui.On(keymap.ConflictsMarkAll, l.markAll)),
		env.Needs(api.FeatureReplication, env.Writes(keymap.ConflictsAddPeer, p.peers.askToAdd)),
		env.Needs(api.FeatureConflicts, env.Writes(keymap.ConflictsPolicy, func() { p.choosePolicy("") })),
		onRow(ui.On(keymap.ListCopy, func() { env.Do(clipboard.Request(c.ID)) }).Quietly()),
	)
	if l.more {
		bindings = append(bindings, ui.On(keymap.ListBottom, func() { l.readAll(func() { p.step(len(l.rows)) }) }).Quietly())
	}
	return ui.Controls{Bindings: bindings, Scopes: []keymap.Scope{keymap.List}, Widget: func(msg tea.Msg) tea.Cmd {
		if l.at.Key(env.Keys, msg, len(l.rows)) {
			p.step(0)
		}
		return nil
	}}
}

func (p *Pane) fieldControls(d *draft) ui.Controls {
	const noField = "the versions differ in no field"
	env := p.env
	r, some := d.current()
	var takes, wholes []ui.Binding
	for i, s := range d.sources {
		if s.slot >= 0 {
			takes = append(takes, env.Writes(takeKeys[s.slot].field, func() { d.take(i) }).As("take "+safe(s.name)).Unless(!some, noField))
			wholes = append(wholes, env.Writes(takeKeys[s.slot].whole, func() { d.takeWhole(i) }).As("all of "+safe(s.name)))
		}
	}
	resolve, remove := env.Writes(keymap.MergeResolve, p.resolveFields), env.Writes(keymap.MergeDelete, d.toggleDelete)
	if d.gone {
		resolve = resolve.As("save over theirs")
	}
	if d.deletes() {
		remove = remove.As("keep the document")
	}
	bindings := slices.Concat(takes, []ui.Binding{
		remove.Unless(!d.plan.HasDelete, "no version is a delete"),
		resolve,
		env.Writes(keymap.MergeEditValue, func() { p.editValue(r, false) }).Unless(!some, noField).
			Unless(r.isDocument(), "this row is the whole document, which "+env.Key(keymap.MergeEditResult)+" edits").
			Unless(isAttachment(r), "an attachment can only be taken from a version"),
		ui.On(keymap.MergeView, func() { p.read(d, r) }).Unless(!some, noField),
		env.Writes(keymap.MergeEditResult, p.editResult),
		ui.On(keymap.MergeNext, func() { p.stepFrom(d, 1) }),
	}, wholes, []ui.Binding{
		ui.On(keymap.Back, p.leaveFields),
		env.Writes(keymap.MergeTake, func() { d.take(d.column) }).Unless(!some, noField),
		env.Writes(keymap.MergeWhole, func() { d.takeWhole(d.column) }).Quietly(),
		ui.On(keymap.MergeReset, func() { dialog.Leave(env, d.typedIn(), d.reset) }).Unless(len(d.choices) == 0, "nothing is chosen yet"),
		ui.On(keymap.MergePrevious, func() { p.stepFrom(d, -1) }).Quietly(),
		ui.On(keymap.ListLeft, func() { d.column = max(d.column-1, 0) }).Quietly(),
		ui.On(keymap.ListRight, func() { d.column = min(d.column+1, len(d.sources)-1) }).Quietly(),
	}, ui.Focus(p.moveFocus))
	return ui.Controls{Bindings: bindings, Scopes: []keymap.Scope{keymap.List}, Widget: func(msg tea.Msg) tea.Cmd {
		d.at.Key(env.Keys, msg, len(d.rows))
		return nil
	}}
}

// stepFrom does not skip the conflict that has taken the place of one that is gone.
func (p *Pane) stepFrom(d *draft, by int) {
	if c, _ := p.list.current(); !p.shows(c.ID) && by > 0 {
		by = 0
	}
	p.abandon(d, func() { p.step(by) })
}

func (p *Pane) leaveFields() {
	p.abandon(p.shown, func() {
		p.focus = onList
		p.showCurrent()
		p.endVisit()
	})
}

// abandon asks first where typed values have no conflict left to wait in.
func (p *Pane) abandon(d *draft, leave func()) {
	if d.gone {
		dialog.Leave(p.env, d.typedIn(), leave)
	} else {
		leave()
	}
}

func (p *Pane) endVisit() {
	if p.visiting {
		p.visiting = false
		p.env.Return()
	}
}

// OffersUndo is false beside peers and policies, whose changes it would not take back.
func (p *Pane) OffersUndo() bool { return p.focus == onList || p.focus == onFields }
