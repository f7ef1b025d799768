package replication

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/jsondoc"
)

var seeds = flag.Int("seeds", 100, "how many simulations to run")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type noDefinitions struct{}

func (noDefinitions) List(context.Context) ([]Definition, error) { return nil, nil }
func (noDefinitions) Apply(context.Context, Definition) error    { return nil }

type simNode struct {
	// path is empty for a node in memory, of which a restart renews all but the engine.
	path string
	skew time.Duration
	db   *engine.DB
	r    *Replicator
}

type simLink struct {
	w        *world
	from, to int
	cut      bool
	sender   *sender
}

type lateMessage struct {
	to   int
	text []byte
}

// world is three nodes, a network that fails in every way, and a model of which writes nobody has seen.
type world struct {
	*testing.T
	*rand.Rand
	ctx    context.Context
	clock  time.Time
	nodes  []*simNode
	links  []*simLink
	late   []lateMessage
	calm   bool
	writes int
	// unseen has, by id, the marks of the acknowledged puts that no later write saw.
	unseen map[string]map[string]bool
	// manual says that no policy settles anything.
	manual bool
}

var (
	simIDs      = []string{"a/1", "a/2", "a/3", "a/4"}
	errLost     = errors.New("lost")
	topologies  = [][][2]int{{{0, 1}, {1, 2}, {2, 0}}, {{0, 1}, {1, 0}, {1, 2}, {2, 1}}, {{0, 1}, {1, 0}, {1, 2}, {2, 1}, {0, 2}, {2, 0}}}
	simPolicies = []api.Policy{
		{Kind: api.PolicyManual}, {Kind: api.PolicyMerge}, {Kind: api.PolicyLatest},
		{Kind: api.PolicyScript, Script: `if (hasTombstone) return; docs[0].Also = docs[1].Mark; return docs[0]`},
	}
)

func TestSimulation(t *testing.T) {
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			w := newWorld(t, seed)
			for range 150 {
				w.act()
			}
			w.settle()
			w.check()
		})
	}
}

func newWorld(t *testing.T, seed int) *world {
	w := &world{T: t, Rand: rand.New(rand.NewPCG(uint64(seed), 7)), ctx: t.Context(), clock: time.Unix(1e9, 0), unseen: map[string]map[string]bool{}}
	// Half of the worlds are manual, a quarter have one policy, and the rest a different one on each node.
	w.manual = seed%2 == 0
	policy := simPolicies[1+w.IntN(3)]
	for i := range 3 {
		n := &simNode{skew: time.Duration(w.IntN(20)) * time.Second}
		if w.nodes = append(w.nodes, n); seed%25 == 0 {
			n.path = filepath.Join(t.TempDir(), "db")
			must(0, engine.Create(n.path))
		}
		w.restart(i)
		t.Cleanup(func() { _ = n.db.Close() })
		if seed%4 == 3 {
			policy = simPolicies[w.IntN(4)]
		}
		if !w.manual {
			must(0, n.r.SetPolicy(w.ctx, policy))
		}
	}
	for _, pair := range topologies[w.IntN(len(topologies))] {
		w.links = append(w.links, &simLink{w: w, from: pair[0], to: pair[1]})
	}
	for _, id := range simIDs {
		w.unseen[id] = map[string]bool{}
	}
	return w
}

func (w *world) restart(i int) {
	n := w.nodes[i]
	options := engine.Options{Now: func() time.Time { return w.clock.Add(n.skew) }}
	if n.db != nil && n.path != "" {
		must(0, n.db.Close())
	}
	if n.path != "" {
		n.db = must(engine.Open(n.path, options))
	} else if n.db == nil {
		n.db = must(engine.OpenMemory(options))
	}
	n.r = must(Open(Options{DB: n.db, Definitions: noDefinitions{}}))
	for _, l := range w.links {
		if l.from == i {
			l.sender = nil
		}
	}
}

func (l *simLink) Receive(ctx context.Context, message io.Reader) ([]byte, error) {
	w, text := l.w, must(io.ReadAll(message))
	deliver := func() []byte { return must(w.nodes[l.to].r.Receive(ctx, bytes.NewReader(text))) }
	switch luck := w.IntN(12); {
	case w.calm:
	case l.cut, luck == 0:
		return nil, errLost
	case luck == 1:
		deliver()
		return nil, errLost
	case luck == 2:
		w.late = append(w.late, lateMessage{l.to, text})
		return nil, errLost
	case luck == 3:
		w.late = append(w.late, lateMessage{l.to, text})
	case luck == 4:
		deliver()
	}
	return deliver(), nil
}

func (l *simLink) step() (done bool) {
	if l.sender == nil {
		l.sender = &sender{r: l.w.nodes[l.from].r, to: l}
	}
	// Short messages let a node learn of a later write before an earlier one.
	if l.sender.fewerWrites = l.w.IntN(3); l.w.calm {
		l.sender.fewerWrites = 0
	}
	done, err := l.sender.step(l.w.ctx, true)
	switch {
	case l.sender.r.forked.Load():
		l.w.Fatal("a node takes itself for a copy")
	case errors.Is(err, errLost):
		l.sender.self = engine.Writer{}
	case err != nil:
		l.w.Fatal(err)
	}
	return done
}

