package server

import (
	"net/http"
	"strings"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

type routeKey struct{ method, path string }

type table map[routeKey]route.Route

func newTable(routes []route.Route) table {
	t := table{}
	for _, r := range routes {
		key := routeKey{r.Method, strings.ToLower(r.Path)}
		if _, taken := t[key]; taken {
			panic("two routes for " + r.Method + " " + r.Path)
		}
		t[key] = r
	}
	return t
}

// find returns a request's route, and the database that it is about, if any.
func (t table) find(r *http.Request) (found route.Route, database string, err error) {
	const prefix = "/databases/"
	path, database := strings.TrimSuffix(r.URL.Path, "/"), api.DefaultDatabase
	if found, ok := t[routeKey{r.Method, strings.ToLower(path)}]; ok && strings.HasPrefix(path, "/") {
		if found.NamedBy == "" {
			return found, "", nil
		} else if database = r.URL.Query().Get(found.NamedBy); database == "" {
			return found, "", api.Errorf(api.ErrInvalid, "the parameter %s must name a database", found.NamedBy)
		}
		return found, database, nil
	}
	if len(path) > len(prefix) && strings.EqualFold(path[:len(prefix)], prefix) {
		var rest string
		database, rest, _ = strings.Cut(path[len(prefix):], "/")
		path = "/" + rest
	}
	if found, ok := t[routeKey{r.Method, "~" + strings.ToLower(path)}]; ok && database != "" {
		return found, database, nil
	}
	return found, "", wire.Faultf(http.StatusBadRequest, wire.RouteNotFound, "Corvid has no route for %s %s", r.Method, r.URL.Path)
}
