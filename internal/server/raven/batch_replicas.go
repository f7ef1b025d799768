package raven

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/server/route"
)

// replicaWait is a batch's wish that its reply wait until some peers have it.
type replicaWait struct {
	timeout          time.Duration
	wanted           int
	majority, strict bool
	peers            []api.PeerState
}

func replicaWaitOf(p *params) *replicaWait {
	const count, timeout, throw = "numberOfReplicasToWaitFor", "waitForReplicasTimeout", "throwOnTimeoutInWaitForReplicas"
	if !p.has(count) && !p.has(timeout) {
		return &replicaWait{}
	}
	w := &replicaWait{timeout: cmp.Or(p.duration(timeout), 15*time.Second), strict: !p.has(throw) || p.flag(throw)}
	if w.majority = strings.EqualFold(p.text(count), "majority"); !w.majority {
		w.wanted = p.number(count, 1)
	}
	return w
}

// findPeers comes before the write, so that a wish that cannot be met saves nothing.
func (w *replicaWait) findPeers(c *route.Call) (err error) {
	if w.wanted == 0 && !w.majority {
		return nil
	} else if w.peers, err = c.DB.Peers(c.Context()); err != nil {
		return err
	}
	if w.majority {
		w.wanted = (len(w.peers) + 1) / 2 // this node is one of the majority
	} else if w.strict && w.wanted > len(w.peers) {
		return api.Errorf(api.ErrInvalid, "the batch was not saved: numberOfReplicasToWaitFor is %d, and database %q replicates to %d", w.wanted, c.DB.Name(), len(w.peers))
	}
	return nil
}

func (w *replicaWait) wait(c *route.Call) error {
	if w.wanted == 0 {
		return nil
	}
	ctx, cancel := context.WithTimeout(c.Context(), w.timeout)
	defer cancel()
	outcomes := make(chan error, len(w.peers))
	for _, peer := range w.peers {
		go func() {
			err := c.DB.WaitForPeers(ctx, peer.Name)
			if err == context.DeadlineExceeded { //nolint:errorlint // only the bare error lacks the peer's name
				err = fmt.Errorf("peer %q has not caught up", peer.Name)
			}
			outcomes <- err
		}()
	}
	reached, failures := 0, error(nil)
	for range w.peers {
		if err := <-outcomes; err != nil {
			failures = errors.Join(failures, err)
		} else if reached++; reached == w.wanted {
			cancel()
		}
	}
	if reached >= w.wanted || !w.strict {
		return nil
	}
	return api.Errorf(api.ErrStale, "the batch was saved, but reached only %d of %d replicas within %s: %v", reached, w.wanted, w.timeout, failures)
}
