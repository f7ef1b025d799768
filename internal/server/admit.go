package server

import (
	"context"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/access"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// recheckEvery is how soon a call that goes on, such as a WebSocket, ends after its key is removed.
const recheckEvery = time.Second

// caller is who sent a request.
type caller struct {
	access.Grant
	// unknown says why there is no grant.
	unknown error
	// owner came through the data folder's socket.
	owner bool
}

type ownerKey struct{}

func (s *Server) identify(r *http.Request) caller {
	if r.Context().Value(ownerKey{}) != nil {
		return caller{Grant: access.Everything("owner"), owner: true}
	}
	grant, err := s.options.Gate.Identify(r)
	return caller{Grant: grant, unknown: err}
}

// admit is the one check of rights, for every route and every request inside another.
func (c caller) admit(need route.Need, database string) error {
	if need == route.Nothing {
		return nil
	} else if c.unknown != nil {
		return wire.Faultf(http.StatusForbidden, wire.InvalidAuth, "%v", c.unknown)
	}
	role, ofDatabase := map[route.Need]access.Role{route.Read: access.ReadOnly, route.Write: access.ReadWrite, route.Manage: access.Admin}[need]
	switch {
	case need == route.Known,
		need == route.ManageNode && c.Allows(access.Admin, access.AllDatabases),
		ofDatabase && database != "" && c.Allows(role, database):
		return nil
	case ofDatabase && c.Allows(access.ReadOnly, database):
		return api.Errorf(api.ErrDenied, "%q is %s in database %q, and this needs %s", c.Name, c.Role, database, role)
	case ofDatabase:
		return api.Errorf(api.ErrDenied, "%q may not use database %q", c.Name, database)
	}
	return api.Errorf(api.ErrDenied, "this needs an admin of all databases, which %q is not", c.Name)
}

// whileAdmitted returns a context that ends once the request would no longer be let in.
func (s *Server) whileAdmitted(r *http.Request, need route.Need, database string) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(r.Context())
	var recheck func()
	recheck = func() {
		if ctx.Err() != nil {
			return
		} else if s.identify(r).admit(need, database) != nil {
			cancel()
			return
		}
		time.AfterFunc(recheckEvery, recheck)
	}
	first := time.AfterFunc(recheckEvery, recheck)
	return ctx, func() {
		first.Stop()
		cancel()
	}
}

// refuseWebPages keeps out scripts in a browser, which could otherwise use an open node or the
// browser's client certificate. The check of Host stops a page whose own name was pointed at this machine.
func (s *Server) refuseWebPages(r *http.Request) error {
	if origin := r.Header.Get("Origin"); origin != "" {
		if page, err := url.Parse(origin); err != nil || !strings.EqualFold(page.Host, r.Host) {
			return api.Errorf(api.ErrDenied, "requests from web pages are refused")
		}
	}
	if site := r.Header.Get("Sec-Fetch-Site"); site == "cross-site" || site == "same-site" {
		return api.Errorf(api.ErrDenied, "requests from web pages are refused")
	}
	host := r.Host
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	host = strings.TrimSuffix(strings.Trim(host, "[]"), ".")
	if _, err := netip.ParseAddr(host); err == nil || strings.EqualFold(host, "localhost") || !s.options.Gate.Open() ||
		slices.ContainsFunc(s.options.Hosts, func(name string) bool { return strings.EqualFold(name, host) }) {
		return nil
	}
	return api.Errorf(api.ErrDenied, "this node does not answer to the name %q: start it with --allow-host, or add a key", host)
}
