package route

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"

	"corvid/api"
	"corvid/internal/rpc"
)

// ContentTypeJSON is the type of most replies.
const ContentTypeJSON = "application/json; charset=utf-8"

// Decode reads the request's body as JSON. An empty one gives the zero value.
func Decode[Body any](c *Call) (body Body, err error) {
	text, err := io.ReadAll(c.Request.Body)
	if err != nil || len(bytes.TrimSpace(text)) == 0 {
		return body, err
	}
	if err := json.Unmarshal(text, &body); err != nil {
		return body, api.Errorf(api.ErrInvalid, "the request's body cannot be read: %w", err)
	}
	return body, nil
}

// Reply sends a value as JSON. Any [json.RawMessage] in it goes out byte for byte.
func Reply[Body any](w http.ResponseWriter, status int, body Body) error {
	text, err := rpc.Line(body)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", ContentTypeJSON)
	w.WriteHeader(status)
	_, err = w.Write(text)
	return err
}
