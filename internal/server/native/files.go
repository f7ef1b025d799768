package native

import (
	"corvid/api"
	"corvid/internal/rpc"
	"corvid/internal/server/route"
)

func (t *table) fileRoutes() []route.Route {
	return []route.Route{
		// A dump may define indexes.
		serveUpload(t, rpc.Import, route.Manage, importFile),
		serveUpload(t, rpc.TryImport, route.Read, func(c call, req api.ImportRequest) (api.ImportReport, error) {
			req.Preview = max(req.Preview, 1)
			return importFile(c, req)
		}),
		serve(t, rpc.Export, route.Read, func(c call, req api.ExportRequest) (api.ExportReport, error) {
			req.Progress = c.out.report
			return c.DB.Export(c.ctx, c.out, req)
		}),
		serve(t, rpc.Backup, route.Manage, func(c call, req api.BackupRequest) (api.Backup, error) {
			req.Progress = c.out.report
			return c.DB.Backup(c.ctx, req)
		}),
		serve(t, rpc.Schedules, route.Read, noArgument(api.Database.Schedules)),
		serve(t, rpc.PutSchedule, route.Manage, noResult(api.Database.PutSchedule)),
		serve(t, rpc.DeleteSchedule, route.Manage, noResult(api.Database.DeleteSchedule)),
	}
}

func importFile(c call, req api.ImportRequest) (api.ImportReport, error) {
	req.Progress = c.out.report
	return c.DB.Import(c.ctx, c.content, req)
}
