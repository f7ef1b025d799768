package raven

import (
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"strings"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// serveBatch takes JSON, or multipart with the JSON first and then a part for each attachment.
func serveBatch(c *route.Call) error {
	p := paramsOf(c)
	wait, replicas := batchWaitOf(p), replicaWaitOf(p)
	if p.err != nil {
		return p.err
	} else if err := replicas.findPeers(c); err != nil {
		return err
	}
	parts := partsOf(c.Request)
	defer parts.close()
	var commandsText io.Reader = c.Request.Body
	if parts.reader != nil {
		commandsText = parts.next("its commands")
	}
	request, err := decodeTyped[wire.Batch](route.Limited(io.NopCloser(commandsText)))
	switch {
	case err != nil:
		return err
	case request.Commands == nil:
		return api.Errorf(api.ErrInvalid, "a batch needs Commands")
	case strings.EqualFold(request.TransactionMode, "ClusterWide"):
		return wire.Unsupported("cluster-wide transactions")
	}
	var plan batchPlan
	for i, command := range request.Commands {
		if err := plan.add(command, parts); err != nil {
			return fmt.Errorf("command %d: %w", i+1, err)
		}
	}
	done, err := c.DB.Batch(c.Context(), api.Batch{Commands: plan.commands})
	if err != nil {
		return plan.fault(c, err)
	} else if err := replicas.wait(c); err != nil {
		return err
	} else if err := wait.forIndexes(c, done.Results); err != nil {
		return err
	}
	return route.Reply(c, http.StatusCreated, plan.results(done.Results))
}

// fault uses RavenDB's words for a revision of a document that is not there, since applications look for them.
func (p *batchPlan) fault(c *route.Call, err error) error {
	for _, command := range p.commands {
		if keep, ok := command.(api.KeepRevision); ok && errors.Is(err, api.ErrNotFound) {
			if _, missing := c.DB.Get(c.Context(), keep.ID); errors.Is(missing, api.ErrNotFound) {
				return wire.Faultf(http.StatusBadRequest, wire.General, "Can't force revision creation - the document was not saved on the server yet: %v", missing)
			}
		}
	}
	return writeFault(err)
}

// writeFault names the exception for a document or attachment that a write needs and does not find.
func writeFault(err error) error {
	if errors.Is(err, api.ErrNotFound) {
		return wire.Faultf(http.StatusBadRequest, wire.DocumentDoesNotExist, "%v", err)
	}
	return err
}

// batchParts hands out the parts of a request as readers, which must be read in order.
type batchParts struct {
	reader *multipart.Reader
	open   io.ReadCloser
}

func partsOf(r *http.Request) *batchParts {
	kind, details, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if !strings.HasPrefix(kind, "multipart/") {
		return &batchParts{}
	}
	return &batchParts{reader: multipart.NewReader(r.Body, details["boundary"])}
}

func (p *batchParts) next(what string) io.Reader { return &batchPart{parts: p, what: what} }

func (p *batchParts) close() {
	if p.open != nil {
		_ = p.open.Close() // it only frees a decoder
		p.open = nil
	}
}

func (p *batchParts) advance() error {
	if p.close(); p.reader == nil {
		return errors.New("it is not multipart")
	}
	part, err := p.reader.NextRawPart()
	if err == nil {
		p.open, err = route.Decompress(part, part.Header.Get("Content-Encoding"))
	}
	return err
}

type batchPart struct {
	parts   *batchParts
	what    string
	started bool
}

func (p *batchPart) Read(into []byte) (int, error) {
	if !p.started {
		if err := p.parts.advance(); err != nil {
			return 0, api.Errorf(api.ErrInvalid, "the request has no part for %s: %v", p.what, err)
		}
		p.started = true
	}
	n, err := p.parts.open.Read(into)
	if err != nil && !errors.Is(err, io.EOF) {
		err = api.Errorf(api.ErrInvalid, "the request's part for %s is cut off: %v", p.what, err)
	}
	return n, err
}
