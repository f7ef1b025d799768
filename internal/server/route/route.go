// Package route is what a server and its handlers agree on: a row of the route table, and a call to one.
package route

import (
	"context"
	"net/http"

	"corvid/api"
	"corvid/internal/access"
)

// Route is one row of the table. The server checks Need before Handle runs, and handlers check nothing.
type Route struct {
	Method string
	// Path starts with ~ for a route of a database. That stands for /databases/NAME, or for nothing,
	// which means the default database. Case is ignored.
	Path string
	Need Need
	// NamedBy, for a route without ~, is the parameter that names the database it is about.
	NamedBy string
	// Streamed lifts the limit on the size of the request.
	Streamed bool
	// Quiet keeps a success out of the usual log, for a route that is called every few seconds.
	Quiet  bool
	Handle func(*Call) error
}

// Need is what a route asks of its caller. The zero value lets nobody in.
type Need int

// The needs. Read, Write and Manage are of the route's database.
const (
	Nothing Need = iota + 1
	// Known is any key or certificate that the node knows.
	Known
	Read
	Write
	Manage
	// ManageNode is an admin of all databases.
	ManageNode
)

// Node is what all calls to one server share.
type Node struct {
	Tag string
	// Version is Corvid's own.
	Version string
	// URL is told to those who come through the data folder's socket.
	URL string
	// Stopping ends when the server begins to stop. Calls that have no end of their own watch it.
	Stopping context.Context
	// Go runs work that outlasts its call. The server cancels it when it stops, and waits for it.
	Go func(work func(context.Context))
}

// Call is one request that was let in. An error from its handler is sent in RavenDB's shape, or
// breaks the connection if the reply has begun, so that half a reply never passes for a whole one.
type Call struct {
	http.ResponseWriter
	// Request's body is already decompressed and limited.
	Request *http.Request
	Node    *Node
	Caller  access.Grant
	// Backend lists only the caller's databases, and keeps backups within their folder.
	Backend api.Backend
	// DB is the route's database, if it has one.
	DB api.Database
	// Dispatch answers a request that came inside this one, for the same caller and with the same checks.
	Dispatch func(http.ResponseWriter, *http.Request)
	// Failed puts in the log an error that the handler sends in its own way.
	Failed func(error)
	// Cancel ends the call's context, and with it any wait for more of the body.
	Cancel context.CancelFunc
}

// Context ends when the caller leaves or loses its rights, or the server gives up waiting to stop.
func (c *Call) Context() context.Context { return c.Request.Context() }

// Unwrap serves [http.ResponseController] and WebSockets.
func (c *Call) Unwrap() http.ResponseWriter { return c.ResponseWriter }

// Flush sends what has been written.
func (c *Call) Flush() error { return http.NewResponseController(c.ResponseWriter).Flush() }

// BaseURL is the address that the caller used, which may be a tunnel's.
func (c *Call) BaseURL() string {
	if c.Request.TLS != nil || c.Request.Header.Get("X-Forwarded-Proto") == "https" {
		return "https://" + c.Request.Host
	}
	return "http://" + c.Request.Host
}
