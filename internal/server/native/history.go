package native

import (
	"corvid/api"
	"corvid/internal/rpc"
	"corvid/internal/server/route"
)

// historyRoutes are for earlier versions, and for the bulk changes that can be taken back.
func (t *table) historyRoutes() []route.Route {
	return []route.Route{
		serve(t, rpc.History, route.Read, plain(api.Database.History)),
		serve(t, rpc.GetVersion, route.Read, func(c call, args rpc.VersionArgs) (api.Document, error) {
			return c.DB.GetVersion(c.ctx, args.ID, args.Etag)
		}),
		serve(t, rpc.RestoreVersion, route.Write, func(c call, args rpc.VersionArgs) (api.WriteResult, error) {
			return c.DB.RestoreVersion(c.ctx, args.ID, args.Etag, args.Expect)
		}),
		serve(t, rpc.PurgeHistory, route.Manage, plain(api.Database.PurgeHistory)),
		serve(t, rpc.Retention, route.Read, noArgument(api.Database.Retention)),
		serve(t, rpc.SetRetention, route.Manage, noResult(api.Database.SetRetention)),
		serve(t, rpc.Revisions, route.Read, plain(api.Database.Revisions)),
		serve(t, rpc.GetRevisions, route.Read, plain(api.Database.GetRevisions)),
		serve(t, rpc.ListDeleted, route.Read, plain(api.Database.ListDeleted)),
		serve(t, rpc.RevisionRules, route.Read, noArgument(api.Database.RevisionRules)),
		serve(t, rpc.SetRevisionRules, route.Manage, noResult(api.Database.SetRevisionRules)),
		serve(t, rpc.Operations, route.Read, plain(api.Database.Operations)),
		serve(t, rpc.Undo, route.Write, undo(false)),
		serve(t, rpc.TryUndo, route.Read, undo(true)),
		serve(t, rpc.Patch, route.Write, patch(false)),
		serve(t, rpc.TryPatch, route.Read, patch(true)),
		serve(t, rpc.ResumePatch, route.Write, func(c call, req api.ResumeRequest) (api.PatchResult, error) {
			req.Progress = c.out.report
			return c.DB.ResumePatch(c.ctx, req)
		}),
		serve(t, rpc.Migrate, route.Write, migrate(false)),
		serve(t, rpc.TryMigrate, route.Read, migrate(true)),
	}
}

func undo(dry bool) handler[api.UndoRequest, api.UndoResult] {
	return func(c call, req api.UndoRequest) (api.UndoResult, error) {
		req.DryRun, req.Progress = dry || req.DryRun, c.out.report
		return c.DB.Undo(c.ctx, req)
	}
}

func patch(dry bool) handler[api.PatchRequest, api.PatchResult] {
	return func(c call, req api.PatchRequest) (api.PatchResult, error) {
		req.DryRun, req.Progress = dry || req.DryRun, c.out.report
		return c.DB.Patch(c.ctx, req)
	}
}

func migrate(dry bool) handler[api.MigrateRequest, []api.Migration] {
	return func(c call, req api.MigrateRequest) ([]api.Migration, error) {
		req.DryRun, req.Progress = dry || req.DryRun, c.out.report
		return c.DB.Migrate(c.ctx, req)
	}
}