// sides returns what a node has of a document: nothing, one version, or a conflict's.
func (w *world) sides(n *simNode, id string) (docs []api.Document) {
	doc, err := n.db.Get(w.ctx, id)
	if conflict, ok := errors.AsType[*api.ConflictError](err); ok {
		for _, version := range conflict.Conflict.Versions {
			docs = append(docs, version.Document)
		}
		return docs
	} else if errors.Is(err, api.ErrNotFound) {
		return nil
	}
	return []api.Document{must(doc, err)}
}

func markOf(doc api.Document) string { return string(jsondoc.Get(doc.Body, "Mark")) }

func (w *world) act() {
	w.clock = w.clock.Add(time.Duration(w.IntN(2)) * time.Second)
	i, id := w.IntN(3), simIDs[w.IntN(len(simIDs))]
	switch choice := w.IntN(100); {
	case choice < 35:
		w.write(w.nodes[i], id)
	case choice < 85:
		w.links[w.IntN(len(w.links))].step()
	case choice < 91:
		l := w.links[w.IntN(len(w.links))]
		l.cut = !l.cut
	case choice < 94:
		w.restart(i)
	default:
		w.deliverLate()
	}
}

func (w *world) deliverLate() {
	if len(w.late) > 0 {
		at := w.IntN(len(w.late))
		must(w.nodes[w.late[at].to].r.Receive(w.ctx, bytes.NewReader(w.late[at].text)))
		w.late = slices.Delete(w.late, at, at+1)
	}
}

func (w *world) write(n *simNode, id string) {
	w.writes++
	saw, text := w.sides(n, id), fmt.Appendf(nil, `{"Mark":%d}`, w.writes)
	switch choice := w.IntN(10); {
	case len(saw) > 1 && choice < 5:
		return // so that conflicts grow
	case len(saw) > 1 && choice < 8:
		resolved := must(n.r.Resolve(w.ctx, []api.Resolution{{ID: id, JSON: text}}))
		if choice == 7 {
			must(n.db.Undo(w.ctx, api.UndoRequest{Operation: resolved.Operation}))
			if !slices.Equal(contents(w.sides(n, id)), contents(saw)) {
				w.Fatalf("the undo gives %q, not %q", contents(w.sides(n, id)), contents(saw))
			}
			return
		}
	case len(saw) > 0 && choice%8 == 1:
		must(n.db.Delete(w.ctx, api.Delete{ID: id}))
	case len(saw) == 1 && choice < 3:
		must(n.db.PutAttachment(w.ctx, api.AttachmentPut{ID: id, Name: fmt.Sprint(w.IntN(3))}, bytes.NewReader(text)))
	default:
		put := api.Put{ID: id, JSON: text, DefaultCollection: []string{"As", "Bs"}[w.IntN(2)]}
		must(n.db.Put(w.ctx, put))
	}
	for _, doc := range saw {
		delete(w.unseen[id], markOf(doc))
	}
	for _, doc := range w.sides(n, id) {
		w.unseen[id][markOf(doc)] = true
	}
}

func contents(docs []api.Document) (list []string) {
	for _, doc := range docs {
		list = append(list, fmt.Sprint(string(doc.Body), doc.Attachments))
	}
	slices.Sort(list)
	return list
}

// settle heals the network and sends until nothing changes, which an echo would never allow.
func (w *world) settle() {
	w.calm = true
	etags := func() (list []api.Etag) {
		for _, n := range w.nodes {
			list = append(list, must(n.db.Stats(w.ctx)).LastEtag)
		}
		return list
	}
	for range 60 {
		before, done := etags(), true
		w.deliverLate()
		for _, l := range w.links {
			done = l.step() && done
		}
		if done && len(w.late) == 0 && slices.Equal(before, etags()) {
			return
		}
	}
	w.Fatal("the nodes never come to rest")
}

func (w *world) describe(n *simNode, id string) (text string) {
	for _, doc := range w.sides(n, id) {
		text += fmt.Sprintln(string(doc.JSON()), doc.Deleted)
	}
	return text
}

func (w *world) check() {
	tags := map[string]bool{}
	for _, n := range w.nodes {
		must(0, n.db.Check(w.ctx))
		tags[must(n.db.NextHiLo(w.ctx, api.HiLoRequest{Tag: "a"})).NodeTag] = true
	}
	if len(tags) != len(w.nodes) {
		w.Errorf("the nodes' tags are %v", tags)
	}
	for _, id := range simIDs {
		present, kept := map[string]bool{}, map[string]bool{}
		for _, n := range w.nodes {
			if a, b := w.describe(w.nodes[0], id), w.describe(n, id); a != b {
				w.Fatalf("the nodes differ on %s:\n%s\n%s", id, a, b)
			}
			history, _ := n.db.History(w.ctx, id)
			for _, version := range history {
				kept[markOf(must(n.db.GetVersion(w.ctx, id, version.Etag)))] = true
			}
		}
		for _, doc := range w.sides(w.nodes[0], id) {
			present[markOf(doc)] = true
		}
		for mark := range w.unseen[id] {
			if mark != "" && !present[mark] && (w.manual || !kept[mark]) {
				w.Errorf("write %s to %s is lost: %s", mark, id, w.describe(w.nodes[0], id))
			}
		}
	}
}
