package raven

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/client/internal/transport"
	"corvid/internal/jsondoc"
	"corvid/internal/jsonstream"
	"corvid/internal/wire"
)

// everything is the largest pageSize. Lists always get one, since their defaults differ.
const everything = "2147483647"

// server sends requests to the routes under a prefix.
type server struct {
	conn   *transport.Conn
	prefix string
}

// results is the reply of most lists.
type results[Item any] struct{ Results []Item }

// params takes names and values in turn, and leaves out those that are empty.
func params(pairs ...string) url.Values {
	values := url.Values{}
	for pair := range slices.Chunk(pairs, 2) {
		if pair[1] != "" {
			values.Add(pair[0], pair[1])
		}
	}
	return values
}

func decimal[Number ~int | ~int64](n Number) string { return strconv.FormatInt(int64(n), 10) }

// pageSize is for a limit of which zero means none.
func pageSize(limit int) string {
	if limit <= 0 || limit >= 1<<31 {
		return everything
	}
	return decimal(limit)
}

func get(path string, pairs ...string) transport.Request {
	return transport.Request{Method: http.MethodGet, Path: path, Query: params(pairs...)}
}

// read has a body, and changes nothing.
func read(method, path string, body any, pairs ...string) transport.Request {
	return transport.Request{Method: method, Path: path, Query: params(pairs...), Body: encode(body)}
}

func write(method, path string, body any, pairs ...string) transport.Request {
	request := read(method, path, body, pairs...)
	request.Writes = true
	return request
}

// encode leaves the documents in a body byte for byte. Any raw JSON in it must have been checked.
func encode(body any) []byte {
	if body == nil {
		return nil
	}
	text, err := jsondoc.Marshal(body)
	if err != nil {
		panic(err)
	}
	return text
}

// open returns a reply that is no error. Its body must be closed.
func (s server) open(ctx context.Context, request transport.Request) (*http.Response, error) {
	request.Path = s.prefix + request.Path
	reply, err := s.conn.Do(ctx, request)
	if err != nil || reply.StatusCode < http.StatusMultipleChoices || reply.StatusCode == http.StatusNotModified {
		return reply, err
	}
	defer reply.Body.Close()
	if err = withKind(transport.ErrorOf(reply)); strings.HasSuffix(request.Path, conflictsPath) {
		return nil, err
	}
	return nil, s.withConflict(ctx, err)
}

// invalidInput has the ends of the names of exceptions that come with status 500, though the request is at fault.
var invalidInput = strings.Fields(`ParseException CompilationException IndexCreationException IndexInvalidException
	ArgumentException CollectionMismatchException InvalidQueryException JavaScriptException`)

// withKind knows the exceptions that RavenDB sends and Corvid does not.
func withKind(err error) error {
	fault, ok := errors.AsType[*wire.Fault](err)
	if !ok {
		return err
	}
	is := func(suffix string) bool { return strings.HasSuffix(string(fault.Type), suffix) }
	switch {
	case is("DocumentConflictException"):
		return api.Errorf(api.ErrConflict, "%w; putting or deleting the document resolves that", err)
	case is("TimeoutException") || fault.Status == http.StatusRequestTimeout:
		return api.Errorf(api.ErrStale, "%w", err)
	case slices.ContainsFunc(invalidInput, is):
		return api.Errorf(api.ErrInvalid, "%w", err)
	}
	return err
}

// isAbsent tells a missing thing from a missing database.
func isAbsent(err error) bool {
	return errors.Is(err, api.ErrNotFound) && !errors.Is(err, api.ErrClosed)
}

func (s server) do(ctx context.Context, request transport.Request) error {
	reply, err := s.open(ctx, request)
	if err != nil {
		return err
	}
	defer reply.Body.Close()
	_, err = io.Copy(io.Discard, reply.Body)
	return err
}

func ask[Reply any](ctx context.Context, s server, request transport.Request) (decoded Reply, err error) {
	reply, err := s.open(ctx, request)
	if err != nil {
		return decoded, err
	}
	return decode[Reply](reply, request.Writes)
}

// decode closes the reply. An empty one gives the zero value.
func decode[Reply any](reply *http.Response, wrote bool) (decoded Reply, err error) {
	defer reply.Body.Close()
	body, err := io.ReadAll(reply.Body)
	if err != nil || len(body) == 0 {
		return decoded, err
	} else if err = json.Unmarshal(body, &decoded); err != nil && wrote {
		return decoded, api.Errorf(api.ErrOutcomeUnknown, "%v, so check whether the change was made", unreadable(err))
	} else if err != nil {
		return decoded, unreadable(err)
	}
	return decoded, nil
}

// unreadable keeps only the words, since a place in a reply must not pass for one in the user's text.
func unreadable(err error) error {
	return fmt.Errorf("the server's reply cannot be read: %s", err.Error())
}

// errEnough ends a walk through a reply early.
var errEnough = errors.New("enough was read")

// eachResult walks a reply's Results without holding them, and returns its other members.
// The bytes are valid only during the call.
func (s server) eachResult(ctx context.Context, request transport.Request, each func(result []byte) error) (rest []byte, err error) {
	reply, err := s.open(ctx, request)
	if err != nil {
		return nil, err
	}
	defer reply.Body.Close()
	var others jsondoc.ObjectBuilder
	var stopped error
	stream := jsonstream.New(reply.Body)
	err = stream.Object(func(name string) error {
		if next, err := stream.Peek(); err != nil || name != "Results" || next != '[' {
			value, _, err := stream.Value()
			others.Add(name, value)
			return err
		}
		return stream.Array(func() error {
			value, _, err := stream.Value()
			if err == nil {
				stopped = each(value)
			}
			return errors.Join(err, stopped)
		})
	})
	switch {
	case errors.Is(stopped, errEnough):
		return others.Bytes(), nil
	case stopped != nil:
		return nil, stopped
	case errors.Is(err, api.ErrInvalid), errors.Is(err, api.ErrDamaged):
		return nil, unreadable(err)
	}
	return others.Bytes(), err
}
