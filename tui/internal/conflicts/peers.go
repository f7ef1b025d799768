package conflicts

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/ui"
)

// peers is the panel of the nodes that this database sends to.
type peers struct {
	env     *ui.Env
	list    []api.PeerState
	at      ui.Rows
	problem error
	visible func() bool
	looking ui.Task
	// pause is that before the next look, and timer counts the looks that were scheduled: only the last happens.
	pause time.Duration
	timer int
}

// The pause doubles while nothing changes.
const shortestPause, longestPause = time.Second, 10 * time.Second

// look goes on polling for as long as the pane is in front: peers have no change feed.
func (s *peers) look(hold bool) {
	db := s.env.DB
	if hold {
		s.pause = 0
	}
	ui.Start(s.env, &s.looking, ui.Work[[]api.PeerState]{
		Hold: hold,
		Do:   func(ctx context.Context, _ api.ProgressFunc) ([]api.PeerState, error) { return db.Peers(ctx) },
		Done: func(list []api.PeerState) {
			name := s.current().Name
			if i := slices.IndexFunc(list, func(peer api.PeerState) bool { return peer.Name == name }); i >= 0 {
				s.at.Cursor = i
			}
			if !slices.EqualFunc(list, s.list, samePlace) {
				s.pause = 0
			}
			s.list, s.problem = list, nil
			s.at.Clamp(len(list))
			s.lookLater()
		},
		Failed: func(_ []api.PeerState, err error) { s.problem = err; s.lookLater() },
	})
}

func samePlace(a, b api.PeerState) bool {
	return a.Name == b.Name && a.Status == b.Status && a.Acknowledged == b.Acknowledged && a.Lag == b.Lag && a.RetryAt.Equal(b.RetryAt)
}

// expect has the next look come soon, since a write gives the peers something to do.
func (s *peers) expect() {
	if s.pause > shortestPause {
		s.pause = 0
		s.lookLater()
	}
}

func (s *peers) lookLater() {
	s.pause, s.timer = min(max(2*s.pause, shortestPause), longestPause), s.timer+1
	timer := s.timer
	s.env.After(s.pause, func() {
		if timer == s.timer && s.visible() && !s.env.Offline && !s.looking.Running() {
			s.look(false)
		}
	})
}

func (s *peers) current() api.PeerState {
	if len(s.list) == 0 {
		return api.PeerState{}
	}
	return s.list[s.at.Cursor]
}

func condition(styles *themes.Styles, peer api.PeerState) (themes.Style, string) {
	style, sign := styles.Muted, "○ "
	switch peer.Status {
	case api.PeerUpToDate:
		style, sign = styles.Success, "● "
	case api.PeerSending:
		style, sign = styles.Accent, "◐ "
	case api.PeerFailing:
		style, sign = styles.Error, "✕ "
	case api.PeerPaused:
		style, sign = styles.Warning, "‖ "
	default:
	}
	if peer.Lag > 0 {
		return style, sign + string(peer.Status) + ", " + termtext.Count(peer.Lag) + " behind"
	}
	return style, sign + string(peer.Status)
}

func (s *peers) panel(focused bool) ui.Panel {
	styles := s.env.Styles
	rows := s.at.Draw(s.env, len(s.list), focused, func(i, width int) string {
		peer := s.list[i]
		style, state := condition(styles, peer)
		name := styles.Title.Render(safe(cmp.Or(peer.Node, "?"))) + " " + styles.Text.Render(safe(peer.Name))
		return ui.Spread(" "+name, " "+style.Render(safe(state))+" ", width)
	})
	panel := ui.Panel{Title: "Peers", Focused: focused, Content: rowsOr(s.env, s.problem, len(s.list), rows)}
	if len(s.list) > 1 {
		panel.Position = ui.Position(s.env, s.at.Cursor, len(s.list))
	}
	if i := slices.IndexFunc(s.list, func(peer api.PeerState) bool { return peer.LastError != "" }); i >= 0 {
		panel.Status = styles.Error.Render(safe(ui.OneLine(s.list[i].LastError)))
	}
	return panel
}

func (s *peers) detail() ui.Panel {
	styles, peer := s.env.Styles, s.current()
	return ui.Panel{Title: "Peer " + peer.Name, Content: func(width, _ int) string {
		sheet, now := ui.NewSheet(styles, width-2), time.Now()
		style, state := condition(styles, peer)
		sheet.Add("State", style, state)
		sheet.Add("Error", styles.Error, peer.LastError)
		if peer.Status == api.PeerFailing && !peer.RetryAt.IsZero() {
			sheet.Add("Retry", styles.Text, "at "+clock(peer.RetryAt, now))
		}
		sheet.Add("Note", styles.Warning, peer.Note)
		sheet.Add("Node", styles.Text, peer.Node)
		sheet.Add("URL", styles.Text, strings.TrimSuffix(peer.URL, "/"))
		sheet.Add("Database", styles.Text, peer.Database)
		var contact string
		if !peer.LastContact.IsZero() {
			contact = termtext.Ago(peer.LastContact, now)
		} else if peer.Node == "" {
			contact = "none yet"
		}
		if sheet.Add("Contact", styles.Text, contact); peer.Delay > 0 {
			sheet.Add("Delay", styles.Text, peer.Delay.String())
		}
		return ui.Inset(sheet.Lines)
	}}
}
