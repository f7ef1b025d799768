// Package native is an [api.Backend] on a Corvid node's own routes.
package native

import (
	"context"
	"path/filepath"
	"slices"

	"corvid/api"
	"corvid/client/internal/transport"
	"corvid/internal/rpc"
)

type backend struct {
	endpoint
	// dataDir is set when the node is another process on this machine.
	dataDir string
	serving string
}

// Attach fails if the server lacks Corvid's routes.
func Attach(ctx context.Context, conn *transport.Conn, dataDir string) (api.Backend, error) {
	b := backend{endpoint: endpoint{conn: conn}, dataDir: dataDir}
	greeting, err := call(ctx, b.endpoint, rpc.Hello, rpc.None{})
	switch b.serving = greeting.URL; {
	case err != nil:
		return nil, err
	case !slices.Contains(greeting.Capabilities, rpc.BackendCapability):
		return nil, errNotCorvid
	case greeting.ReadOnly:
		return api.ReadOnly(b), nil
	}
	return b, nil
}

func (b backend) Info() api.BackendInfo {
	if b.dataDir != "" {
		return api.BackendInfo{Kind: "attached", Location: b.dataDir, Serving: b.serving}
	}
	url, first := b.conn.Place()
	return api.BackendInfo{Kind: "attached", Location: url, StandsInFor: first, Remote: true}
}

// onServer is a path as the node must hear it: another process has another working folder.
func (b backend) onServer(path string) string {
	if absolute, err := filepath.Abs(path); b.dataDir != "" && path != "" && err == nil {
		return absolute
	}
	return path
}

func (b backend) Databases(ctx context.Context) ([]string, error) {
	return call(ctx, b.endpoint, rpc.Databases, rpc.None{})
}

func (b backend) Database(ctx context.Context, name string) (api.Database, error) {
	if !transport.FitsPath(name) {
		return nil, api.Errorf(api.ErrNotFound, "database %q not found", name)
	}
	at := endpoint{conn: b.conn, path: transport.DatabasePath(name)}
	name, err := call(ctx, at, rpc.Open, rpc.None{})
	if err != nil {
		return nil, err
	}
	return database{at: at, name: name, backend: b}, nil
}

func (b backend) CreateDatabase(ctx context.Context, name string) error {
	return do(ctx, b.endpoint, rpc.CreateDatabase, name)
}

func (b backend) DeleteDatabase(ctx context.Context, name string) error {
	return do(ctx, b.endpoint, rpc.DeleteDatabase, name)
}

func (b backend) Log(ctx context.Context, after uint64) ([]api.LogLine, error) {
	return call(ctx, b.endpoint, rpc.Log, after)
}

func (b backend) Backups(ctx context.Context, dir string) ([]api.Backup, error) {
	return call(ctx, b.endpoint, rpc.Backups, b.onServer(dir))
}

func (b backend) VerifyBackups(ctx context.Context, req api.VerifyRequest) ([]api.Backup, error) {
	req.Dir = b.onServer(req.Dir)
	return follow(ctx, b.endpoint, rpc.VerifyBackups, req, req.Progress)
}

func (b backend) Restore(ctx context.Context, req api.RestoreRequest) (api.RestoreResult, error) {
	req.Dir = b.onServer(req.Dir)
	return follow(ctx, b.endpoint, rpc.Restore, req, req.Progress)
}

func (b backend) Close() error {
	b.conn.Close()
	return nil
}
