package native

import (
	"context"

	"corvid/api"
	"corvid/internal/rpc"
	"corvid/internal/server/route"
)

func (t *table) nodeRoutes() []route.Route {
	return []route.Route{
		serve(t, rpc.Hello, route.Known, func(c call, _ rpc.None) (rpc.Greeting, error) {
			return rpc.Greeting{
				URL: c.Node.URL, Version: c.Node.Version, NodeTag: c.Node.Tag, Capabilities: []string{rpc.BackendCapability}, ReadOnly: c.Backend.Info().ReadOnly,
			}, nil
		}),
		serve(t, rpc.Cancel, route.Known, t.cancel),
		serve(t, rpc.Databases, route.Known, func(c call, _ rpc.None) ([]string, error) { return c.Backend.Databases(c.ctx) }),
		serve(t, rpc.CreateDatabase, route.ManageNode, func(c call, name string) (rpc.None, error) {
			return none(c.Backend.CreateDatabase(c.ctx, name))
		}),
		serve(t, rpc.DeleteDatabase, route.ManageNode, func(c call, name string) (rpc.None, error) {
			return none(c.Backend.DeleteDatabase(c.ctx, name))
		}),
		t.logRoute(),
		// A folder may hold the backups of any database.
		serve(t, rpc.Backups, route.ManageNode, func(c call, dir string) ([]api.Backup, error) { return c.Backend.Backups(c.ctx, dir) }),
		serve(t, rpc.VerifyBackups, route.ManageNode, func(c call, req api.VerifyRequest) ([]api.Backup, error) {
			req.Progress = c.out.report
			return c.Backend.VerifyBackups(c.ctx, req)
		}),
		serve(t, rpc.Restore, route.ManageNode, func(c call, req api.RestoreRequest) (api.RestoreResult, error) {
			req.Progress = c.out.report
			return c.Backend.Restore(c.ctx, req)
		}),
	}
}

// logRoute is for the node's admins, since the log tells of every database.
func (t *table) logRoute() route.Route {
	return quiet(serve(t, rpc.Log, route.ManageNode, func(c call, after uint64) ([]api.LogLine, error) {
		ctx, cancel := context.WithCancel(c.ctx)
		defer cancel()
		defer context.AfterFunc(c.Node.Stopping, cancel)()
		lines, err := c.Backend.Log(ctx, after)
		if c.Node.Stopping.Err() != nil {
			err = api.Errorf(api.ErrUnreachable, "the server is stopping")
		}
		return lines, err
	}))
}
