package tui

import (
	"context"
	"encoding/base64"
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/muesli/termenv"

	"corvid/api"
	"corvid/client"
	"corvid/internal/sample"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
	"corvid/internal/termtext/screentest"
	"corvid/node"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// studio runs the real model in a real Bubble Tea program, and looks at it between updates.
// Every screen that it reads is checked for its size and for stray control characters.
type studio struct {
	*testing.T
	db      api.Database
	program *tea.Program
	updated chan struct{}
	ended   chan struct{}
	out     *terminalOutput
}

type terminalOutput struct {
	sync.Mutex
	text strings.Builder
}

func (o *terminalOutput) Write(p []byte) (int, error) {
	o.Lock()
	defer o.Unlock()
	return o.text.Write(p)
}

func (o *terminalOutput) String() string {
	o.Lock()
	defer o.Unlock()
	return o.text.String()
}

// watched lets a test run a function inside the update loop.
type watched struct {
	*app
	updated chan struct{}
}

type probe func(*app)

func (w watched) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if look, isProbe := msg.(probe); isProbe {
		look(w.app)
		return w, nil
	}
	_, cmd := w.app.Update(msg)
	select {
	case w.updated <- struct{}{}:
	default:
	}
	return w, cmd
}

func memoryBackend(t *testing.T) api.Backend {
	backend := must(node.OpenMemory())
	t.Cleanup(func() { _ = backend.Close() })
	return backend
}

func mainOf(t *testing.T, backend api.Backend) api.Database {
	return must(backend.Database(t.Context(), api.DefaultDatabase))
}

func openOn(t *testing.T, backend api.Backend) *studio { return openWith(t, Options{Backend: backend}) }

// openWith goes through a real server under [TestOverHTTP].
func openWith(t *testing.T, options Options) *studio {
	db := mainOf(t, options.Backend)
	if strings.HasPrefix(t.Name(), "TestOverHTTP/") {
		options.Backend, options.Connection = attach(t, servertest.Start(t, server.Options{Backend: options.Backend})), Connection{Name: "test"}
	}
	return start(t, db, options)
}

func attach(t *testing.T, urls ...string) api.Backend {
	backend := must(client.Attach(t.Context(), client.Options{URLs: urls}))
	t.Cleanup(func() { _ = backend.Close() })
	return backend
}

// start takes the database that the test reads and writes behind the studio's back.
func start(t *testing.T, db api.Database, options Options) *studio {
	s := &studio{T: t, db: db, updated: make(chan struct{}, 1), ended: make(chan struct{}), out: &terminalOutput{}}
	root := must(newApp(t.Context(), options, terminal{out: s.out, profile: termenv.TrueColor}))
	s.program = tea.NewProgram(watched{root, s.updated},
		tea.WithInput(strings.NewReader("")), tea.WithOutput(s.out), tea.WithoutRenderer(), tea.WithoutSignalHandler(), tea.WithoutCatchPanics())
	go func() {
		defer close(s.ended)
		_, err := s.program.Run()
		if err := errors.Join(err, root.close()); err != nil {
			t.Error(err)
		}
	}()
	t.Cleanup(func() { s.program.Quit(); <-s.ended })
	s.resize(120, 36)
	return s
}

// database can be embedded beside a method named Database.
type database = api.Database

type wrappedBackend struct {
	api.Backend
	db api.Database
}

func (b wrappedBackend) Database(context.Context, string) (api.Database, error) { return b.db, nil }

// openWrapped starts on an empty database, some of whose methods a test has replaced.
func openWrapped(t *testing.T, wrap func(api.Database) api.Database) *studio {
	backend := memoryBackend(t)
	return openOn(t, wrappedBackend{backend, wrap(mainOf(t, backend))})
}

// open starts on documents given as id, JSON, id, JSON…
func open(t *testing.T, documents ...string) *studio {
	backend := memoryBackend(t)
	var batch api.Batch
	for i := 0; i < len(documents); i += 2 {
		batch.Commands = append(batch.Commands, putOf(documents[i], documents[i+1]))
	}
	must(mainOf(t, backend).Batch(t.Context(), batch))
	return openOn(t, backend)
}

