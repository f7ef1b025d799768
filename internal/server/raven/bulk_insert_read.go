package raven

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"

	"golang.org/x/sync/semaphore"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/jsondoc"
	"corvid/internal/jsonstream"
	"corvid/internal/wire"
)

// bulkReader queues the commands of a bulk insert: a JSON array, but for the raw bytes after each attachment's command.
type bulkReader struct {
	skipUnchanged bool
	// openEnded stops at the end of the array. The Node client 7.2 waits for the reply without ending its request.
	openEnded bool
	queue     chan bulkCommand
	// room bounds the bytes that are read and not yet committed.
	room *semaphore.Weighted
}

type bulkCommand struct {
	api.Command
	weight int64
}

func (r *bulkReader) read(ctx context.Context, body io.Reader) error {
	stream := jsonstream.New(body)
	stream.Live = true
	err := stream.Array(func() error { return r.readCommand(ctx, stream) })
	if err == nil && !r.openEnded {
		var more bool
		if more, err = stream.More(); more {
			err = stream.Unexpected("nothing after the array")
		}
	}
	return cutOffRequest(stream, err)
}

func cutOffRequest(stream *jsonstream.Stream, err error) error {
	if errors.Is(err, api.ErrDamaged) {
		return api.Errorf(api.ErrInvalid, "the request is cut off at %s", stream.Position())
	}
	return err
}

func (r *bulkReader) readCommand(ctx context.Context, stream *jsonstream.Stream) error {
	text, at, err := stream.Value()
	if err != nil {
		return err
	}
	command, err := parseBulkCommand(text)
	switch {
	case err != nil:
		return &api.SyntaxError{Position: at, Message: err.Error()}
	case command.Type == wire.CommandHeartBeat:
		return nil
	case command.Type == wire.CommandPut:
		put := api.Put{ID: command.ID, JSON: command.Document, Expect: command.Expectation(), SkipUnchanged: r.skipUnchanged}
		return r.enqueue(ctx, put, int64(len(put.JSON)))
	case command.Type == wire.CommandAttachmentPut:
		return r.readAttachment(ctx, stream, command)
	}
	return unknownCommand(command.Type)
}

// parseBulkCommand keeps the document away from the decoder, which would take longer than storing it.
func parseBulkCommand(text []byte) (command wire.Command, err error) {
	var rest jsondoc.ObjectBuilder
	for member := range jsondoc.Members(text) {
		if member.Is("Document") {
			command.Document = bytes.Clone(member.Value)
		} else {
			rest.AddMember(member)
		}
	}
	switch err = json.Unmarshal(rest.Bytes(), &command); {
	case err != nil:
	case command.Type == "":
		err = errors.New("a command is an object with a Type")
	case command.Type == wire.CommandPut && jsondoc.KindOf(command.Document) != jsondoc.Object:
		err = errors.New("a PUT needs a Document, which is an object")
	case command.ContentLength < 0:
		err = errors.New("a ContentLength cannot be negative")
	}
	return command, err
}

// readAttachment queues a small one with its content, and pipes a large one to its commit.
func (r *bulkReader) readAttachment(ctx context.Context, stream *jsonstream.Stream, command wire.Command) error {
	if err := draft.CheckAttachmentSize(command.ContentLength); err != nil {
		return err
	}
	upload, content := api.AttachmentUpload{AttachmentPut: attachmentPutOf(command)}, stream.Raw(command.ContentLength)
	if command.ContentLength < bulkBytes {
		held, err := io.ReadAll(content)
		if upload.Content = bytes.NewReader(held); err != nil {
			return err
		}
		return r.enqueue(ctx, upload, command.ContentLength)
	}
	from, to := io.Pipe()
	defer context.AfterFunc(ctx, func() { to.CloseWithError(ctx.Err()) })()
	upload.Content = from
	err := r.enqueue(ctx, upload, bulkBytes)
	if err == nil {
		_, err = io.Copy(to, content)
	}
	to.CloseWithError(cutOffRequest(stream, err))
	return err
}

func (r *bulkReader) enqueue(ctx context.Context, command api.Command, size int64) error {
	weight := min(size, bulkBytes)
	if err := r.room.Acquire(ctx, weight); err != nil {
		return err
	}
	select {
	case r.queue <- bulkCommand{command, weight}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// gather makes a batch of first and what waits behind it.
func (r *bulkReader) gather(first bulkCommand) (batch api.Batch, weight int64) {
	batch.Commands, weight = []api.Command{first.Command}, first.weight
	for len(r.queue) > 0 && len(batch.Commands) < bulkCommands && weight < bulkBytes {
		next := <-r.queue
		batch.Commands, weight = append(batch.Commands, next.Command), weight+next.weight
	}
	return batch, weight
}
