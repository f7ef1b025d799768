package client

import (
	"context"
	"encoding/json"
	"io"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// Params are values by name, which a query or a script reads as $name. They are written as JSON, and never become part of the text.
type Params map[string]any

func (p Params) encode() (map[string]json.RawMessage, error) {
	encoded := make(map[string]json.RawMessage, len(p))
	for name, value := range p {
		var err error
		if encoded[name], err = jsondoc.Marshal(value); err != nil {
			return nil, api.Errorf(api.ErrInvalid, "parameter %s: %w", name, err)
		}
	}
	return encoded, nil
}

// pending is a command that waits for the save.
type pending struct {
	command api.Command
	// content is set for an upload.
	content *content
}

// content is an upload that a failed save may have begun to read.
type content struct {
	io.Reader
	read int64
}

func (c *content) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.read += int64(n)
	return n, err
}

// rewind keeps a second save from storing only the rest of a file.
func (c *content) rewind(name string) error {
	if c.read == 0 {
		return nil
	} else if seeker, ok := c.Reader.(io.Seeker); ok {
		if _, err := seeker.Seek(-c.read, io.SeekCurrent); err == nil {
			c.read = 0
			return nil
		}
	}
	return api.Errorf(api.ErrInvalid, "a save that failed has read the content of attachment %q, which cannot be read again: start a new session", name)
}

func pendingOf(command api.Command) pending {
	if upload, ok := command.(api.AttachmentUpload); ok && upload.Content != nil {
		return pending{upload, &content{Reader: upload.Content}}
	}
	return pending{command: command}
}

// Defer adds commands to the next save, after the changes to entities.
func (s *Session) Defer(commands ...api.Command) {
	for _, command := range commands {
		s.deferred = append(s.deferred, pendingOf(command))
	}
}

// Patch runs JavaScript on a document, as `this`, within the next save. If the session holds its entity,
// that then shows the result, or leaves the session if the document is gone.
// A missing document stays missing, without an error.
func (s *Session) Patch(id, script string, params Params) error {
	args, err := params.encode()
	if err == nil {
		s.Defer(api.DocumentPatch{ID: id, Script: api.Script{Text: script, Args: args}})
	}
	return err
}

// Attach adds or replaces an attachment of an entity. The next save reads the content.
func (s *Session) Attach(entity any, name, contentType string, content io.Reader) error {
	t, err := s.holding(entity)
	if err != nil {
		return err
	} else if content == nil {
		return api.Errorf(api.ErrInvalid, "attachment %q has no content", name)
	}
	put := api.AttachmentPut{ID: t.id, Name: name, ContentType: contentType}
	t.commands = append(t.commands, pendingOf(api.AttachmentUpload{AttachmentPut: put, Content: content}))
	return nil
}

// Detach removes an attachment of an entity with the next save.
func (s *Session) Detach(entity any, name string) error {
	t, err := s.holding(entity)
	if err == nil {
		t.commands = append(t.commands, pendingOf(api.AttachmentDelete{ID: t.id, Name: name}))
	}
	return err
}

// OpenAttachment starts to read a saved attachment, or fails with [api.ErrNotFound]. Close the reader.
func (s *Session) OpenAttachment(ctx context.Context, id, name string) (api.Attachment, io.ReadCloser, error) {
	return s.request().OpenAttachment(ctx, id, name)
}
