package native

import (
	"corvid/api"
	"corvid/internal/rpc"
	"corvid/internal/server/route"
)

func (t *table) queryRoutes() []route.Route {
	return []route.Route{
		serve(t, rpc.Query, route.Read, func(c call, req api.QueryRequest) (api.QueryResult, error) {
			return c.DB.Query(c.ctx, req, c.out.sendRow)
		}),
		serve(t, rpc.Complete, route.Read, func(c call, args rpc.CompleteArgs) (api.Completions, error) {
			return c.DB.Complete(c.ctx, args.Text, args.Offset)
		}),
		serve(t, rpc.SuggestIndex, route.Read, plain(api.Database.SuggestIndex)),
		serve(t, rpc.Transform, route.Read, func(c call, req api.TransformRequest) (rpc.None, error) {
			return none(c.DB.Transform(c.ctx, req, c.out.sendRow))
		}),
		serve(t, rpc.Transformers, route.Read, noArgument(api.Database.Transformers)),
		serve(t, rpc.PutTransformer, route.Manage, noResult(api.Database.PutTransformer)),
		serve(t, rpc.DeleteTransformer, route.Manage, noResult(api.Database.DeleteTransformer)),
		quiet(serve(t, rpc.Indexes, route.Read, noArgument(api.Database.Indexes))),
		serve(t, rpc.Index, route.Read, plain(api.Database.Index)),
		serve(t, rpc.PutIndex, route.Manage, noResult(api.Database.PutIndex)),
		serve(t, rpc.ControlIndex, route.Manage, func(c call, args rpc.ControlIndexArgs) (rpc.None, error) {
			return none(c.DB.ControlIndex(c.ctx, args.Name, args.Action))
		}),
		serve(t, rpc.WaitForIndex, route.Read, noResult(api.Database.WaitForIndex)),
		serve(t, rpc.IndexErrors, route.Read, plain(api.Database.IndexErrors)),
		serve(t, rpc.IndexTerms, route.Read, plain(api.Database.IndexTerms)),
		serve(t, rpc.TestIndex, route.Read, plain(api.Database.TestIndex)),
	}
}
