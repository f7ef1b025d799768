package client

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"path/filepath"

	"corvid/api"
	"corvid/client/internal/native"
	"corvid/client/internal/raven"
	"corvid/client/internal/transport"
	"corvid/internal/ownersocket"
)

// Options says where a server is and how to prove oneself to it.
type Options struct {
	// URLs are nodes that hold the same databases. Reads go to the first that answers, and a Watch ends
	// when that becomes another. Etags, operation numbers and cursors lead back to the node that gave them.
	URLs []string
	// FailoverWrites lets writes do the same. Otherwise they go only to the first.
	FailoverWrites bool

	APIKey string
	// Certificate is presented to the server. See [LoadCertificate].
	Certificate *tls.Certificate
	// Authorities, if set, are trusted in place of the system's. See [LoadAuthorities].
	Authorities *x509.CertPool
}

// Attach connects to a server. On one without Corvid's own routes the backend uses RavenDB's alone,
// and [api.BackendInfo.Lacks] says what it cannot do.
//
// A call that finds the server gone fails with [api.ErrUnreachable], and the next one connects
// again. A write is never sent twice: if its answer is lost, it fails with [api.ErrOutcomeUnknown].
func Attach(ctx context.Context, options Options) (api.Backend, error) {
	config := &tls.Config{RootCAs: options.Authorities, MinVersion: tls.VersionTLS12}
	if options.Certificate != nil {
		// Servers know a certificate by its digest, so it is sent whichever signers they name.
		config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return options.Certificate, nil }
	}
	conn, err := transport.New(transport.Options{URLs: options.URLs, APIKey: options.APIKey, TLS: config, FailoverWrites: options.FailoverWrites})
	if err != nil {
		return nil, err
	}
	backend, err := native.Attach(ctx, conn, "")
	if err != nil && !errors.Is(err, api.ErrUnreachable) && ctx.Err() == nil {
		refusal := err
		if backend, err = raven.Attach(ctx, conn); err != nil && errors.Is(refusal, api.ErrDenied) {
			err = refusal // callers ask for a key on it
		}
	}
	if err != nil {
		conn.Close()
	}
	return backend, err
}

// AttachFolder connects to the studio or server that holds a data folder, through a socket that
// only the folder's owner can use. It fails with [api.ErrUnreachable] if none is listening.
func AttachFolder(ctx context.Context, dir string) (api.Backend, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	conn, err := transport.New(transport.Options{Dial: ownersocket.Dialer(dir)})
	if err != nil {
		return nil, err
	}
	backend, err := native.Attach(ctx, conn, dir)
	if err != nil {
		conn.Close()
	}
	return backend, err
}
