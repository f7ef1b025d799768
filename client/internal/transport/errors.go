package transport

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"

	"corvid/api"
	"corvid/internal/wire"
)

var errClosed = api.Errorf(api.ErrClosed, "the connection is closed")

// explain says what a failure of the connection means for the request.
func (e *exchange) explain(err error) error {
	if e.content != nil {
		if failure := e.content.failure.Load(); failure != nil {
			return *failure
		}
	}
	arrived := !e.delivery.withdraw()
	name, unknown := e.conn.name(e.node), e.request.Writes && arrived
	cause := context.Cause(e.ctx)
	if untrusted, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return api.Errorf(api.ErrDenied, "the certificate of %s is not trusted (%w); if a private authority signed it, name that", name, untrusted.Err)
	}
	switch {
	case cause == nil:
		cause = rootOf(err)
	case !unknown && e.caller.Err() != nil:
		return e.caller.Err()
	case !unknown && errors.Is(cause, errClosed):
		return errClosed
	case e.caller.Err() != nil:
		cause = api.Errorf(cause, "it was cancelled")
	}
	if unknown {
		return api.Errorf(api.ErrOutcomeUnknown, "no answer came from %s (%w), so the change may or may not have been made: check before you repeat it", name, cause)
	} else if arrived {
		return api.Errorf(api.ErrUnreachable, "lost the connection to %s: %v", name, cause)
	}
	return api.Errorf(api.ErrUnreachable, "cannot reach %s: %v", name, cause)
}

// rootOf drops the layers that only repeat the address.
func rootOf(err error) error {
	if outer, ok := errors.AsType[*url.Error](err); ok {
		err = outer.Err
	}
	if outer, ok := errors.AsType[*net.OpError](err); ok {
		err = outer.Err
	}
	if outer, ok := errors.AsType[*os.SyscallError](err); ok {
		err = outer.Err
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("it hung up")
	}
	// Only the words go on: a broken pipe here must not pass for the caller's own.
	return errors.New(err.Error())
}

func isDeadNode(reply *http.Response) bool {
	return reply.StatusCode >= http.StatusBadGateway && reply.StatusCode <= http.StatusGatewayTimeout &&
		reply.Header.Get(wire.DatabaseMissingHeader) == ""
}

// ErrorOf reads an error reply. The error is of one of api's kinds where one fits, and wraps a [*wire.Fault].
func ErrorOf(reply *http.Response) error {
	const enough = 1 << 20
	// What could be read is judged; the status alone will do.
	body, _ := io.ReadAll(io.LimitReader(reply.Body, enough))
	fault := &wire.Fault{Status: reply.StatusCode}
	if name := reply.Header.Get(wire.DatabaseMissingHeader); name != "" {
		return api.Errorf(errors.Join(api.ErrNotFound, api.ErrClosed), "database %q not found", name)
	} else if json.Unmarshal(body, fault) != nil || fault.Message == "" {
		fault.Type, fault.Message = "", "the server answered "+reply.Status
		if strings.Contains(string(body), "HTTP request to an HTTPS server") {
			fault.Message = "the server uses TLS: start its URL with https://"
		}
	}
	return Classify(fault)
}

// Classify gives a fault the kind that it has in Go.
func Classify(fault *wire.Fault) error {
	var kind error
	switch {
	case fault.Status == http.StatusUnauthorized, fault.Status == http.StatusForbidden:
		kind = api.ErrDenied
	case fault.Type == wire.Concurrency && fault.ID != "":
		kind = &api.ConcurrencyError{ID: fault.ID, Expected: fault.ExpectedChangeVector, Actual: fault.ActualChangeVector}
	case fault.Status == http.StatusConflict:
		kind = api.ErrConcurrency
	case fault.Type == wire.RouteNotFound, fault.Type == wire.NotSupported:
		kind = api.ErrUnavailable
	case fault.Status == http.StatusNotFound, strings.HasSuffix(string(fault.Type), "DoesNotExistException"):
		kind = api.ErrNotFound
	case fault.Type == wire.Timeout:
		kind = api.ErrStale
	case fault.Type == wire.BadRequest, fault.Type == wire.InvalidQuery, fault.Type == wire.JavaScript, fault.Type == wire.IndexCompilation:
		kind = api.ErrInvalid
	default:
		return fault
	}
	return api.Errorf(kind, "%w", fault)
}
