package tui

import (
	"context"
	"errors"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/tui/internal/ui"
)

// outage is the time from losing the database until it is open again. The zero outage is none.
type outage struct {
	cause error
	// pause is the time before the next try.
	pause time.Duration
}

const (
	firstPause   = 250 * time.Millisecond
	longestPause = 5 * time.Second
	// tryPatience gives up on a server that takes the connection and says nothing.
	tryPatience = 15 * time.Second
	// changePause keeps a bulk write from redrawing the screen for each of its commits.
	changePause = 200 * time.Millisecond
)

func (o outage) word() string {
	switch {
	case errors.Is(o.cause, api.ErrDenied):
		return "access denied"
	case errors.Is(o.cause, api.ErrNotFound):
		return "database gone"
	}
	return "offline"
}

func (a *app) followChanges() {
	env, followed := a.env, a.current
	if followed == nil {
		return
	}
	env.Do(func() tea.Msg {
		changes, open := <-followed.feed
		return env.Callback(func() {
			switch {
			case followed != a.current:
			case !open:
				a.Lost(api.ErrUnreachable)
			default:
				for _, tab := range a.tabs {
					tab.pane.Changed(changes)
				}
				env.After(changePause, func() {
					if followed == a.current {
						a.followChanges()
					}
				})
			}
		})
	})
}

func (a *app) Lost(cause error) {
	if a.outage.cause == nil && a.current != nil {
		a.outage, a.env.Offline = outage{cause: cause, pause: firstPause}, true
		a.env.After(firstPause, a.reconnect)
	}
}

// reconnect only reads. What the user tried to write meanwhile is theirs to try again.
func (a *app) reconnect() {
	env, name := a.env, a.current.db.Name()
	ui.Start(env, nil, ui.Work[*opened]{
		Do: func(ctx context.Context, _ api.ProgressFunc) (*opened, error) {
			ctx, cancel := context.WithTimeout(ctx, tryPatience)
			defer cancel()
			return openDatabase(ctx, env.Context, env.Backend, name)
		},
		Done: func(again *opened) {
			a.current.unwatch()
			a.current, a.outage = again, outage{}
			env.DB, env.Offline = again.db, false
			// Not Notify, which would take away an error that has yet to be read.
			a.status.notice = "Reconnected"
			if info := env.Backend.Info(); info.StandsInFor != "" {
				a.status.notice = "Now on " + info.Location + ", until " + info.StandsInFor + " is back"
			}
			a.followChanges()
			a.Wrote()
			a.backups.Activate()
		},
		Failed: func(_ *opened, err error) {
			a.outage = outage{cause: err, pause: min(2*a.outage.pause, longestPause)}
			env.After(a.outage.pause, a.reconnect)
		},
	})
}