func openSample(t *testing.T) *studio {
	backend := memoryBackend(t)
	must(sample.Load(t.Context(), mainOf(t, backend)))
	return openOn(t, backend)
}

func putOf(id, json string) api.Put {
	return api.Put{ID: id, JSON: []byte(json), DefaultCollection: api.CollectionOfID(id)}
}

func (s *studio) resize(width, height int) {
	s.program.Send(tea.WindowSizeMsg{Width: width, Height: height})
}

// press sends keys without waiting between them, as a fast typist does. A word that names no key is typed.
func (s *studio) press(keys ...string) *studio {
	for _, key := range keys {
		s.program.Send(screentest.Key(key))
	}
	return s
}

func (s *studio) paste(text string) *studio {
	s.program.Send(screentest.Paste(text))
	return s
}

// until waits for a screen that passes a test. With idle, no work may be running either.
func (s *studio) until(what string, idle bool, pass func(screen string) bool) {
	s.Helper()
	type frame struct {
		view          string
		width, height int
		busy          bool
	}
	giveUp := time.After(giveUpAfter)
	for {
		frames := make(chan frame, 1)
		s.program.Send(probe(func(a *app) { frames <- frame{a.View(), a.width, a.height, a.env.Busy()} }))
		var screen string
		select {
		case f := <-frames:
			if screen = f.view; f.width >= minWidth && f.height >= minHeight {
				screen = screentest.Read(s, f.view, f.width, f.height)
			}
			if (!idle || !f.busy) && pass(screen) {
				return
			}
		case <-s.ended:
			s.Fatalf("the studio quit while waiting for %s", what)
		}
		select {
		case <-s.updated:
		case <-giveUp:
			s.Fatalf("gave up waiting for %s:\n%s", what, screen)
		}
	}
}

// sees waits until the studio is idle and shows every text, and none of those that start with "!".
func (s *studio) sees(texts ...string) *studio {
	s.Helper()
	return s.shows(true, texts)
}

// seesWhileBusy is [studio.sees] for when work is still running.
func (s *studio) seesWhileBusy(texts ...string) *studio {
	s.Helper()
	return s.shows(false, texts)
}

func (s *studio) shows(idle bool, texts []string) *studio {
	s.Helper()
	s.until(strings.Join(texts, " | "), idle, func(screen string) bool {
		for _, text := range texts {
			if absent, negated := strings.CutPrefix(text, "!"); strings.Contains(screen, absent) == negated {
				return false
			}
		}
		return true
	})
	return s
}

// stores checks a document's body once the studio is idle. "" is no document.
func (s *studio) stores(id, body string) *studio {
	s.Helper()
	s.sees()
	got := ""
	if doc := must(s.db.GetMany(s.Context(), []string{id}))[0]; doc != nil {
		got = string(doc.Body)
	}
	if got != body {
		s.Fatalf("%s is %.300s, want %.300s", id, got, body)
	}
	return s
}

// put writes behind the studio's back.
func (s *studio) put(id, json string) *studio {
	must(s.db.Put(s.Context(), putOf(id, json)))
	return s
}

func (s *studio) remove(id string) *studio {
	must(s.db.Delete(s.Context(), api.Delete{ID: id}))
	return s
}

// define adds an index behind the studio's back, and waits until it is built.
func (s *studio) define(definition api.IndexDefinition) *studio {
	s.Helper()
	if err := errors.Join(s.db.PutIndex(s.Context(), definition), s.db.WaitForIndex(s.Context(), definition.Name)); err != nil {
		s.Fatal(err)
	}
	return s
}

// copied checks that a text went to the terminal's clipboard.
func (s *studio) copied(text string) *studio {
	s.Helper()
	if s.sees("Copied"); !strings.Contains(s.out.String(), base64.StdEncoding.EncodeToString([]byte(text))) {
		s.Fatalf("%q was not copied", text)
	}
	return s
}

// quits presses a key that must end the studio without a question.
func (s *studio) quits(key string) {
	s.Helper()
	s.sees().press(key)
	select {
	case <-s.ended:
	case <-time.After(giveUpAfter):
		s.Fatal("the studio did not quit")
	}
}

const giveUpAfter = 30 * time.Second
