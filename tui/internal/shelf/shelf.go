// Package shelf gives a pane a draft, a history and saved items that outlast the studio, with the
// dialogs that save and open them.
package shelf

import (
	"context"
	"fmt"
	"slices"
	"time"

	"corvid/api"
	"corvid/tui/internal/state"
	"corvid/tui/internal/ui"
)

// Shelves writes what all panes keep, in the background.
type Shelves struct {
	env   *ui.Env
	store *state.Store
	// failing says that the last try failed, and that the user has been told.
	failing bool
	due     bool
}

// Open reads the store at once, so that drafts are there before the first key. A file that cannot
// be used is reported, and the shelves then work in memory.
func Open(env *ui.Env, store *state.Store) *Shelves {
	s := &Shelves{env: env, store: store}
	s.note(store.Sync())
	return s
}

func (s *Shelves) note(err error) {
	if err != nil && !s.failing {
		s.env.Fail(notKept(err))
	}
	s.failing = err != nil
}

func notKept(err error) error {
	return fmt.Errorf("history, drafts and what you save are not kept: %w", err)
}

// Close writes what is left, once the update loop has ended. It does not repeat a failure that was shown.
func (s *Shelves) Close() error {
	if err := s.store.Sync(); err != nil && !s.failing {
		return notKept(err)
	}
	return nil
}

// Flush writes what is left, and then calls then, whether that worked or not.
func (s *Shelves) Flush(then func()) { s.sync(then) }

// sync holds keys if something is to happen afterwards.
func (s *Shelves) sync(then func()) {
	store := s.store
	done := func(_ struct{}, err error) {
		if s.note(err); then != nil {
			then()
		}
	}
	ui.Start(s.env, nil, ui.Work[struct{}]{
		Hold:   then != nil,
		Do:     func(context.Context, api.ProgressFunc) (struct{}, error) { return struct{}{}, store.Sync() },
		Done:   func(none struct{}) { done(none, nil) },
		Failed: done,
	})
}

// syncSoon gathers a second's typing into one write.
func (s *Shelves) syncSoon() {
	if s.store.Lasting() && !s.due {
		s.due = true
		s.env.After(time.Second, func() { s.due = false; s.sync(nil) })
	}
}

// Shelf is one pane's part.
type Shelf struct {
	all *Shelves
	env *ui.Env
	// noun names the items in dialogs, and the part in the file.
	noun    string
	preview func(item state.Item, width int) []string
	// Summary is an item's row in the list. It starts as its text.
	Summary func(state.Item) string
}

// For returns the shelf of the items that a noun names, such as "query".
func (s *Shelves) For(noun string, preview func(item state.Item, width int) []string) *Shelf {
	return &Shelf{all: s, env: s.env, noun: noun, preview: preview, Summary: func(item state.Item) string { return item.Text }}
}

// Lasting reports whether what is put here will be there at the next start.
func (s *Shelf) Lasting() bool { return s.all.store.Lasting() && !s.all.failing }

// Contents returns what the shelf holds.
func (s *Shelf) Contents() state.Contents { return s.all.store.Get(s.noun) }

// Holds reports whether an item that is saved or in history passes a test.
func (s *Shelf) Holds(test func(state.Item) bool) bool {
	contents := s.Contents()
	return slices.ContainsFunc(contents.History, test) || slices.ContainsFunc(contents.Saved, test)
}

// SetDraft keeps what is being typed.
func (s *Shelf) SetDraft(item state.Item) {
	s.all.store.SetDraft(s.noun, item)
	s.all.syncSoon()
}

// Remember puts an item first in history.
func (s *Shelf) Remember(item state.Item) {
	item.Time = time.Now()
	s.change(func(c *state.Contents) { c.Remember(item) })
}

func (s *Shelf) change(apply func(*state.Contents)) {
	s.all.store.Change(s.noun, apply)
	s.all.syncSoon()
}
