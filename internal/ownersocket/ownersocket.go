// Package ownersocket is how a second process finds the one that holds a data folder: a Unix socket
// in a folder that only the owner can enter.
package ownersocket

import (
	"context"
	"errors"
	"net"
	"os"
	"path/filepath"
)

const (
	runDir     = "run"
	socketName = "socket"
	// pointerName holds the socket's path when the data folder's is too long for one, or its file system has none.
	pointerName = "socket-path"
)

// Listen is for the process that holds the data folder's lock, so whatever it finds was left by a crash.
func Listen(dataDir string) (net.Listener, error) {
	dir := filepath.Join(dataDir, runDir)
	for _, name := range []string{socketName, pointerName} {
		_ = os.Remove(filepath.Join(dir, name))
	}
	// A folder's mode guards the socket from its first moment, on every system.
	if err := errors.Join(os.MkdirAll(dir, 0o700), os.Chmod(dir, 0o700)); err != nil {
		return nil, err
	}
	if inner, err := listenIn(dir); err == nil {
		return listener{inner, []string{dir}}, nil
	}
	elsewhere, err := os.MkdirTemp("", "corvid-")
	if err != nil {
		return nil, err
	}
	inner, err := listenIn(elsewhere)
	if err != nil {
		return nil, errors.Join(err, os.Remove(elsewhere))
	}
	pointer := filepath.Join(dir, pointerName)
	l := listener{inner, []string{pointer, dir, elsewhere}}
	if err := os.WriteFile(pointer, []byte(inner.Addr().String()), 0o600); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

func listenIn(dir string) (net.Listener, error) {
	path := filepath.Join(dir, socketName)
	inner, err := net.Listen("unix", path)
	if err != nil {
		return nil, err
	}
	if err := os.Chmod(path, 0o600); err != nil {
		return nil, errors.Join(err, inner.Close())
	}
	return inner, nil
}

type listener struct {
	net.Listener
	leftovers []string
}

func (l listener) Close() error {
	err := l.Listener.Close()
	for _, path := range l.leftovers {
		_ = os.Remove(path) // the next Listen clears what stays
	}
	return err
}

// Dialer connects to whichever process holds the data folder at the time.
func Dialer(dataDir string) func(context.Context) (net.Conn, error) {
	return func(ctx context.Context) (net.Conn, error) {
		path := filepath.Join(dataDir, runDir, socketName)
		if elsewhere, err := os.ReadFile(filepath.Join(dataDir, runDir, pointerName)); err == nil {
			path = string(elsewhere)
		}
		return new(net.Dialer).DialContext(ctx, "unix", path)
	}
}
