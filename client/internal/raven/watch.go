package raven

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"time"

	"github.com/coder/websocket"

	"corvid/api"
	"corvid/internal/wire"
)

const (
	maxPendingChanges = 4096
	confirmTimeout    = 15 * time.Second
)

// Watch closes its channel when the connection is lost, since RavenDB cannot resume a feed.
func (d *database) Watch(ctx context.Context) (<-chan api.Changes, error) {
	// Only the path counts.
	socket, _, err := websocket.Dial(ctx, "http://server"+d.prefix+"/changes", &websocket.DialOptions{HTTPClient: &http.Client{Transport: d.conn}})
	if err != nil {
		// An ordinary request says better what is wrong.
		if _, plain := d.Collections(ctx); plain != nil {
			return nil, plain
		}
		return nil, api.Errorf(api.ErrUnavailable, "the server, or a proxy before it, does not give live changes: %v", err)
	}
	socket.SetReadLimit(api.MaxDocumentBytes)
	early, err := subscribe(ctx, socket)
	if err != nil {
		_ = socket.CloseNow() // it has failed already
		return nil, errors.Join(ctx.Err(), api.Errorf(api.ErrUnreachable, "%s did not start its live changes: %v", d.conn.URL(), err))
	}
	arrivals, feed := make(chan []api.Change), make(chan api.Changes)
	go func() {
		defer close(arrivals)
		defer func() { _ = socket.CloseNow() }()
		for changes, err := early, error(nil); err == nil; changes, _, err = receive(ctx, socket) {
			select {
			case arrivals <- changes:
			case <-ctx.Done():
			}
		}
	}()
	go deliver(ctx, arrivals, feed)
	return feed, nil
}

// subscribe returns the changes that came along with the confirmation.
func subscribe(ctx context.Context, socket *websocket.Conn) (changes []api.Change, err error) {
	ctx, cancel := context.WithTimeout(ctx, confirmTimeout)
	defer cancel()
	err = socket.Write(ctx, websocket.MessageText, bytes.TrimSpace(encode(wire.ChangesCommand{ID: 1, Command: "watch-docs"})))
	for confirmed := false; err == nil && !confirmed; {
		changes, confirmed, err = receive(ctx, socket)
	}
	return changes, err
}

// receive reads one frame, which has a message, an array of them, or as a heartbeat nothing.
func receive(ctx context.Context, socket *websocket.Conn) (changes []api.Change, confirmed bool, err error) {
	_, frame, err := socket.Read(ctx)
	if frame = bytes.TrimSpace(frame); err != nil || len(frame) == 0 {
		return nil, false, err
	} else if frame[0] != '[' {
		frame = append(append([]byte("["), frame...), ']')
	}
	var messages []wire.ChangesMessage
	if err := json.Unmarshal(frame, &messages); err != nil {
		return nil, false, unreadable(err)
	}
	for _, message := range messages {
		var change wire.DocumentChange
		switch message.Type {
		case wire.MessageConfirm:
			confirmed = true
		case wire.MessageError:
			return nil, false, errors.New(message.Exception)
		case wire.MessageDocument:
			if err := json.Unmarshal(message.Value, &change); err != nil {
				return nil, false, unreadable(err)
			}
			changes = append(changes, api.Change{
				ID: change.ID, Collection: change.CollectionName, ChangeVector: change.ChangeVector, Etag: etagOf(change.ChangeVector),
				Deleted: change.Type == wire.DocumentDeleted, Conflicted: change.Type == wire.DocumentConflicted,
			})
		default:
		}
	}
	return changes, confirmed, nil
}

// deliver goes on taking arrivals while the reader is busy, so that the server never waits.
func deliver(ctx context.Context, arrivals <-chan []api.Change, feed chan<- api.Changes) {
	defer close(feed)
	var pending api.Changes
	for {
		var ready chan<- api.Changes
		if pending.Overflow || len(pending.Documents) > 0 {
			ready = feed
		} else if arrivals == nil {
			return
		}
		select {
		case changes, open := <-arrivals:
			if pending.Documents = append(pending.Documents, changes...); !open {
				arrivals = nil
			} else if pending.Overflow || len(pending.Documents) > maxPendingChanges {
				pending = api.Changes{Overflow: true}
			}
		case ready <- pending:
			pending = api.Changes{}
		case <-ctx.Done():
			return
		}
	}
}
