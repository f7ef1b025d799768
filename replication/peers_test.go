package replication_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"corvid/api"
	"corvid/node"
)

func TestEverythingArrivesAndNothingEchoes(t *testing.T) {
	t.Parallel()
	a, b := pair(t)
	c := newSite(t, "C")
	b.link(c)
	feed := must(c.Watch(t.Context()))
	written := a.put("users/1", `{"Price":1.10,"Big":9007199254740993,"@metadata":{"Own":1}}`)
	if pushed := <-feed; pushed.Documents[0].ChangeVector != written.ChangeVector {
		t.Errorf("C hears of %+v, and A wrote %+v", pushed, written)
	}
	large := strings.Repeat("x", 5<<20)
	a.attach("photo", large)
	a.put("users/2", `{}`)
	settle(a, b, c)
	must(c.Delete(t.Context(), api.Delete{ID: "users/2"}))
	settle(a, b, c)
	expect("users/1", `{"Price":1.10,"Big":9007199254740993} photo=`+large, a, b, c)
	expect("users/2", "gone", a, b, c)
	if here, there := must(a.Get(t.Context(), "users/1")), must(c.Get(t.Context(), "users/1")); string(here.JSON()) != string(there.JSON()) {
		t.Errorf("%s became %s", here.JSON(), there.JSON())
	}
	if stats, state := must(a.Stats(t.Context())), a.peer(); stats.LastEtag != 4 || state.Status != api.PeerUpToDate || state.Node != "B" {
		t.Errorf("A has written %d times, and its peer is %+v", stats.LastEtag, state)
	}
}

func TestDefinitionsTravelButNotWhatIndexesWrite(t *testing.T) {
	t.Parallel()
	a, b := pair(t)
	totals := api.IndexDefinition{
		Name: "Totals", Maps: []string{"from u in docs.Users select new { u.Team, N = 1 }"}, OutputCollection: "Teams",
		Reduce: "from r in results group r by r.Team into g select new { Team = g.Key, N = g.Sum(x => x.N) }",
	}
	must(0, a.PutIndex(t.Context(), totals))
	must(0, a.PutTransformer(t.Context(), api.Transformer{Name: "Names", Source: "from r in results select new { r.Team }"}))
	a.put("users/1", `{"Team":"red"}`)
	b.put("users/2", `{"Team":"red"}`)
	settle(a, b)
	for _, s := range []*site{a, b} {
		must(0, s.WaitForIndex(t.Context(), "Totals"))
	}
	settle(a, b)
	if stats := must(b.Stats(t.Context())); stats.Collections["Teams"] != 1 || stats.Conflicts != 0 || len(must(b.Transformers(t.Context()))) != 1 {
		t.Errorf("B has %+v", stats)
	}
	totals.Maps[0] += " "
	must(0, b.PutIndex(t.Context(), totals))
	must(0, b.DeleteTransformer(t.Context(), "names"))
	settle(a, b)
	if got := must(a.Index(t.Context(), "totals")); got.Maps[0] != totals.Maps[0] || len(must(a.Transformers(t.Context()))) != 0 {
		t.Errorf("A still has the old definitions: %+v", got)
	}
	must(0, a.ControlIndex(t.Context(), "Totals", api.DeleteIndex))
	settle(a, b)
	if left := must(b.Indexes(t.Context())); len(left) != 0 {
		t.Errorf("B still has %+v", left)
	}
}

func TestGeneratedIDsDifferEvenIfTheTagsDidNot(t *testing.T) {
	t.Parallel()
	a, b, c := newSite(t, ""), newSite(t, ""), newSite(t, "")
	a.link(b)
	b.link(c)
	ids := map[string]bool{}
	apart(func() {
		for _, s := range []*site{a, b, c} {
			ids[s.put("users/", `{}`).ID], ids[s.put("users|", `{}`).ID] = true, true
			reserved := must(s.NextHiLo(t.Context(), api.HiLoRequest{Tag: "users"}))
			ids[fmt.Sprint(reserved.Low, reserved.NodeTag)] = true
		}
	}, a, b, c)
	b.shut()
	b.start()
	if stats := must(a.Stats(t.Context())); len(ids) != 9 || stats.Conflicts != 0 || !strings.HasSuffix(b.put("users/", `{}`).ID, "-B") {
		t.Errorf("the ids are %v, with %d conflicts", ids, stats.Conflicts)
	}
}

func TestADeadPeerHoldsUpNoOtherAndCatchesUp(t *testing.T) {
	t.Parallel()
	a, b := pair(t)
	down, stuck := newSite(t, "C"), newSite(t, "D")
	for name, s := range map[string]*site{"down": down, "stuck": stuck} {
		must(a.AddPeer(t.Context(), api.AddPeerRequest{Peer: api.Peer{Name: name, URL: s.url}}))
		s.shut()
	}
	silent := httptest.NewUnstartedServer(frozen(t.Context()))
	must(0, silent.Listener.Close())
	silent.Listener = must(net.Listen("tcp", strings.TrimPrefix(stuck.url, "http://")))
	silent.Start()
	t.Cleanup(silent.Close)
	a.put("users/1", `{}`)
	must(0, a.WaitForPeers(t.Context(), b.url))
	expect("users/1", `{}`, b)

	must(0, a.ControlPeer(t.Context(), "stuck", api.RemovePeer))
	a.shut()
	a.start()
	down.start()
	settle(a)
	expect("users/1", `{}`, down)
	must(0, a.ControlPeer(t.Context(), "down", api.PausePeer))
	if err := a.WaitForPeers(t.Context(), "DOWN"); !errors.Is(err, api.ErrStale) {
		t.Errorf("waiting for a paused peer gives %v", err)
	}
	if _, err := a.AddPeer(t.Context(), api.AddPeerRequest{Peer: api.Peer{URL: a.url}}); !errors.Is(err, api.ErrInvalid) {
		t.Errorf("adding itself gives %v", err)
	}
}

