package raven

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/script"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// serveSolver never answers 404, which would say that the latest version wins.
func serveSolver(c *route.Call) error {
	policies, err := c.DB.Policies(c.Context())
	if err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, wire.SolverOf(policies))
}

func putSolver(c *route.Call) error {
	solver, err := route.Decode[*wire.ConflictSolver](c)
	if err != nil {
		return err
	} else if solver == nil {
		return api.Errorf(api.ErrInvalid, "the request has no solver: send ResolveToLatest and ResolveByCollection")
	} else if err := applySolver(c.Context(), c.DB, *solver); err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, wire.SolverSaved{Key: c.DB.Name(), RaftCommandIndex: raftIndex, Solver: wire.SolverOf(solver.Policies())})
}

// applySolver replaces all policies. Each step settles open conflicts, so the scripts come before the
// database's policy, and that before the removals: no conflict meets a policy that is not meant for it.
func applySolver(ctx context.Context, db api.Resolver, solver wire.ConflictSolver) error {
	policies := solver.Policies()
	own, scripts := policies[0], policies[1:]
	if err := checkScripts(scripts); err != nil {
		return err
	}
	before, err := db.Policies(ctx)
	if err != nil {
		return err
	}
	steps := append(slices.Clone(scripts), own)
	for _, old := range before {
		if !slices.ContainsFunc(policies, func(p api.Policy) bool { return strings.EqualFold(p.Collection, old.Collection) }) {
			steps = append(steps, api.Policy{Collection: old.Collection})
		}
	}
	for _, step := range steps {
		if err := db.SetPolicy(ctx, step); err != nil {
			return err
		}
	}
	return nil
}

// checkScripts sees to it that a faulty one changes nothing. They are in the order of their collections.
func checkScripts(scripts []api.Policy) error {
	for i, policy := range scripts {
		switch name := policy.Collection; {
		case name == "":
			return api.Errorf(api.ErrInvalid, "a collection in ResolveByCollection has no name")
		case i > 0 && strings.EqualFold(name, scripts[i-1].Collection):
			return api.Errorf(api.ErrInvalid, "collection %q has two scripts, also as %q", name, scripts[i-1].Collection)
		case strings.TrimSpace(policy.Script) == "" || len(policy.Script) > api.MaxQueryBytes:
			return api.Errorf(api.ErrInvalid, "collection %q needs a Script, of at most 1 MiB", name)
		}
		if _, err := script.CompileResolver(policy.Script); err != nil {
			return api.Errorf(api.ErrInvalid, "the script of collection %q: %v", policy.Collection, err)
		} else if err := draft.CheckName("the collection name", policy.Collection); err != nil {
			return err
		}
	}
	return nil
}
