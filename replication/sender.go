package replication

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"corvid/api"
	"corvid/engine"
)

// The bounds on one message. The last standing may pass them.
const (
	batchBytes     = 4 << 20
	batchWrites    = 16 << 10
	batchBlobBytes = 64 << 20
)

// receiver is the one thing that a sender needs of a peer.
type receiver interface {
	Receive(ctx context.Context, message io.Reader) ([]byte, error)
}

// sender is a conversation with one peer, for one goroutine.
type sender struct {
	r     *Replicator
	to    receiver
	delay time.Duration
	// fewerWrites lowers the bound of batchWrites, unless it is zero.
	fewerWrites int
	progress

	// self is the writer that the peer was greeted as. It is zero before that.
	self engine.Writer
	run  string
	has  position
	// note tells of the last surprise.
	note        string
	lastContact time.Time
	buffer      []byte
}

// progress is what is remembered of a peer between runs. It only informs: the peer knows best what it has.
type progress struct {
	Node engine.Writer
	// Acknowledged is of what was sent as the writer Sender.
	Sender       string
	Acknowledged api.Etag
}

// step sends one message if there is news or it is told to, and says whether there is nothing more to send now.
func (s *sender) step(ctx context.Context, always bool) (done bool, err error) {
	if s.self.ID == "" {
		return false, s.greet(ctx)
	}
	definitions, err := s.r.currentLedger(ctx)
	if err != nil {
		return false, err
	}
	env, attachments, done, err := s.gather(ctx)
	if err != nil || s.self.ID == "" {
		return false, err
	}
	if env.Ledger = definitions.digest(); env.Ledger != s.has.Definitions && env.Ledger != "" {
		env.Definitions = definitions.Entries
	} else if env.Through == env.After && !always {
		return true, nil
	}
	answer, err := s.exchange(ctx, env, nil)
	if err == nil && answer.Missing != nil {
		var contents []io.Reader
		for _, hash := range answer.Missing {
			env.Blobs, contents = append(env.Blobs, blob{hash, attachments[hash].Size}), append(contents, s.r.db.OpenBlob(ctx, attachments[hash]))
		}
		answer, err = s.exchange(ctx, env, contents)
	}
	if err != nil {
		return false, err
	}
	return done && answer.Node.ID == env.To && answer.Has.Etag >= env.Through, s.accept(ctx, answer)
}

// greet learns who the peer is and how much it has.
func (s *sender) greet(ctx context.Context) error {
	if err := s.r.mend(ctx); err != nil {
		return err
	}
	var self engine.Writer
	err := s.r.db.UpdateReplicated(ctx, func(tx *engine.Tx) (err error) {
		if s.run, err = beginRun(tx); err == nil {
			_, err = meetNodes(tx, nil, "")
		}
		self = tx.Snapshot().Writer()
		return err
	})
	if err != nil {
		return err
	}
	answer, err := s.exchange(ctx, envelope{From: self}, nil)
	if err != nil {
		return err
	}
	// Under a new name of this node's, the peer has nothing yet, and has lost nothing.
	if s.self, s.has = self, (position{}); s.Sender != self.ID {
		s.Sender, s.Acknowledged = self.ID, 0
	}
	return s.accept(ctx, answer)
}

// introduce has the two settle their tags, and sends nothing else.
func (s *sender) introduce(ctx context.Context) error {
	if err := s.greet(ctx); err != nil || s.self.ID == "" {
		return err
	}
	nodes, err := storedNodes.read(ctx, s.r.db)
	if err != nil {
		return err
	}
	answer, err := s.exchange(ctx, envelope{From: s.self, To: s.Node.ID, Nodes: nodes.Nodes}, nil)
	if err != nil {
		return err
	}
	return s.accept(ctx, answer)
}

// gather leaves the standings in the buffer.
func (s *sender) gather(ctx context.Context) (env envelope, attachments map[string]api.Attachment, done bool, err error) {
	env = envelope{From: s.self, To: s.Node.ID, Run: s.run, Follows: s.has.Run, After: s.has.Etag, Through: s.has.Etag}
	s.buffer, attachments, done = s.buffer[:0], map[string]api.Attachment{}, true
	if cap(s.buffer) > 2*batchBytes {
		s.buffer = nil
	}
	err = s.r.db.View(ctx, func(snapshot *engine.Snapshot) error {
		if mended := checkMended(snapshot) == nil; !mended || snapshot.Writer() != s.self {
			s.self = engine.Writer{}
			return nil
		}
		nodes, err := storedNodes.in(snapshot)
		heard, heardErr := inboxOf(s.Node.ID).in(snapshot)
		env.Nodes, env.Heard = nodes.Nodes, heard
		writes, blobBytes, held := 0, int64(0), false
		err = errors.Join(err, heardErr, snapshot.Outgoing(env.After, s.Node.ID, func(etag api.Etag, standing engine.Standing) bool {
			if held = s.tooYoung(standing); held {
				return false
			} else if len(standing.Sides) > 0 {
				s.buffer = appendStanding(s.buffer, standing)
			}
			for _, version := range standing.Versions() {
				for _, attachment := range version.Attachments {
					attachments[attachment.Hash] = attachment
					blobBytes += attachment.Size
				}
			}
			writes++
			env.Through, done = etag, len(s.buffer) < batchBytes && writes < cmp.Or(s.fewerWrites, batchWrites) && blobBytes < batchBlobBytes
			return done
		}))
		if done && !held {
			env.Through = snapshot.LastEtag()
		}
		return err
	})
	env.Bytes = int64(len(s.buffer))
	return env, attachments, done, err
}

// tooYoung lets a time in the future pass, which would otherwise hold up all that follows.
func (s *sender) tooYoung(standing engine.Standing) bool {
	if s.delay <= 0 || len(standing.Sides) == 0 {
		return false
	}
	age := time.Since(standing.Sides[len(standing.Sides)-1].Modified)
	return age >= 0 && age < s.delay
}

func (s *sender) exchange(ctx context.Context, env envelope, blobs []io.Reader) (answer receipt, err error) {
	env.Format = messageFormat
	line, err := json.Marshal(env)
	if err != nil {
		return answer, err
	}
	text, err := s.to.Receive(ctx, io.MultiReader(append([]io.Reader{bytes.NewReader(append(line, '\n')), bytes.NewReader(s.buffer[:env.Bytes])}, blobs...)...))
	if err != nil {
		return answer, err
	}
	s.lastContact = time.Now()
	err = json.Unmarshal(text, &answer)
	return answer, errors.Join(checkFormat(answer.Format), err)
}

// accept goes on from wherever the peer says that it is.
func (s *sender) accept(ctx context.Context, answer receipt) error {
	if answer.Has.Run != s.has.Run || answer.Has.Etag > s.has.Etag && answer.Has.Run != s.run {
		if forked, err := s.r.checkPast(ctx, s.self.ID, answer.Node.ID, answer.Has); forked || err != nil {
			s.self = engine.Writer{}
			return err
		}
	}
	gone := ""
	if s.Node.ID != answer.Node.ID {
		gone = s.Node.ID
	}
	if answer.Has.Etag < s.Acknowledged && s.Node.ID != "" {
		s.note = fmt.Sprintf("on %s the peer had lost changes, as after a wipe or a restore, and they were sent again", time.Now().Format(time.DateTime))
	}
	s.has, s.Node, s.Acknowledged = answer.Has, answer.Node, answer.Has.Etag
	return s.r.db.UpdateReplicated(ctx, func(tx *engine.Tx) error {
		_, err := meetNodes(tx, answer.Nodes, gone)
		return err
	})
}
