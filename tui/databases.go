package tui

import (
	"context"
	"errors"
	"slices"
	"strings"

	"corvid/api"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// opened is a database with its change feed.
type opened struct {
	db   api.Database
	feed <-chan api.Changes
	// unwatch ends the feed.
	unwatch context.CancelFunc
}

// openDatabase can be cancelled through ctx, while the feed can last as long as lasting.
func openDatabase(ctx, lasting context.Context, backend api.Backend, name string) (*opened, error) {
	db, err := backend.Database(ctx, name)
	if err != nil {
		return nil, err
	}
	watching, unwatch := context.WithCancel(lasting)
	defer context.AfterFunc(ctx, unwatch)()
	feed, err := db.Watch(watching)
	if err != nil {
		unwatch()
		return nil, err
	}
	return &opened{db: db, feed: feed, unwatch: unwatch}, nil
}

// isElsewhere reports an error that another database of the same server might not give.
func isElsewhere(err error) bool {
	return errors.Is(err, api.ErrNotFound) || errors.Is(err, api.ErrDenied)
}

// ChooseDatabase does not wait for a server that is lost: the picker is the way out of it.
func (a *app) ChooseDatabase() {
	from := a.link
	if errors.Is(a.outage.cause, api.ErrUnreachable) {
		a.pick(from, nil, nil)
		return
	}
	ui.Start(a.env, nil, ui.Work[[]string]{
		Label: "Listing the databases", Hold: true,
		Do:     func(ctx context.Context, _ api.ProgressFunc) ([]string, error) { return from.backend.Databases(ctx) },
		Done:   func(names []string) { a.pick(from, names, nil) },
		Failed: func(_ []string, err error) { a.pick(from, nil, err) },
	})
}

// pick offers the databases of a link, and then the connections. The problem may be nil.
func (a *app) pick(from *link, names []string, problem error) {
	picker := dialog.Picker{Title: "Databases", Verb: "open", Problem: problem, Empty: "There is nothing to open."}
	for i, name := range names {
		choice := dialog.Choice{Text: name, Group: "Databases of " + from.Name, Pick: func() { a.open(from, name) }}
		if a.isOpen(from, name) {
			choice.Detail, picker.Cursor = "open now", i
		}
		picker.Choices = append(picker.Choices, choice)
	}
	if a.options.Connect != nil {
		picker.Title, picker.Typed, picker.TypedHint = "Databases and connections", a.typedURLChoice, "a server's URL"
		picker.Choices = slices.Concat(picker.Choices, a.connectionChoices())
	}
	dialog.Pick(a.env, picker)
}

func (a *app) isOpen(on *link, name string) bool {
	return on == a.link && a.current != nil && strings.EqualFold(name, a.current.db.Name())
}

func (a *app) OpenDatabase(name string) { a.open(a.link, name) }

func (a *app) open(on *link, name string) {
	if a.isOpen(on, name) {
		return
	}
	title := "Open " + name
	if on != a.link {
		title += " on " + on.Name
	}
	a.leave(title, "open", nil, func() {
		if a.shelves == nil {
			a.switchTo(on, name)
		} else {
			a.keepEdits()
			a.shelves.Flush(func() { a.switchTo(on, name) })
		}
	})
}

func (a *app) switchTo(on *link, name string) {
	ui.Start(a.env, &a.connecting, ui.Work[*opened]{
		Label: "Opening " + name, Hold: true, Elsewhere: on != a.link,
		Do: func(ctx context.Context, _ api.ProgressFunc) (*opened, error) {
			return openDatabase(ctx, a.lifetime, on.backend, name)
		},
		Done: func(next *opened) {
			before, notice := a.link, "Opened "+next.db.Name()
			if on != before {
				notice += " on " + on.Name
			}
			if a.park() {
				notice += ". What you had not saved waits for your return"
			}
			a.abandon()
			a.dialog, a.caller, a.interjections, a.outage = nil, nil, nil, outage{}
			a.status = status{doubt: a.status.doubt}
			a.Notify(notice)
			a.build(on, next)
			a.followChanges()
			if on != before {
				a.hangUp(before)
			}
		},
	})
}
