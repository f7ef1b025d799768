package replication

import (
	"bytes"
	"context"
	"slices"
	"strings"

	"corvid/api"
	"corvid/engine"
)

// judge applies the policies within one transaction.
type judge struct {
	r        *Replicator
	ctx      context.Context
	tx       *engine.Tx
	policies []api.Policy
}

func (r *Replicator) newJudge(ctx context.Context, tx *engine.Tx) (*judge, error) {
	policies, err := storedPolicies.in(tx.Snapshot())
	// A script that was cut short by its caller's leaving would pass for one that declined.
	return &judge{r: r, ctx: context.WithoutCancel(ctx), tx: tx, policies: policies}, err
}

func (j *judge) policyOf(collection string) (policy api.Policy) {
	for _, candidate := range j.policies {
		if strings.EqualFold(candidate.Collection, collection) {
			return candidate
		} else if candidate.Collection == "" {
			policy = candidate
		}
	}
	return policy
}

// decide returns an open conflict as its policy leaves it. The result rests on the sides alone, and adds no
// write of this node's to their vectors, so two nodes that decide alike make one and the same version.
func (j *judge) decide(open engine.Standing) engine.Standing {
	slices.SortFunc(open.Sides, engine.CompareAge)
	last := open.Sides[len(open.Sides)-1]
	chosen, how := j.choose(j.policyOf(last.Collection), open)
	if how == 0 {
		return open
	}
	chosen.Vector, chosen.Modified, chosen.Settled = nil, last.Modified, how
	for _, side := range open.Sides {
		chosen.Vector = chosen.Vector.Join(side.Vector)
	}
	return engine.Standing{Sides: []engine.Version{chosen}, Contenders: open.Sides, Ancestor: open.Ancestor}
}

func (j *judge) choose(policy api.Policy, open engine.Standing) (engine.Version, engine.Settlement) {
	switch policy.Kind {
	case api.PolicyMerge:
		if merged, err := contentOf(conflictOf(open), api.Resolution{Merge: true}); err == nil {
			return merged, engine.ByMerge
		}
	case api.PolicyScript:
		chosen, resolved, err := j.ask(policy, conflictOf(open))
		if j.r.noteScript(policy.Collection, open.Sides[0].ID, err); resolved && err == nil {
			return chosen, engine.ByScript
		}
	default:
	}
	if policy.Kind == api.PolicyLatest || policy.Kind == api.PolicyScript && policy.OrLatest {
		return open.Sides[len(open.Sides)-1], engine.ByLatest
	}
	return engine.Version{}, 0
}

func (j *judge) ask(policy api.Policy, conflict api.Conflict) (chosen engine.Version, resolved bool, err error) {
	var resolution api.Resolution
	if j.r.options.Resolve != nil {
		resolution, resolved = j.r.options.Resolve(j.r.options.Name, conflict)
	} else {
		resolution, resolved, err = runScript(j.ctx, policy.Script, conflict)
	}
	if resolved && err == nil {
		chosen, err = contentOf(conflict, resolution)
	}
	return chosen, resolved, err
}

// conflictOf copies out of the transaction, since a program's function may keep what it is given.
func conflictOf(open engine.Standing) api.Conflict {
	document := func(v engine.Version) api.Document {
		doc := v.Document()
		doc.Body, doc.Metadata, doc.ChangeVector = bytes.Clone(doc.Body), bytes.Clone(doc.Metadata), v.Vector.Spell()
		return doc
	}
	conflict := api.Conflict{ID: open.Sides[0].ID}
	for _, side := range slices.SortedFunc(slices.Values(open.Sides), engine.CompareSides) {
		conflict.Versions = append(conflict.Versions, api.ConflictVersion{Document: document(side), Node: side.Vector.Author().Tag})
	}
	if open.Ancestor != nil {
		conflict.Ancestor = new(document(*open.Ancestor))
	}
	return conflict
}