func TestAWipedPeerGetsEverythingBack(t *testing.T) {
	t.Parallel()
	a, b := pair(t)
	a.put("users/1", `{"By":"A"}`)
	b.put("users/2", `{"By":"B"}`)
	must(0, a.PutTransformer(t.Context(), api.Transformer{Name: "All", Source: "from r in results select r"}))
	settle(a, b)
	b.shut()
	must(0, os.RemoveAll(b.dir))
	b.start()
	settle(a)
	expect("users/1", `{"By":"A"}`, b)
	expect("users/2", `{"By":"B"}`, b)
	if state := a.peer(); !strings.Contains(state.Note, "lost changes") || state.Node != "B" || len(must(b.Transformers(t.Context()))) != 1 {
		t.Errorf("the peer is %+v", state)
	}
}

func TestARestoredPeerIsCaughtUpAndStartsPaused(t *testing.T) {
	t.Parallel()
	a, b := pair(t)
	must(b.AddPeer(t.Context(), api.AddPeerRequest{Peer: api.Peer{URL: a.url, Credentials: api.Credentials{APIKey: "hush"}}}))
	dir := t.TempDir()
	must(b.Backup(t.Context(), api.BackupRequest{Dir: dir}))
	apart(func() {
		a.put("users/1", `{"By":"A"}`)
		a.attach("note", "a")
		b.put("users/1", `{"By":"B"}`)
	}, a, b)
	must(b.Backup(t.Context(), api.BackupRequest{Dir: dir}))
	b.put("users/2", `{"By":"B"}`)
	settle(a, b)

	restored := newSite(t, "B")
	must(restored.node.Restore(t.Context(), api.RestoreRequest{Dir: dir, Database: "copy"}))
	restored.Database = must(restored.node.Database(t.Context(), "copy"))
	expect("users/1", `A {"By":"A"} note=a | B {"By":"B"}`, restored)
	stored := must(os.ReadFile(filepath.Join(restored.dir, "databases", "copy", "documents.db")))
	if state := restored.peer(); state.Status != api.PeerPaused || strings.Contains(string(stored), "hush") || must(restored.Stats(t.Context())).Conflicts != 1 {
		t.Errorf("the restored database's peer is %+v", state)
	}
	must(a.AddPeer(t.Context(), api.AddPeerRequest{Peer: api.Peer{URL: restored.url, Database: "copy"}}))
	settle(a)
	expect("users/2", `{"By":"B"}`, restored)
}

func TestACopiedFolderIsANodeOfItsOwn(t *testing.T) {
	t.Parallel()
	a, b := pair(t)
	a.put("users/1", `{"V":0}`)
	settle(a, b)
	a.shut()
	clone := &site{T: t, dir: filepath.Join(t.TempDir(), "data"), url: "127.0.0.1:0"}
	must(0, os.CopyFS(clone.dir, os.DirFS(a.dir)))
	a.start()
	clone.start()
	if state := clone.peer(); state.Status != api.PeerPaused || !strings.Contains(state.LastError, "a copy") {
		t.Errorf("the copy's peer is %+v", state)
	}
	a.put("users/1", `{"V":"original"}`)
	clone.put("users/1", `{"V":"copy"}`)
	must(0, clone.ControlPeer(t.Context(), "", api.ResumePeer))
	settle(a, b, clone)
	if conflict := must(b.Conflict(t.Context(), "users/1")); len(conflict.Versions) != 2 || string(conflict.Ancestor.Body) != `{"V":0}` {
		t.Errorf("B has %+v", conflict)
	}
	if id := clone.put("users/", `{}`).ID; !strings.HasSuffix(id, "-C") {
		t.Errorf("the copy makes the id %s", id)
	}
}

// A snapshot of a disk brings back the very same file, so only the peer can tell.
func TestAFolderThatWasPutBackLosesNoWrite(t *testing.T) {
	t.Parallel()
	t.Run("when it sends", func(t *testing.T) { putBack(t, true) })
	t.Run("when it receives", func(t *testing.T) { putBack(t, false) })
}

func putBack(t *testing.T, sendsFirst bool) {
	a, b := pair(t)
	a.put("users/1", `{"V":0}`)
	settle(a, b)
	a.shut()
	file := filepath.Join(a.dir, "databases", "main", "documents.db")
	snapshot := must(os.ReadFile(file))
	a.start()
	for range 5 {
		a.put("users/1", `{"V":"before"}`)
	}
	a.put("users/2", `{"V":"before"}`)
	settle(a, b)
	a.shut()
	b.put("users/1", `{"V":"before, on B"}`)
	must(0, os.WriteFile(file, snapshot, 0o600))

	oneOff := must(node.Open(a.dir, node.Options{}))
	a.Database = must(oneOff.Database(context.Background(), api.DefaultDatabase))
	a.put("users/1", `{"V":"after"}`)
	a.put("users/3", `{"V":"after"}`)
	if !sendsFirst {
		must(0, a.ControlPeer(t.Context(), "", api.PausePeer))
	}
	must(0, oneOff.Close())
	if sendsFirst {
		must(0, b.ControlPeer(t.Context(), "", api.PausePeer))
	}
	a.start()
	settle(a, b)
	apart(func() {}, a, b)
	expect("users/1", `A {"V":"after"} | B {"V":"before, on B"}`, a, b)
	expect("users/2", `{"V":"before"}`, a, b)
	expect("users/3", `{"V":"after"}`, a, b)
	if state := a.peer(); !strings.Contains(state.Note, "put back") {
		t.Errorf("the peer is %+v", state)
	}
}
