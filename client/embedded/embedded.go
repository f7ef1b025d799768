// Package embedded opens a [client.Store] on a data folder or in memory, and so links the whole engine.
package embedded

import (
	"context"
	"errors"

	"corvid/api"
	"corvid/client"
	"corvid/internal/ownersocket"
	"corvid/internal/server"
	"corvid/node"
)

// Open takes any connection string: "DataDir=data", "Memory=true", or one that [client.Open] takes.
//
// While the store is open, its folder's indexes, schedules and replication run, and the folder's owner
// can use the studio and the commands on it. A folder that a studio or server holds is reached through that.
func Open(ctx context.Context, connection string, conventions client.Conventions) (*client.Store, error) {
	c, err := client.ParseConnection(connection)
	if err != nil {
		return nil, err
	}
	backend, err := open(ctx, c)
	if err != nil {
		return nil, err
	}
	return c.NewStore(ctx, backend, conventions)
}

func open(ctx context.Context, c client.Connection) (api.Backend, error) {
	options := node.Options{Background: true, Connect: client.ConnectPeer}
	if c.Memory {
		return node.OpenMemoryWith(options)
	} else if c.DataDir == "" {
		return client.Attach(ctx, c.Options)
	}
	opened, err := node.Open(c.DataDir, options)
	if errors.Is(err, api.ErrInUse) {
		if holder, attachErr := client.AttachFolder(ctx, c.DataDir); attachErr == nil {
			return holder, nil
		}
	}
	if err != nil {
		return nil, err
	}
	listener, err := ownersocket.Listen(c.DataDir)
	if err != nil {
		return opened, nil //nolint:nilerr // the application needs no socket, and a studio then hears "in use"
	}
	shared := sharedNode{opened, server.New(server.Options{Backend: opened, NodeTag: opened.Tag()})}
	shared.server.ServeOwner(listener)
	return shared, nil
}

// sharedNode lets other processes in through the folder's socket.
type sharedNode struct {
	api.Backend
	server *server.Server
}

func (n sharedNode) Close() error {
	grace, cancel := context.WithTimeout(context.Background(), server.StopGrace)
	defer cancel()
	return errors.Join(n.server.Stop(grace), n.Backend.Close())
}
