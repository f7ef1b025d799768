package tui

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"

	"corvid/api"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
)

// openStoppable attaches to a server that holds a/1. Stopping it gives the function that starts it again.
func openStoppable(t *testing.T) (s *studio, stop func() (restart func())) {
	options := server.Options{Backend: holding(t, "a/1")}
	url, stopServer := servertest.StartAt(t, options, server.Address{HostPort: "127.0.0.1:0"})
	s = start(t, mainOf(t, options.Backend), Options{Backend: attach(t, url)})
	return s.sees("a/1"), func() func() {
		stopServer()
		return func() { servertest.StartAt(t, options, server.Address{HostPort: strings.TrimPrefix(url, "http://")}) }
	}
}

func TestALostConnectionKeepsTheScreenAndComesBack(t *testing.T) {
	s, stop := openStoppable(t)
	s.define(api.IndexDefinition{Name: "ByN", Maps: []string{"from a in docs.A select new { a.N }"}})
	s.press("3").sees("select new").press("2", "A.Select(a => a.N + 41)", "ctrl+r").sees("42")
	restart := stop()
	s.sees("offline", "42", "!refused").press("alt+3", "6", "4", "alt+3").sees("select new", "!refused")
	s.press("2", "ctrl+r").sees("refused", "42").press("esc", "alt+1").sees("a/1", "!refused")
	s.put("a/2", "{}").define(api.IndexDefinition{Name: "Late", Maps: []string{"from a in docs.A select new { a.N }"}})
	restart()
	s.sees("Reconnected", "a/2", "!offline").put("a/3", "{}").sees("a/3").press("3").sees("Late")
}

func TestADeletedDatabaseIsSaidToBeGone(t *testing.T) {
	backend := memoryBackend(t)
	if err := backend.CreateDatabase(t.Context(), "shop"); err != nil {
		t.Fatal(err)
	}
	s := start(t, nil, Options{Backend: attach(t, servertest.Start(t, server.Options{Backend: backend})), Database: "shop"}).sees("shop · attached")
	if err := backend.DeleteDatabase(t.Context(), "shop"); err != nil {
		t.Fatal(err)
	}
	s.sees("database gone").press("0", "enter").sees("main · attached", "!database gone")
}

func TestASaveWhileOfflineKeepsTheTextAndIsNotRetried(t *testing.T) {
	s, stop := openStoppable(t)
	s.press("e").typeAfterFirstValue("0").sees("not saved")
	restart := stop()
	// A read uses up the kept connections, on which a write could not tell whether it had arrived.
	s.press("alt+2", "A", "ctrl+r").sees("offline", "refused").press("alt+1", "ctrl+s").sees("not saved: cannot reach", `"N": 10`)
	restart()
	s.sees("!offline", "not saved: cannot reach").stores("a/1", `{"N":1}`).press("ctrl+s").stores("a/1", `{"N":10}`)
}

// unanswered loses the answer to its first Put, which it makes or not.
type unanswered struct {
	database
	arrives bool
	puts    *atomic.Int32
}

func (u unanswered) Put(ctx context.Context, put api.Put) (written api.WriteResult, err error) {
	if u.puts.Add(1) > 1 {
		return u.database.Put(ctx, put)
	}
	if u.arrives {
		_, err = u.database.Put(ctx, put)
	}
	return written, errors.Join(err, api.Errorf(api.ErrOutcomeUnknown, "no answer came"))
}

func openUnanswered(t *testing.T, arrives bool) *studio {
	backend := holding(t, "users/1")
	db := mainOf(t, backend)
	return start(t, db, Options{Backend: wrappedBackend{backend, unanswered{db, arrives, new(atomic.Int32)}}}).sees("users/1")
}

func TestSavingAgainAfterALostAnswerMakesNoSilentCopy(t *testing.T) {
	lose := func(arrives bool) *studio {
		s := openUnanswered(t, arrives).press("n", "Name: 'Bo',", "ctrl+s")
		return s.sees("saving a new document: no answer came", "may or may not be saved", "Name: 'Bo'", "!offline")
	}
	s := lose(true).press("ctrl+s").sees("seems to have arrived", "users/2, written").press("enter").sees("Saved users/2", "no answer came")
	s.stores("users/3", "").press("esc").sees("!no answer came")
	lose(true).press("Age: 3", "ctrl+s", "enter").stores("users/2", `{"Name":"Bo","Age":3}`).stores("users/3", "")
	lose(true).press("ctrl+s", "s").stores("users/3", `{"Name":"Bo"}`)
	lose(false).press("ctrl+s").sees("seems not to have").stores("users/2", "").press("enter").stores("users/2", `{"Name":"Bo"}`)
}

func TestAnEditWhoseAnswerWasLostDoesNotClashWithItself(t *testing.T) {
	s := openUnanswered(t, true).press("e").typeAfterFirstValue("0").press("ctrl+s").sees("saving users/1: no answer came")
	s.press("ctrl+s").sees("Saved users/1").stores("users/1", `{"N":10}`)
}

// slowUndo is a database whose undos go on until they are cancelled.
type slowUndo struct{ database }

func (db slowUndo) Undo(ctx context.Context, req api.UndoRequest) (api.UndoResult, error) {
	if req.DryRun {
		return db.database.Undo(ctx, req)
	}
	req.Progress.Report(1234, 5000)
	<-ctx.Done()
	return api.UndoResult{Restored: 1234}, ctx.Err()
}

func TestALongUndoLetsBrowsingGoOn(t *testing.T) {
	s := openWrapped(t, func(db api.Database) api.Database { return slowUndo{db} }).put("a/1", "{}")
	s.press("u").sees("Undo “").press("y", "3").seesWhileBusy("no indexes yet", "Undoing", "1,234")
	s.press("u").seesWhileBusy("another undo").press("ctrl+c").sees("cancelled after 1,234 documents")
}
