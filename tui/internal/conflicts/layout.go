package conflicts

import (
	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// Draw puts the list, peers and policies over the details of whichever has the focus.
func (p *Pane) Draw(width, height int) string {
	const sideFrom, bothFrom = 70, 15
	styles := p.env.Styles
	switch {
	case p.typing != nil:
		return p.drawTyping(width, height)
	case p.reading != nil:
		return p.reading.panel().Draw(styles, width, height)
	case height < bothFrom && p.focus == onFields:
		return p.detailPanel().Draw(styles, width, height)
	case height < bothFrom:
		return p.upperPanel().Draw(styles, width, height)
	}
	upper := max(min(height/3, 16), 7)
	lower := "\n" + p.detailPanel().Draw(styles, width, height-upper)
	if width < sideFrom {
		return p.upperPanel().Draw(styles, width, upper) + lower
	}
	side, policies := width*9/20, min(max(len(p.policies.list), 1)+2, upper/2)
	return ui.Beside(p.listPanel().Draw(styles, width-side, upper),
		p.peers.panel(p.focus == onPeers).OnFocus(p.focuser(onPeers)).Draw(styles, side, upper-policies)+"\n"+p.policies.panel(p.focus == onPolicies).OnFocus(p.focuser(onPolicies)).Draw(styles, side, policies)) + lower
}

// drawTyping keeps the versions in sight, and with them any that arrives.
func (p *Pane) drawTyping(width, height int) string {
	const tableFrame = 6
	styles, t := p.env.Styles, p.typing
	other, rows := p.scriptHelp(), len(scriptNames)+2
	if !t.script {
		other, rows = p.shown.panel(p.env, false), len(p.shown.rows)+tableFrame
	}
	if rows = min(rows, height/2); rows < tableFrame {
		return t.panel(p.env).Draw(styles, width, height)
	}
	return t.panel(p.env).Draw(styles, width, height-rows) + "\n" + other.Draw(styles, width, rows)
}

func (p *Pane) upperPanel() ui.Panel {
	switch p.focus {
	case onPeers:
		return p.peers.panel(true)
	case onPolicies:
		return p.policies.panel(true)
	default:
		return p.listPanel()
	}
}

func (p *Pane) detailPanel() ui.Panel {
	switch {
	case p.focus == onPeers && len(p.peers.list) > 0:
		return p.peers.detail()
	case p.focus == onPolicies && len(p.policies.list) > 0:
		return p.policies.detail()
	case p.shown != nil:
		return p.shown.panel(p.env, p.focus == onFields).OnFocus(p.focuser(onFields))
	}
	return ui.Panel{Title: "Versions", Content: p.welcome}
}

func (p *Pane) listPanel() ui.Panel {
	styles, l := p.env.Styles, p.list
	panel := ui.Panel{Title: "Open conflicts", Focused: p.focus == onList, Focus: p.focuser(onList)}
	total, others, otherKind := p.stats.Conflicts, p.stats.Reviews, " to review"
	if l.review {
		panel.Title, total, others, otherKind = "Settled by a policy", others, total, " open"
	}
	total = max(total, len(l.rows)-l.fresh)
	panel.Note, panel.Position = styles.Muted.Render(termtext.Count(total)), ui.Position(p.env, l.at.Cursor, total)
	if len(l.marks) > 0 {
		panel.Status = styles.Marked.Render(termtext.Count(len(l.marks)) + " marked")
	} else if others > 0 {
		panel.Status = styles.KeyHint.Render(p.env.Key(keymap.ConflictsReview)) + " " + styles.Text.Render(termtext.Count(others)+otherKind)
	}
	panel.Content = rowsOr(p.env, l.problem, len(l.rows), l.at.Draw(p.env, len(l.rows), panel.Focused, func(i, width int) string {
		id := l.rows[i].ID
		return l.drawRow(i, width, p.drafts[fold(id)] != nil || p.shows(id) && len(p.shown.choices) > 0)
	}))
	return panel
}

// rowsOr draws a panel's rows, or else why it has none.
func rowsOr(env *ui.Env, problem error, count int, rows func(width, height int) string) func(width, height int) string {
	return func(width, height int) string {
		switch {
		case count == 0 && env.Lacks(api.FeatureConflicts):
			return ui.Inset(ui.Paragraph(env.Styles.Muted, env.Info.Has(api.FeatureConflicts).Error(), width-2))
		case problem != nil && (count == 0 || !env.Offline):
			return ui.Inset(ui.Problem(env.Styles, problem, width-2))
		case count == 0:
			return "  " + env.Styles.Muted.Render("None.")
		}
		return rows(width, height)
	}
}

func (p *Pane) welcome(width, height int) string {
	env, styles, room := p.env, p.env.Styles, min(width-2, 66)
	title, text := "No conflicts.", "When two nodes change one document, both versions are kept. You compare them here, field by field, and choose."
	switch lacking := env.Info.Has(api.FeatureConflicts); {
	case lacking != nil:
		title, text = "Conflicts are not available here.", lacking.Error()+"."
	case !p.list.loaded || len(p.list.rows) > 0:
		return ""
	case p.list.review:
		title, text = "Nothing to review.", "What a policy settles waits here, for you to accept it or merge the loser back."
	}
	lines := append(append([]string{styles.Title.Render(title)}, ui.Paragraph(styles.Muted, text, room)...), "")
	if !p.list.review && p.stats.Reviews > 0 {
		lines = append(lines, env.Offer(keymap.ConflictsReview, "Review "+termtext.Plural(p.stats.Reviews, "conflict")+" that a policy settled"))
	}
	if env.ReadOnly {
		return ui.Centered(append(lines, styles.Muted.Render("The database is open read-only."))...)(width, height)
	}
	add := keymap.ConflictsAddPeer
	if p.focus == onPeers {
		add = keymap.PeerAdd
	}
	if !env.Lacks(api.FeatureReplication) && p.focus != onPolicies {
		lines = append(lines, env.Offer(add, "Add a peer to replicate with"))
	}
	if !env.Lacks(api.FeatureConflicts) && p.focus == onList {
		lines = append(lines, env.Offer(keymap.ConflictsPolicy, "Choose a policy that settles conflicts by itself"))
	}
	return ui.Centered(lines...)(width, height)
}

func (p *Pane) focuser(panel focus) func() { return func() { p.focus = panel; p.loading.Hold() } }
