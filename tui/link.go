package tui

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync"

	"corvid/api"
)

// link is a connection that is open.
type link struct {
	Connection
	backend api.Backend
	// close is nil for [Options.Backend], which is the caller's. It may be called twice.
	close func() error
}

func homeLink(options Options) *link {
	home, info := &link{Connection: options.Connection, backend: options.Backend}, options.Backend.Info()
	if info.Remote {
		home.Name = cmp.Or(home.Name, info.Location)
	}
	home.Name, home.Detail = cmp.Or(home.Name, LocalConnection), cmp.Or(home.Detail, info.Location, info.Kind)
	return home
}

func isURL(text string) bool { return strings.Contains(text, "://") }

// place is what history and drafts are kept under. A server's is not its location, which fail-over changes.
func (l *link) place() string {
	switch info := l.backend.Info(); {
	case !info.Remote:
		return info.Location
	case isURL(l.Name):
		return l.Name
	}
	return "profile://" + l.Name
}

// dialer opens links, and sees that none outlives the studio. It is safe for concurrent use.
type dialer struct {
	connect func(context.Context, ConnectRequest) (api.Backend, error)
	// lifetime ends with the studio.
	lifetime context.Context

	mutex  sync.Mutex
	links  []*link
	closed bool
}

// dial can be cancelled through ctx, while the context that Connect gets lasts as long as the link.
func (d *dialer) dial(ctx context.Context, to Connection, request ConnectRequest) (*link, error) {
	lasting, end := context.WithCancel(d.lifetime)
	defer context.AfterFunc(ctx, end)()
	backend, err := d.connect(lasting, request)
	if err != nil {
		end()
		return nil, err
	}
	l := &link{Connection: to, backend: backend, close: sync.OnceValue(func() error {
		defer end()
		return backend.Close()
	})}
	if to.Detail == "" && backend.Info().Remote {
		l.Detail = backend.Info().Location
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.closed || ctx.Err() != nil {
		return nil, errors.Join(context.Canceled, l.close())
	}
	d.links = append(d.links, l)
	return l, nil
}

// hangUp closes a link, unless it is nil or the caller's.
func (d *dialer) hangUp(l *link) error {
	if l == nil || l.close == nil {
		return nil
	}
	err := l.close()
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.links = slices.DeleteFunc(d.links, func(other *link) bool { return other == l })
	return err
}

func (d *dialer) close() (err error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.closed = true
	for _, l := range d.links {
		err = errors.Join(err, l.close())
	}
	return err
}
