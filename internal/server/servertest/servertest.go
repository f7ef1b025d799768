// Package servertest runs a real server on loopback, for tests.
package servertest

import (
	"context"
	"testing"

	"corvid/internal/server"
	"corvid/node"
)

// Start serves until the test ends, and returns the URL. Without a backend it makes one in memory.
func Start(t testing.TB, options server.Options) string {
	t.Helper()
	url, _ := StartAt(t, options, server.Address{HostPort: "127.0.0.1:0"})
	return url
}

// StartAt also returns a function that stops the server early and at once, leaving its backend open.
func StartAt(t testing.TB, options server.Options, address server.Address) (url string, stop func()) {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	if options.Backend == nil {
		backend, err := node.OpenMemory()
		check(err)
		t.Cleanup(func() { check(backend.Close()) })
		options.Backend = backend
	}
	s := server.New(options)
	stop = func() {
		now, cancel := context.WithCancel(context.Background())
		cancel()
		check(s.Stop(now))
	}
	t.Cleanup(stop)
	url, err := s.Listen(address)
	check(err)
	return url, stop
}
