package replication

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"corvid/api"
	"corvid/engine"
)

const (
	// heartbeat is how soon an idle link notices a peer that has gone, or lost its data.
	heartbeat                = 3 * time.Second
	firstRetry, slowestRetry = 100 * time.Millisecond, 10 * time.Second
	saveEvery                = 2 * time.Second
)

// link keeps one peer up to date, on a goroutine of its own so that no peer holds up another.
type link struct {
	peer   peerRecord
	sender sender
	remote api.Backend
	cancel context.CancelFunc
	ended  chan struct{}
	// kick asks for a message now.
	kick chan struct{}

	mu    sync.Mutex
	state linkState
	// changed is closed and replaced whenever state is.
	changed chan struct{}
}

type linkState struct {
	progress
	note, lastError      string
	lastContact, retryAt time.Time
	// asked counts the waits, and confirmed those that a full exchange has since answered.
	asked, confirmed int
}

func (r *Replicator) newLink(peer peerRecord) *link {
	return &link{
		peer: peer, sender: sender{r: r, delay: peer.Delay, progress: peer.progress}, state: linkState{progress: peer.progress},
		ended: make(chan struct{}), kick: make(chan struct{}, 1), changed: make(chan struct{}),
	}
}

func (r *Replicator) runningLinks() map[int]*link {
	r.mu.Lock()
	defer r.mu.Unlock()
	return maps.Clone(r.links)
}

// startLink does nothing for one that is running. It needs the admin lock, as stopLink does.
func (r *Replicator) startLink(peer peerRecord) *link {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.links[peer.ID] == nil {
		l := r.newLink(peer)
		var ctx context.Context
		ctx, l.cancel = context.WithCancel(r.alive)
		r.links[peer.ID] = l
		go l.run(ctx)
	}
	return r.links[peer.ID]
}

func (r *Replicator) stopLink(id int) error {
	r.mu.Lock()
	l := r.links[id]
	delete(r.links, id)
	r.mu.Unlock()
	if l == nil {
		return nil
	}
	l.cancel()
	<-l.ended
	r.options.Log.Info("no longer sending to peer", "peer", l.peer.Name)
	return l.save(context.Background())
}

func (l *link) run(ctx context.Context) {
	defer close(l.ended)
	defer l.disconnect()
	always, retry, saved := true, firstRetry, time.Time{}
	for ctx.Err() == nil {
		commit, asked := l.sender.r.db.NextCommit(), l.look().asked
		always = always || asked > l.look().confirmed
		done, err := l.step(ctx, always)
		wait := heartbeat
		if err != nil {
			l.disconnect()
			wait, retry, commit = retry/2+rand.N(retry/2), min(2*retry, slowestRetry), nil
		} else {
			retry = firstRetry
		}
		if ctx.Err() == nil {
			l.logChange(err)
		}
		l.publish(ctx, func(s *linkState) {
			s.progress, s.note, s.lastError, s.retryAt = l.sender.progress, l.sender.note, "", time.Time{}
			if err != nil {
				s.lastError, s.retryAt = err.Error(), time.Now().Add(wait)
			} else if s.lastContact = l.sender.lastContact; done && always {
				s.confirmed = asked
			}
		})
		if err == nil && time.Since(saved) > saveEvery && l.save(ctx) == nil {
			saved = time.Now()
		}
		if !done && err == nil {
			continue
		}
		select {
		case <-commit:
			// Commits that bring nothing to send must not put the heartbeat off for ever.
			always = time.Since(l.sender.lastContact) > heartbeat
		case <-l.kick:
			always = true
		case <-time.After(wait):
			always = true
		case <-ctx.Done():
		}
	}
}

// logChange tells of an exchange only if it went otherwise than the one before.
func (l *link) logChange(err error) {
	log, before := l.sender.r.options.Log, l.look()
	if failing := before.lastError != ""; err != nil && !failing {
		log.Warn("peer is failing", "peer", l.peer.Name, "error", err.Error())
	} else if err == nil && (failing || before.lastContact.IsZero() && !l.sender.lastContact.IsZero()) {
		log.Info("peer reached", "peer", l.peer.Name)
	}
}

func (l *link) step(ctx context.Context, always bool) (done bool, err error) {
	if l.remote == nil {
		if err := l.connect(ctx); err != nil {
			return false, err
		}
	}
	return l.sender.step(ctx, always)
}

func (l *link) connect(ctx context.Context) (err error) {
	r, peer := l.sender.r, l.peer.Peer
	if peer.Credentials, err = r.credentials(ctx, l.peer.ID); err != nil {
		return err
	}
	if l.remote, err = r.connect(ctx, peer); err != nil {
		return err
	}
	l.sender.self = engine.Writer{}
	l.sender.to, err = l.remote.Database(ctx, cmp.Or(peer.Database, r.options.Name))
	return err
}

func (r *Replicator) connect(ctx context.Context, peer api.Peer) (api.Backend, error) {
	if r.options.Connect == nil {
		return nil, api.Errorf(api.ErrUnavailable, "this node was opened without a way to reach others")
	}
	remote, err := r.options.Connect(ctx, peer)
	if err != nil {
		return nil, err
	} else if err := remote.Info().Has(api.FeatureReplication); err != nil {
		return nil, errors.Join(api.Errorf(api.ErrUnavailable, "%s is not a Corvid node, and only those can be peers", peer.URL), remote.Close())
	}
	return remote, nil
}

func (l *link) disconnect() {
	if l.remote != nil {
		_ = l.remote.Close() // it holds nothing of ours
		l.remote = nil
	}
}

func (l *link) look() linkState {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.state
}

func (l *link) publish(ctx context.Context, change func(*linkState)) {
	if ctx.Err() != nil {
		return // being stopped is no failure of the peer's
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	change(&l.state)
	close(l.changed)
	l.changed = make(chan struct{})
}

func (l *link) save(ctx context.Context) error {
	return storedPeers.update(ctx, l.sender.r.db, func(list *peerList) error {
		if at := slices.IndexFunc(list.Peers, func(p peerRecord) bool { return p.ID == l.peer.ID && sameDestination(p.Peer, l.peer.Peer) }); at >= 0 {
			list.Peers[at].progress = l.sender.progress
		}
		return nil
	})
}

// wait needs a new word from the peer, which may have lost since what it once acknowledged.
func (l *link) wait(ctx context.Context, etag api.Etag) error {
	l.mu.Lock()
	l.state.asked++
	turn, contacted := l.state.asked, time.Now()
	l.mu.Unlock()
	select {
	case l.kick <- struct{}{}:
	default:
	}
	for {
		l.mu.Lock()
		state, changed := l.state, l.changed
		l.mu.Unlock()
		// Under a steady stream of writes there is always more to send, so passing the etag will do.
		if state.confirmed >= turn && state.Acknowledged >= etag || state.Acknowledged > etag && state.lastError == "" && state.lastContact.After(contacted) {
			return nil
		}
		select {
		case <-changed:
		case <-l.ended:
			return api.Errorf(api.ErrStale, "peer %q was paused or removed before it had caught up", l.peer.Name)
		case <-ctx.Done():
			if state.lastError != "" {
				return api.Errorf(ctx.Err(), "peer %q has not caught up: %s", l.peer.Name, state.lastError)
			}
			return ctx.Err()
		}
	}
}
