package raven

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// serveMultiGet passes each reply on as it is written. The server checks the rights for each request.
func serveMultiGet(c *route.Call) error {
	body, err := decodeTyped[wire.MultiGet](c.Request.Body)
	if err != nil {
		return err
	} else if body.Requests == nil {
		return api.Errorf(api.ErrInvalid, "a multi-get needs Requests")
	}
	c.Header().Set("Content-Type", route.ContentTypeJSON)
	// The buffer keeps the first error for Flush.
	out := bufio.NewWriterSize(c, 32<<10)
	_, _ = out.WriteString(`{"Results":[`)
	for i, asked := range body.Requests {
		if err := c.Context().Err(); err != nil {
			return err
		} else if i > 0 {
			_ = out.WriteByte(',')
		}
		_, _ = out.WriteString(`{"Result":`)
		reply := &innerReply{out: out, header: http.Header{}}
		c.Dispatch(reply, innerRequest(c, asked))
		if err := reply.finish(); err != nil {
			return err
		}
	}
	_, _ = out.WriteString("]}\n")
	return out.Flush()
}

func innerRequest(c *route.Call, asked wire.InnerRequest) *http.Request {
	r := c.Request.Clone(c.Context())
	path, query, _ := strings.Cut(asked.URL, "?")
	if unescaped, err := url.PathUnescape(path); err == nil {
		path = unescaped
	}
	r.URL = &url.URL{Path: path, RawQuery: strings.TrimPrefix(query+"&"+strings.TrimPrefix(asked.Query, "?"), "&")}
	r.Method, r.RequestURI, r.Header = strings.ToUpper(cmp.Or(asked.Method, http.MethodGet)), "", http.Header{}
	for name, value := range asked.Headers {
		r.Header.Set(name, value)
	}
	content := []byte(asked.Content)
	if kind := jsondoc.KindOf(content); kind == jsondoc.String || kind == jsondoc.Null {
		content = jsondoc.TextBytes(content)
	}
	r.Body, r.ContentLength = io.NopCloser(bytes.NewReader(content)), int64(len(content))
	return r
}

// innerReply writes a reply's body as the value of Result.
type innerReply struct {
	out    io.Writer
	header http.Header
	status int
	// foreign marks a body that is not JSON, and is left out.
	started, foreign bool
}

func (r *innerReply) Header() http.Header    { return r.header }
func (r *innerReply) WriteHeader(status int) { r.status = status }
func (r *innerReply) Flush()                 {}

func (r *innerReply) Write(p []byte) (int, error) {
	// An attachment may claim to be JSON, and be anything.
	if r.header.Get("Content-Type") != route.ContentTypeJSON || r.header.Get(wire.AttachmentHashHeader) != "" {
		r.foreign = true
		return len(p), nil
	}
	r.started = r.started || len(p) > 0
	return r.out.Write(p)
}

func (r *innerReply) finish() (err error) {
	status := wire.InnerStatus{StatusCode: cmp.Or(r.status, http.StatusOK), Headers: map[string]string{}}
	var result []byte
	if r.foreign {
		fault := wire.Unsupported("replies other than JSON inside a multi-get")
		status.StatusCode, r.header = fault.Status, nil
		result, err = json.Marshal(fault)
	} else if !r.started {
		result = []byte("null")
	}
	for name := range r.header {
		// Clients look for just this spelling.
		status.Headers[strings.Replace(name, "Etag", "ETag", 1)] = r.header.Get(name)
	}
	rest, restErr := json.Marshal(status)
	if err = cmp.Or(err, restErr); err == nil {
		_, err = r.out.Write(append(append(result, ','), rest[1:]...))
	}
	return err
}
