package replication

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"corvid/api"
	"corvid/engine"
)

func (r *Replicator) Receive(ctx context.Context, message io.Reader) (_ []byte, err error) {
	env, body, rest, err := readMessage(message)
	if err != nil {
		return nil, err
	}
	standings, err := decodeStandings(body)
	if err != nil {
		return nil, err
	}
	staged, err := r.stage(ctx, env.Blobs, rest)
	if len(staged) > 0 {
		defer func() { err = errors.Join(err, r.db.ReleaseBlobs(staged...)) }()
	}
	if err == nil {
		_, err = r.checkPast(ctx, env.To, env.From.ID, env.Heard)
	}
	if err == nil {
		err = r.mend(ctx)
	}
	if err == nil && env.Definitions != nil {
		err = r.takeDefinitions(ctx, env.Definitions)
	}
	if err != nil {
		return nil, err
	}
	var answer receipt
	err = r.db.UpdateReplicated(ctx, func(tx *engine.Tx) (err error) {
		answer, err = r.take(ctx, tx, env, standings)
		return err
	})
	if err != nil {
		return nil, err
	}
	r.heardFrom(env.From)
	return json.Marshal(answer)
}

func (r *Replicator) stage(ctx context.Context, blobs []blob, content io.Reader) (staged []*engine.Blob, err error) {
	for _, announced := range blobs {
		stored, err := r.db.StageBlob(ctx, io.LimitReader(content, announced.Size))
		if err != nil {
			return staged, err
		}
		if staged = append(staged, stored); stored.Hash != announced.Hash {
			return staged, api.Errorf(api.ErrDamaged, "an attachment arrived damaged or cut off")
		}
	}
	return staged, nil
}

// take commits the standings and the sender's new position together, so that no crash parts them.
func (r *Replicator) take(ctx context.Context, tx *engine.Tx, env envelope, standings []engine.Standing) (answer receipt, err error) {
	inbox := inboxOf(env.From.ID)
	answer = receipt{Format: messageFormat, Node: tx.Snapshot().Writer()}
	if env.From.ID == answer.Node.ID {
		return answer, api.Errorf(api.ErrInvalid, "the peer is this very database")
	}
	if answer.Has, err = inbox.in(tx.Snapshot()); err != nil || env.To != answer.Node.ID {
		return answer, err
	}
	if answer.Nodes, err = meetNodes(tx, env.Nodes, ""); err != nil {
		return answer, err
	}
	answer.Node = tx.Snapshot().Writer()
	// A gap would lose writes. A run that the sender does not know of is for it to look into.
	if has := answer.Has; env.To != answer.Node.ID || env.After > has.Etag || has.Run != env.Run && has.Run != env.Follows {
		return answer, nil
	}
	if answer.Missing = missingBlobs(tx, standings); answer.Missing != nil {
		return answer, nil
	}
	if err := checkMended(tx.Snapshot()); err != nil {
		return answer, err
	}
	judge, err := r.newJudge(ctx, tx)
	if err != nil {
		return answer, err
	}
	for _, incoming := range standings {
		judge.takeIn(incoming, env.From)
	}
	if env.Through > answer.Has.Etag {
		answer.Has.Etag, answer.Has.Run = env.Through, env.Run
	}
	if env.Definitions != nil {
		answer.Has.Definitions = env.Ledger
	}
	return answer, inbox.set(tx, answer.Has)
}

func missingBlobs(tx *engine.Tx, standings []engine.Standing) (hashes []string) {
	for _, standing := range standings {
		for _, version := range standing.Versions() {
			for _, attachment := range version.Attachments {
				if !tx.HasBlob(attachment.Hash) {
					hashes = append(hashes, attachment.Hash)
				}
			}
		}
	}
	slices.Sort(hashes)
	return slices.Compact(hashes)
}
