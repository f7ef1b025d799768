package raven

import (
	"errors"
	"net/http"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/sample"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

func databaseRoutes() []route.Route {
	return []route.Route{
		{Method: http.MethodGet, Path: "/databases", Need: route.Known, Handle: listDatabases},
		{Method: http.MethodGet, Path: "/admin/databases", Need: route.ManageNode, Handle: serveDatabaseRecord},
		{Method: http.MethodPut, Path: "/admin/databases", Need: route.ManageNode, Handle: createDatabase},
		{Method: http.MethodDelete, Path: "/admin/databases", Need: route.ManageNode, Handle: deleteDatabases},
		{Method: http.MethodPost, Path: "~/studio/sample-data", Need: route.Manage, Handle: loadSample},
	}
}

func listDatabases(c *route.Call) error {
	p := paramsOf(c)
	only, namesOnly := p.text("name"), p.flag("namesOnly")
	names, err := c.Backend.Databases(c.Context())
	start, size := p.number("start", 0), p.number("pageSize", len(names))
	if err = errors.Join(p.err, err); err != nil {
		return err
	}
	if only != "" {
		if names = slices.DeleteFunc(names, func(name string) bool { return !strings.EqualFold(name, only) }); len(names) == 0 {
			return replyEmpty(c, http.StatusNotFound)
		}
	}
	names = names[min(start, len(names)):]
	names = append([]string{}, names[:min(size, len(names))]...)
	if namesOnly {
		return route.Reply(c, http.StatusOK, wire.DatabaseNames{Databases: names})
	}
	list := wire.DatabaseList{Databases: []wire.DatabaseInfo{}}
	for _, name := range names {
		list.Databases = append(list.Databases, describeDatabase(c, name))
	}
	if only != "" && len(names) > 0 {
		return route.Reply(c, http.StatusOK, list.Databases[0])
	}
	return route.Reply(c, http.StatusOK, list)
}

func describeDatabase(c *route.Call, name string) wire.DatabaseInfo {
	var stats api.Stats
	db, err := c.Backend.Database(c.Context(), name)
	if err == nil {
		stats, err = db.Stats(c.Context())
	}
	if err != nil {
		return wire.DatabaseInfo{Name: name, LoadError: err.Error()}
	}
	info := wire.DatabaseInfo{Name: name, TotalSize: storageSize(stats.SizeBytes), DocumentsCount: stats.Documents, IndexesCount: len(stats.Indexes)}
	for _, index := range stats.Indexes {
		info.IndexingErrors += index.Errors
	}
	return info
}

func deleteDatabases(c *route.Call) error {
	asked, err := route.Decode[wire.DeleteDatabases](c)
	switch {
	case err != nil:
		return err
	case len(asked.DatabaseNames) == 0:
		return api.Errorf(api.ErrInvalid, "DatabaseNames names no database")
	case !asked.HardDelete:
		// RavenDB would keep the files, and the caller may count on getting them back.
		return wire.Unsupported("removing a database and keeping its files: set HardDelete")
	case len(asked.FromNodes) > 0 && !slices.Equal(asked.FromNodes, []string{c.Node.Tag}):
		return api.Errorf(api.ErrInvalid, "FromNodes has %q, and the only node is %s", asked.FromNodes, c.Node.Tag)
	}
	for _, name := range asked.DatabaseNames {
		if err := c.Backend.DeleteDatabase(c.Context(), name); err != nil && !errors.Is(err, api.ErrNotFound) {
			return err
		}
	}
	return route.Reply(c, http.StatusOK, wire.DatabasesDeleted{RaftCommandIndex: raftIndex, PendingDeletes: []string{}})
}

func loadSample(c *route.Call) error {
	if _, err := sample.Load(c.Context(), c.DB); err != nil {
		return err
	}
	return replyEmpty(c, http.StatusNoContent)
}
