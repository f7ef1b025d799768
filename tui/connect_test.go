package tui

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"corvid/api"
	"corvid/client"
	"corvid/internal/access"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
)

// network is what a studio can connect to. It counts the backends that are open.
type network struct {
	urls map[string]string
	open atomic.Int32
}

type counted struct {
	api.Backend
	open *atomic.Int32
}

func (c counted) Close() error {
	c.open.Add(-1)
	return c.Backend.Close()
}

func (n *network) connect(ctx context.Context, req ConnectRequest) (api.Backend, error) {
	url, isProfile := n.urls[req.Name]
	if !isProfile {
		url = req.Name
	}
	backend, err := client.Attach(ctx, client.Options{URLs: []string{url}, APIKey: req.APIKey})
	if err != nil {
		return nil, err
	}
	n.open.Add(1)
	return counted{backend, &n.open}, nil
}

func (n *network) hasOpen(s *studio, want int32) {
	s.Helper()
	s.until("the backends to be closed", true, func(string) bool { return n.open.Load() == want })
}

func holding(t *testing.T, id string) api.Backend {
	backend := memoryBackend(t)
	must(mainOf(t, backend).Put(t.Context(), putOf(id, `{"N":1}`)))
	return backend
}

// withProd is a local database that holds mine/1, and the red profile of a server.
func withProd(t *testing.T, prod server.Options) (Options, *network) {
	n := &network{urls: map[string]string{"prod": servertest.Start(t, prod)}}
	return Options{
		Backend: holding(t, "mine/1"), Connect: n.connect, StateFile: filepath.Join(t.TempDir(), "studio.json"),
		Connections: []Connection{{Name: "prod", Detail: n.urls["prod"], Color: "red"}},
	}, n
}

func TestEachConnectionKeepsItsOwnDrafts(t *testing.T) {
	options, n := withProd(t, server.Options{Backend: holding(t, "theirs/1")})
	options.Serving = "http://127.0.0.1:9"
	s := openWith(t, options).sees("serving http://127.0.0.1:9").press("2", "nearby(", "alt+0").sees("Databases of local", "◆ prod", "connected")
	s.press("prod", "enter").sees("◆ prod", "main · attached · "+n.urls["prod"], "theirs/1", "!serving")
	s.press("2").sees("!nearby(").press("remote(", "alt+0", "local", "enter").sees("mine/1", "serving", "!◆")
	n.hasOpen(s, 0)
	s.press("2").sees("nearby(", "!remote(").press("alt+0", "prod", "enter").sees("theirs/1").press("2").sees("remote(")
	s.quits("ctrl+c")
	if n.open.Load() != 0 {
		t.Error("a backend outlived the studio")
	}
	must(options.Backend.Databases(t.Context()))
}

func TestUnsavedTextWaitsInTheDatabaseThatWasLeft(t *testing.T) {
	options, _ := withProd(t, server.Options{Backend: holding(t, "theirs/1")})
	options.StateFile = "" // with one, quitting loses nothing
	s := openWith(t, options).sees("mine/1").press("e").typeAfterFirstValue("0").press("alt+3", "n").sees("docs.Mine")
	s.press("ctrl+t", "half a map", "alt+0", "prod", "enter").sees("theirs/1", "waits for your return")
	s.press("q").sees("mine/1 (main on local) will be lost", "a new index (main on local)").press("esc", "3", "N").sees("results")
	s.press(" unfinished", "alt+0", "local", "enter").sees("Edit mine/1", `"N": 10`).press("ctrl+s").stores("mine/1", `{"N":10}`)
	s.press("3").sees("docs.Mine", "half a map").press("alt+0", "prod", "enter").sees("◆ prod", "unfinished")
}

func TestSwitchingAsksBeforeItStopsWork(t *testing.T) {
	options, n := withProd(t, server.Options{})
	options.Backend = wrappedBackend{options.Backend, stalled{mainOf(t, options.Backend)}}
	s := openWith(t, options).press("6", "b").paste(t.TempDir()).press("enter", "enter").seesWhileBusy("1,234")
	s.press("0", "prod", "enter").seesWhileBusy("Open main on prod", "Backing up will stop").press("esc", "ctrl+c")
	n.hasOpen(s.sees("Cancelled", "!◆"), 0)
}

