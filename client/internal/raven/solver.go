package raven

import (
	"context"
	"maps"
	"net/http"
	"strings"

	"corvid/api"
	"corvid/internal/wire"
)

// solver is the default one for a database that was never given any.
func (d *database) solver(ctx context.Context) (wire.ConflictSolver, error) {
	solver, err := ask[wire.ConflictSolver](ctx, d.server, get("/replication/conflicts/solver"))
	if isAbsent(err) {
		err = nil
	}
	return solver, err
}

func (d *database) Policies(ctx context.Context) ([]api.Policy, error) {
	solver, err := d.solver(ctx)
	if err != nil {
		return nil, err
	}
	return solver.Policies(), nil
}

func (d *database) SetPolicy(ctx context.Context, policy api.Policy) error {
	solver, err := d.solver(ctx)
	if err == nil {
		solver, err = withPolicy(solver, policy)
	}
	if err != nil {
		return err
	}
	return server{conn: d.conn}.do(ctx, write(http.MethodPost, "/admin/replication/conflicts/solver", solver, "name", d.name))
}

func withPolicy(old wire.ConflictSolver, policy api.Policy) (wire.ConflictSolver, error) {
	solver := wire.ConflictSolver{ResolveToLatest: new(old.TakesLatest()), ResolveByCollection: map[string]wire.ScriptResolver{}}
	maps.Copy(solver.ResolveByCollection, old.ResolveByCollection)
	maps.DeleteFunc(solver.ResolveByCollection, func(name string, _ wire.ScriptResolver) bool { return strings.EqualFold(name, policy.Collection) })
	plain := policy.Kind == api.PolicyManual || policy.Kind == api.PolicyLatest
	switch ofDatabase, scripted := policy.Collection == "", policy.Kind == api.PolicyScript; {
	case policy.Kind == api.PolicyMerge:
		return old, lacking(api.FeatureMerge)
	case !plain && !scripted && policy.Kind != "":
		return old, api.Errorf(api.ErrInvalid, "%q is not a policy: use manual, latest or script", policy.Kind)
	case scripted == (strings.TrimSpace(policy.Script) == ""):
		return old, api.Errorf(api.ErrInvalid, "the policy script needs a script, and no other takes one")
	case ofDatabase && scripted, !ofDatabase && plain:
		return old, api.Errorf(api.ErrUnavailable, "RavenDB has manual or latest for a whole database, and a script only for a collection")
	case scripted && policy.OrLatest != old.TakesLatest():
		return old, api.Errorf(api.ErrUnavailable, "on RavenDB, what a script declines goes by the database's policy, which is %s: ask for the same, or change that first", old.Policies()[0].Kind)
	case scripted:
		solver.ResolveByCollection[policy.Collection] = wire.ScriptResolver{Script: policy.Script}
	case ofDatabase:
		*solver.ResolveToLatest = policy.Kind == api.PolicyLatest
	}
	return solver, nil
}
