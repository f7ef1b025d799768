package raven

import (
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// A connection string is an [api.Address].

func connectionStringRoutes() []route.Route {
	const path = "~/admin/connection-strings"
	return []route.Route{
		{Method: http.MethodGet, Path: path, Need: route.Manage, Handle: listConnectionStrings},
		{Method: http.MethodPut, Path: path, Need: route.Manage, Handle: putConnectionString},
		{Method: http.MethodDelete, Path: path, Need: route.Manage, Handle: deleteConnectionString},
	}
}

func connectionStringsOf(addresses []api.Address) map[string]wire.ConnectionString {
	shown := map[string]wire.ConnectionString{}
	for _, address := range addresses {
		shown[address.Name] = wire.ConnectionString{Type: wire.RavenConnection, Name: address.Name, Database: address.Database, URLs: address.URLs}
	}
	return shown
}

func checkConnectionType(kind string) error {
	if kind == "" {
		return api.Errorf(api.ErrInvalid, "a connection string needs the Type %s", wire.RavenConnection)
	} else if !strings.EqualFold(kind, wire.RavenConnection) {
		return wire.Unsupported("connection strings of type " + kind)
	}
	return nil
}

func listConnectionStrings(c *route.Call) error {
	addresses, err := c.DB.Addresses(c.Context())
	if err != nil {
		return err
	}
	p := paramsOf(c)
	if name := p.text("connectionStringName"); name != "" {
		kind, typed := p.given("type")
		addresses = slices.DeleteFunc(addresses, func(a api.Address) bool {
			return !strings.EqualFold(a.Name, name) || typed && !strings.EqualFold(kind, wire.RavenConnection)
		})
	}
	return route.Reply(c, http.StatusOK, wire.ConnectionStrings{RavenConnectionStrings: connectionStringsOf(addresses)})
}

func putConnectionString(c *route.Call) error {
	given, err := route.Decode[wire.ConnectionString](c)
	if err != nil {
		return err
	} else if err := checkConnectionType(given.Type); err != nil {
		return err
	} else if strings.TrimSpace(given.Name) == "" || strings.TrimSpace(given.Database) == "" || len(given.URLs) == 0 {
		return api.Errorf(api.ErrInvalid, "a connection string needs a Name, a Database and TopologyDiscoveryUrls")
	}
	for i, text := range given.URLs {
		// The error does not repeat the text, which may hold a password.
		if parsed, err := url.Parse(strings.TrimSpace(text)); err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Host == "" || parsed.User != nil {
			return api.Errorf(api.ErrInvalid, "URL %d of TopologyDiscoveryUrls must be http://HOST or https://HOST, without a user", i+1)
		}
	}
	if err := c.DB.SetAddress(c.Context(), api.Address{Name: given.Name, URLs: given.URLs, Database: given.Database}); err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, wire.Configured{RaftCommandIndex: raftIndex})
}

func deleteConnectionString(c *route.Call) error {
	p := paramsOf(c)
	name, kind := p.required("connectionString"), p.required("type")
	if p.err != nil {
		return p.err
	} else if err := checkConnectionType(kind); err != nil {
		return err
	} else if err := c.DB.SetAddress(c.Context(), api.Address{Name: name}); err != nil && !errors.Is(err, api.ErrNotFound) {
		return err
	}
	return route.Reply(c, http.StatusOK, wire.Configured{RaftCommandIndex: raftIndex})
}
