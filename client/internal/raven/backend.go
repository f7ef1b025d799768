// Package raven is an [api.Backend] on RavenDB's routes alone, as versions 5.4 to 7.x have them.
package raven

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/client/internal/transport"
	"corvid/internal/wire"
)

type backend struct {
	server
	version string
}

// Attach checks that the server answers as RavenDB does.
func Attach(ctx context.Context, conn *transport.Conn) (api.Backend, error) {
	b := &backend{server: server{conn: conn}}
	build, err := ask[struct{ ProductVersion string }](ctx, b.server, transport.Request{Method: http.MethodGet, Path: "/build/version", Patience: 15 * time.Second})
	if errors.Is(err, api.ErrDenied) || errors.Is(err, api.ErrUnreachable) || ctx.Err() != nil {
		return nil, errors.Join(err, ctx.Err())
	} else if err != nil {
		return nil, api.Errorf(api.ErrUnavailable, "%s answers neither as Corvid nor as RavenDB: %v", conn.URL(), err)
	}
	var major, minor int
	if _, unreadable := fmt.Sscanf(build.ProductVersion, "%d.%d", &major, &minor); unreadable != nil {
		return nil, api.Errorf(api.ErrUnavailable, "%s answers neither as Corvid nor as RavenDB", conn.URL())
	}
	b.version = fmt.Sprintf("%d.%d", major, minor)
	return b, nil
}

func (b *backend) Info() api.BackendInfo {
	url, first := b.conn.Place()
	return api.BackendInfo{Kind: "RavenDB " + b.version, Location: url, StandsInFor: first, Remote: true, Lacks: maps.Clone(lacks)}
}

func (b *backend) Close() error {
	b.conn.Close()
	return nil
}

func (b *backend) Databases(ctx context.Context) ([]string, error) {
	list, err := ask[wire.DatabaseNames](ctx, b.server, get("/databases", "namesOnly", "true", "start", "0", "pageSize", everything))
	slices.SortFunc(list.Databases, compareNames)
	return list.Databases, err
}

func compareNames(a, b string) int { return strings.Compare(fold(a), fold(b)) }

func fold(name string) string { return strings.ToLower(name) }

// spelling is a database's name as the server has it.
func (b *backend) spelling(ctx context.Context, name string) (string, error) {
	const named = 8
	names, err := b.Databases(ctx)
	switch at := slices.IndexFunc(names, func(known string) bool { return strings.EqualFold(known, name) }); {
	case err != nil:
		return "", err
	case at >= 0:
		return names[at], nil
	case len(names) > named:
		names = append(names[:named], "…")
	case len(names) == 0:
		names = []string{"none"}
	}
	return "", api.Errorf(api.ErrNotFound, "database %q not found; the server has %s", name, strings.Join(names, ", "))
}

func (b *backend) Database(ctx context.Context, name string) (api.Database, error) {
	name, err := b.spelling(ctx, name)
	if err != nil {
		return nil, err
	}
	return &database{server: server{conn: b.conn, prefix: transport.DatabasePath(name)}, name: name}, nil
}

func (b *backend) CreateDatabase(ctx context.Context, name string) error {
	if !transport.FitsPath(name) {
		return api.Errorf(api.ErrInvalid, "%q cannot name a database: use letters, digits and _, with - or . between them", name)
	}
	taken := api.Errorf(api.ErrExists, "database %q already exists", name)
	// The same route replaces the settings of one that exists.
	if _, err := b.spelling(ctx, name); err == nil {
		return taken
	} else if !errors.Is(err, api.ErrNotFound) {
		return err
	}
	create := write(http.MethodPut, "/admin/databases", struct{ DatabaseName string }{name})
	create.Query = url.Values{"name": {name}, "replicationFactor": {"1"}}
	err := b.do(ctx, create)
	if errors.Is(err, api.ErrConcurrency) {
		return taken
	}
	return err
}

func (b *backend) DeleteDatabase(ctx context.Context, name string) error {
	name, err := b.spelling(ctx, name)
	if err != nil {
		return err
	}
	return b.do(ctx, write(http.MethodDelete, "/admin/databases", wire.DeleteDatabases{DatabaseNames: []string{name}, HardDelete: true}))
}

// database is one database of the server.
type database struct {
	server
	name string

	// places remembers where the cursors of plain listings were, which saves looking for them.
	places memo[int]
	// samples and programs serve completion, and the fields of indexes.
	samples  memo[[]api.Document]
	programs memo[indexOutline]
}

func (d *database) Name() string { return d.name }
