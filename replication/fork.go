package replication

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"

	"corvid/api"
	"corvid/engine"
)

// A data folder that is put back to an earlier state, as with a disk's snapshot, hands out etags a second
// time. Its new writes then look like old ones to its peers, which would drop them. So each process that
// sends has a random name, its run. A peer that names a run unknown here, or one that went further than
// it did here, has heard from another past of this database.

const keptRuns = 1000

type runLog struct {
	// Current is set from the first message until the database is next opened.
	Current string `json:",omitempty"`
	Ended   []run  `json:",omitempty"`
}

type run struct {
	Name string
	End  api.Etag
}

func endLastRun(tx *engine.Tx) error {
	return storedRuns.change(tx, func(log *runLog) error {
		if log.Current != "" {
			log.Ended = append(log.Ended[max(0, len(log.Ended)+1-keptRuns):], run{log.Current, tx.Snapshot().LastEtag()})
			log.Current = ""
		}
		return nil
	})
}

func beginRun(tx *engine.Tx) (name string, err error) {
	err = storedRuns.change(tx, func(log *runLog) error {
		if log.Current == "" {
			log.Current = rand.Text()
		}
		name = log.Current
		return nil
	})
	return name, err
}

// fork is the repair that is due: Writer's etags above After mean one thing here and another elsewhere.
type fork struct {
	Writer string
	After  api.Etag
}

// checkPast sees whether what a peer has of a writer is this database's own past, and if not, gives the
// database a new name.
func (r *Replicator) checkPast(ctx context.Context, writerID, peerID string, has position) (forked bool, err error) {
	if has.Run == "" {
		return false, nil
	}
	err = r.db.UpdateReplicated(ctx, func(tx *engine.Tx) error {
		log, err := storedRuns.in(tx.Snapshot())
		writer := tx.Snapshot().Writer()
		if forked = false; err != nil || writer.ID != writerID {
			return err
		}
		runs := slices.Concat(log.Ended, []run{{log.Current, tx.Snapshot().LastEtag()}})
		at := slices.IndexFunc(runs, func(known run) bool { return known.Name == has.Run })
		if at >= 0 && has.Etag <= runs[at].End {
			return nil
		}
		agreed, err := lastAgreed(tx.Snapshot(), peerID)
		if err != nil {
			return err
		} else if at >= 0 && at < len(log.Ended) {
			agreed = runs[at].End
		}
		forked = true
		tx.BecomeWriter(writer.Tag)
		// The peers must send it all again: they left out what this database had once sent them.
		tx.DeleteDefinitions(engine.ReplicationDefinitions, "inbox/")
		return storedFork.set(tx, &fork{Writer: writer.ID, After: agreed})
	})
	if forked && err == nil {
		r.forked.Store(true)
	}
	return forked, err
}

const forkNote = "this data folder was put back to an earlier state, or cloned: it has taken a new identity, and all is compared again"

// lastAgreed may be too low, which costs at most some needless conflicts.
func lastAgreed(s *engine.Snapshot, peerID string) (etag api.Etag, err error) {
	list, err := storedPeers.in(s)
	for _, peer := range list.Peers {
		if peer.Node.ID == peerID && peer.Sender == s.Writer().ID {
			etag = peer.Acknowledged
		}
	}
	return etag, err
}

var errMending = errors.New("the database is taking a new identity; try again")

func checkMended(s *engine.Snapshot) error {
	due, err := storedFork.in(s)
	if due != nil {
		return errMending
	}
	return err
}

// mend writes again, under the database's new name, what it wrote since a fork. It survives a crash,
// and nothing is sent or received before it is done.
func (r *Replicator) mend(ctx context.Context) error {
	r.mending.Lock()
	defer r.mending.Unlock()
	due, err := storedFork.read(ctx, r.db)
	if due == nil {
		return err
	}
	for after, done := due.After, false; !done; {
		var ids []string
		err := r.db.View(ctx, func(s *engine.Snapshot) error {
			return s.Changes([]string{""}, after, func(change engine.Change) bool {
				after, ids = change.Etag, append(ids, string(change.ID))
				return len(ids) < 1024
			})
		})
		if done = len(ids) == 0; err != nil {
			return err
		}
		err = r.db.UpdateReplicated(ctx, func(tx *engine.Tx) error {
			for _, id := range ids {
				due.rewrite(tx, id)
			}
			if done {
				return storedFork.set(tx, nil)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *fork) rewrite(tx *engine.Tx, id string) {
	standing, self, changed := tx.Standing(id), tx.Snapshot().Writer(), false
	for i := range standing.Sides {
		side := &standing.Sides[i]
		if author := side.Vector.Author().ID; side.Vector.Of(f.Writer) <= f.After || author != f.Writer && author != self.ID {
			continue
		}
		// What it really came after is the last write before the fork.
		var before engine.Vector
		for _, known := range tx.Known(id) {
			if etag := known.Vector.Of(f.Writer); etag <= f.After && etag > before.Of(f.Writer) {
				before = slices.DeleteFunc(known.Vector, func(dot engine.Dot) bool { return dot.ID != f.Writer })
			}
		}
		others := slices.DeleteFunc(side.Vector, func(dot engine.Dot) bool { return dot.ID == f.Writer })
		side.Vector, changed = others.Join(before).Join(engine.Vector{{Writer: self, Etag: tx.Snapshot().LastEtag() + 1}}), true
	}
	if changed {
		tx.Settle(standing, engine.Writer{})
	}
}
