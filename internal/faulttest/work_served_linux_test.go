package faulttest

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"corvid/api"
	"corvid/internal/server"
)

const writers, batchesEach = 4, 8

func batchPrefix(writer int) string { return fmt.Sprintf("orders/w%d/", writer) }

// batch adds two documents and an attachment, and deletes one of the batch before.
func batch(writer, n int) api.Batch {
	id := func(n int, part string) string { return fmt.Sprint(batchPrefix(writer), n, part) }
	return api.Batch{Commands: []api.Command{
		api.Put{ID: id(n, "kept"), Collection: "Orders", JSON: []byte(order(n))},
		api.Delete{ID: id(n-1, "passing")},
		api.AttachmentUpload{AttachmentPut: api.AttachmentPut{ID: id(n, "kept"), Name: "scan"}, Content: strings.NewReader(strings.Repeat(id(n, ""), 1000))},
		api.Put{ID: id(n, "passing"), Collection: "Orders", JSON: []byte(order(n))},
	}}
}

// expectBatches allows for one more than was acknowledged, whose answer may have been lost.
func (s *site) expectBatches(db api.Database, writer, acknowledged int) {
	s.Helper()
	var got, want []string
	for _, doc := range must(db.ListByPrefix(s.Context(), api.PrefixRequest{Prefix: batchPrefix(writer), Limit: 100})) {
		got = append(got, fmt.Sprint(strings.TrimPrefix(doc.ID, batchPrefix(writer)), string(doc.Body), len(doc.Attachments)))
	}
	stored := min(max(len(got)-1, acknowledged), acknowledged+1)
	for n := range stored {
		if want = append(want, fmt.Sprint(n, "kept", order(n), 1)); n == stored-1 {
			want = append(want, fmt.Sprint(n, "passing", order(n), 0))
		}
	}
	s.equal(fmt.Sprintf("after %d acknowledged batches", acknowledged), got, want)
}

func beginWrites(s *site, start func(...string) *process) (*process, verifier) {
	p := start(serving...)
	var acknowledged [writers]int
	if db, err := s.attach(p); err == nil {
		var writing sync.WaitGroup
		for writer := range writers {
			writing.Go(func() {
				for n := range batchesEach {
					if _, err := db.Batch(p.life, batch(writer, n)); err != nil {
						return
					}
					acknowledged[writer]++
				}
			})
		}
		writing.Wait()
	}
	p.stop()
	return p, func(_ api.Backend, db api.Database, _ bool, _ []string) {
		for writer, count := range acknowledged {
			s.expectBatches(db, writer, count)
		}
	}
}

func (s *site) sendTo(db api.Database, url string) {
	s.Helper()
	must(db.AddPeer(s.Context(), api.AddPeerRequest{Peer: api.Peer{Name: "peer", URL: url}}))
}

func beginSending(s *site, start func(...string) *process) (*process, verifier) {
	peer := newSite(s.T)
	receiver := peer.start(nil, append([]string{"--node-tag", "B"}, serving...)...)
	s.open(func(_ api.Backend, db api.Database) { s.sendTo(db, receiver.url()) })
	return start("replicate", "wait", "--timeout", "20s"), func(_ api.Backend, db api.Database, _ bool, before []string) {
		s.ok(db.WaitForPeers(s.Context(), ""))
		receiver.stop()
		peer.open(func(_ api.Backend, db api.Database) {
			s.equal("the peer's documents", must(s.contents(db)), before)
			s.expectIndexesToEqualScans(db)
		})
	}
}

func beginReceiving(s *site, start func(...string) *process) (*process, verifier) {
	sender := newSite(s.T)
	var p *process
	var acknowledged []string
	var peer api.Peer
	sender.open(func(_ api.Backend, db api.Database) {
		s.stock(db)
		p = start(append([]string{"--node-tag", "B"}, serving...)...)
		peer = api.Peer{Name: "peer", URL: p.url()}
		if _, err := db.AddPeer(p.life, api.AddPeerRequest{Peer: peer, Untried: true}); err != nil {
			return // it ended before it listened
		}
		waitOrFail(p, db)
		upTo := must(db.Peers(s.Context()))[0].Acknowledged
		s.ok(db.ListLatest(s.Context(), api.LatestRequest{}, func(doc api.Document) error {
			if doc.Etag <= upTo {
				acknowledged = append(acknowledged, doc.ID)
			}
			return nil
		}))
	})
	p.stop()
	return p, func(backend api.Backend, db api.Database, _ bool, _ []string) {
		for n, doc := range must(db.GetMany(s.Context(), acknowledged)) {
			if doc == nil {
				s.Fatalf("%s was acknowledged, and is gone", acknowledged[n])
			}
		}
		sender.open(func(_ api.Backend, from api.Database) {
			s.sendTo(from, s.serveHere(backend))
			s.ok(from.WaitForPeers(s.Context(), ""))
			s.equal("documents", must(s.contents(db)), must(s.contents(from)))
		})
	}
}

// waitOrFail returns when the peer has everything, has ended, or has refused something.
func waitOrFail(p *process, db api.Database) {
	ctx, cancel := context.WithCancel(p.life)
	var watching sync.WaitGroup
	watching.Go(func() {
		for range time.Tick(10 * time.Millisecond) {
			if peers, err := db.Peers(ctx); err != nil || ctx.Err() != nil || peers[0].LastError != "" {
				cancel()
				return
			}
		}
	})
	_ = db.WaitForPeers(ctx, "")
	cancel()
	watching.Wait()
}

func (s *site) serveHere(backend api.Backend) (url string) {
	running := server.New(server.Options{Backend: backend, NodeTag: "B"})
	s.Cleanup(func() { s.ok(running.Stop(context.Background())) })
	return must(running.Listen(server.Address{HostPort: "127.0.0.1:0"}))
}
