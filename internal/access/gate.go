package access

import (
	"crypto/x509"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"corvid/api"
)

// Gate tells who sent a request, by a [File] as it is now. A nil Gate is open.
type Gate struct {
	file File

	mu sync.Mutex
	// seen is nil until there is a file. From then on the gate stays shut, so that removing
	// the last key, or the file, does not let everyone in.
	seen        fs.FileInfo
	credentials []Credential
}

// NewGate fails if the file is there and cannot be read.
func NewGate(file File) (*Gate, error) {
	g := &Gate{file: file}
	_, _, err := g.current()
	return g, err
}

func (g *Gate) current() (credentials []Credential, open bool, err error) {
	if g == nil {
		return nil, true, nil
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	now, err := os.Stat(string(g.file))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, g.seen == nil, nil
	} else if err != nil {
		return nil, false, err
	}
	if g.seen == nil || !os.SameFile(now, g.seen) || !now.ModTime().Equal(g.seen.ModTime()) || now.Size() != g.seen.Size() {
		read, err := g.file.List()
		if err != nil {
			return nil, false, err
		}
		g.credentials, g.seen = read, now
	}
	return g.credentials, false, nil
}

// Open says that nobody is asked for a credential, because none was ever added.
func (g *Gate) Open() bool {
	_, open, _ := g.current()
	return open
}

// Identify goes by the request's key if it has one, and otherwise by its certificate. An error
// other than [api.ErrDenied] is a fault of the file.
func (g *Gate) Identify(r *http.Request) (Grant, error) {
	credentials, open, err := g.current()
	if err != nil {
		return Grant{}, err
	} else if open {
		return Everything("anyone"), nil
	}
	kind, secret, err := presented(r)
	if err != nil {
		return Grant{}, api.Errorf(api.ErrDenied, "%w", err)
	}
	// Digests are compared, so the time that this takes tells nothing about a key.
	sum := digest(secret)
	for _, c := range credentials {
		if c.Kind == kind && c.SHA256 == sum {
			return c.Grant, nil
		}
	}
	return Grant{}, api.Errorf(api.ErrDenied, "the server does not know this %s", kind)
}

func presented(r *http.Request) (Kind, []byte, error) {
	if scheme, key, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return Key, []byte(strings.TrimSpace(key)), nil
	}
	if r.TLS == nil || len(r.TLS.PeerCertificates) == 0 {
		return "", nil, errors.New("the server needs an API key or a client certificate")
	}
	certificate := r.TLS.PeerCertificates[0]
	return Certificate, certificate.Raw, usable(certificate)
}

func usable(c *x509.Certificate) error {
	switch now := time.Now(); {
	case now.After(c.NotAfter):
		return fmt.Errorf("the certificate expired on %s", c.NotAfter.Format(time.DateOnly))
	case now.Before(c.NotBefore):
		return fmt.Errorf("the certificate is not valid before %s", c.NotBefore.Format(time.DateTime))
	case len(c.ExtKeyUsage) > 0 && !slices.Contains(c.ExtKeyUsage, x509.ExtKeyUsageClientAuth) && !slices.Contains(c.ExtKeyUsage, x509.ExtKeyUsageAny):
		return errors.New("the certificate is not meant for client authentication")
	}
	return nil
}
