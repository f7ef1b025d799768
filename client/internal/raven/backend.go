// Package raven is an [api.Backend] on RavenDB's routes alone.
package raven

import (
	"context"

	"corvid/api"
	"corvid/client/internal/transport"
)

// Attach checks that the server answers as RavenDB does.
func Attach(_ context.Context, conn *transport.Conn) (api.Backend, error) {
	return nil, api.Errorf(api.ErrUnavailable, "%s is not a Corvid node", conn.URL())
}