func TestATypedURLConnectsAndAFailureChangesNothing(t *testing.T) {
	options, n := withProd(t, server.Options{Backend: holding(t, "theirs/1")})
	dead, stop := servertest.StartAt(t, server.Options{}, server.Address{HostPort: "127.0.0.1:0"})
	stop()
	s := openWith(t, options).press("0").paste(dead).sees("Connect to "+dead).press("enter").sees("cannot reach", "URL › "+dead)
	s.press("esc").sees("mine/1", "!offline").press("0", "another", "enter").paste(strings.TrimPrefix(n.urls["prod"], "http://"))
	s.press("enter").sees("theirs/1", "main · attached", "!◆")
}

func TestConnectingCanBeCancelled(t *testing.T) {
	options, _ := withProd(t, server.Options{})
	options.Connect = func(ctx context.Context, _ ConnectRequest) (api.Backend, error) {
		<-ctx.Done()
		return nil, ctx.Err()
	}
	s := openWith(t, options)
	for _, key := range []string{"ctrl+c", "esc"} {
		s.press("0", "prod", "enter").seesWhileBusy("Connecting to prod").press(key).sees("Cancelled", "mine/1")
	}
}

func TestSecretsAreAskedForAndNeverShownOrKept(t *testing.T) {
	const password = "open-sesame"
	keys := access.File(filepath.Join(t.TempDir(), "access.json"))
	key := must(keys.AddKey(access.Grant{Name: "ada", Role: access.ReadOnly, Databases: []string{access.AllDatabases}}))
	options, n := withProd(t, server.Options{Backend: holding(t, "theirs/1"), Gate: must(access.NewGate(keys))})
	options.Connect = func(ctx context.Context, req ConnectRequest) (api.Backend, error) {
		if req.Password != password {
			return nil, api.Errorf(api.ErrPassphrase, "the PFX file needs its password")
		}
		return n.connect(ctx, req)
	}
	s := openWith(t, options).press("0", "prod", "enter").sees("needs its password").press(password).sees("•••", "!sesame")
	s.press("enter").sees("API key ›").press("wrong", "enter").sees("API key ›", "✕", "!•").paste(key).sees("•••", "!"+key[len(key)-8:])
	s.press("enter").sees("theirs/1", "read-only").press("2", "draft(").quits("ctrl+c")
	if kept := string(must(os.ReadFile(options.StateFile))); !strings.Contains(kept, "draft(") || strings.Contains(kept, key) || strings.Contains(kept, password) {
		t.Errorf("the state file holds %s", kept)
	}
}

func TestAServerWithoutTheDatabaseOpensThePicker(t *testing.T) {
	options, n := withProd(t, server.Options{Backend: holding(t, "theirs/1")})
	options.Connections[0].Database = "shop"
	s := openWith(t, options).press("0", "prod", "enter").sees(`"shop" not found`, "Databases of prod")
	n.hasOpen(s.press("esc").sees("mine/1"), 0)
	s.press("0", "prod", "enter", "enter").sees("theirs/1")

	s = start(t, nil, Options{Backend: attach(t, n.urls["prod"]), Database: "shop"}).sees(`"shop" not found`)
	s.press("esc", "u", "U", "2", "?", "esc").sees("No database is open").press("0", "enter").sees("theirs/1")
}

func TestAnEmptyDatabaseOffersToConnect(t *testing.T) {
	open(t).sees("0  Connect", "0 connect").press("0").sees("open now")
}

func TestTheHeaderNamesTheConnectionIn80Columns(t *testing.T) {
	prod := holding(t, "a/1")
	first, stop := servertest.StartAt(t, server.Options{Backend: prod}, server.Address{HostPort: "127.0.0.1:0"})
	second := servertest.Start(t, server.Options{Backend: prod})
	s := start(t, nil, Options{Backend: api.ReadOnly(attach(t, first, second)), Connection: Connection{Name: "production", Color: "#ff0000"}})
	s.resize(80, 24)
	s.sees("◆ production", "main · attached · "+first, "read-only", "6 Backups")
	stop()
	s.sees(second, "a/1", "!offline")
}
