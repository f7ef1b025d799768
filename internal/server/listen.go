package server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strings"

	"corvid/api"
)

// Address says where to listen.
type Address struct {
	// HostPort without a host means every interface, and port 0 any free port.
	HostPort string
	// Certificate turns TLS on.
	Certificate *tls.Certificate
	// Insecure allows an open node on an address that other machines can reach.
	Insecure bool
}

func (s *Server) newHTTPServer() *http.Server {
	server := &http.Server{
		Handler: s, ReadHeaderTimeout: headerTimeout, IdleTimeout: idleTimeout,
		ErrorLog:    slog.NewLogLogger(s.options.Log.Handler(), slog.LevelWarn),
		BaseContext: s.contextOf,
		Protocols:   &http.Protocols{},
	}
	// The .NET client starts with HTTP/2, also without TLS.
	server.Protocols.SetHTTP1(true)
	server.Protocols.SetHTTP2(true)
	server.Protocols.SetUnencryptedHTTP2(true)
	return server
}

type ownerListener struct{ net.Listener }

func (s *Server) contextOf(listener net.Listener) context.Context {
	if _, owner := listener.(ownerListener); owner {
		return context.WithValue(s.alive, ownerKey{}, true)
	}
	return s.alive
}

// Listen starts to serve on an address, and returns its URL.
func (s *Server) Listen(address Address) (url string, err error) {
	resolved, err := net.ResolveTCPAddr("tcp", address.HostPort)
	if err != nil || address.HostPort == "" {
		return "", api.Errorf(api.ErrInvalid, "cannot listen on %q: write HOST:PORT, such as 127.0.0.1:8080", address.HostPort)
	}
	if reachable := !resolved.IP.IsLoopback(); reachable && s.options.Gate.Open() {
		if !address.Insecure {
			return "", api.Errorf(api.ErrInvalid, "other machines could reach %s, and nobody would be asked who they are: "+
				"add a key with 'corvid access add-key', or pass --insecure", address.HostPort)
		}
		s.options.Log.Warn("anyone who can reach this address can read and change everything", "address", address.HostPort)
	} else if reachable && address.Certificate == nil {
		s.options.Log.Warn("without TLS, keys and data cross the network in the clear", "address", address.HostPort)
	}
	var listener net.Listener
	if listener, err = net.ListenTCP("tcp", resolved); err != nil {
		return "", fmt.Errorf("cannot listen on %s: %w", address.HostPort, errors.Unwrap(err))
	}
	scheme := "http://"
	if address.Certificate != nil {
		// Any certificate passes here and is judged by the gate, so that its holder gets a reason.
		scheme, listener = "https://", tls.NewListener(listener, &tls.Config{
			Certificates: []tls.Certificate{*address.Certificate}, ClientAuth: tls.RequestClientCert,
			MinVersion: tls.VersionTLS12, NextProtos: []string{"h2", "http/1.1"},
		})
	}
	s.serve(listener)
	return scheme + shownAddress(address.HostPort, listener.Addr().String()), nil
}

// shownAddress keeps the host as it was written, which is the name on a certificate, with the real port.
func shownAddress(asked, bound string) string {
	if colon := strings.LastIndexByte(asked, ':'); colon > 0 {
		return asked[:colon] + bound[strings.LastIndexByte(bound, ':'):]
	}
	return bound
}

// ServeOwner starts to serve on a listener that only the data's owner can reach, and asks its callers for nothing.
func (s *Server) ServeOwner(listener net.Listener) { s.serve(ownerListener{listener}) }

func (s *Server) serve(listener net.Listener) {
	s.running.Go(func() {
		if err := s.http.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			s.options.Log.Error("stopped listening", "address", listener.Addr().String(), "error", err)
		}
	})
}
