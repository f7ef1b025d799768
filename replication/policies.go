package replication

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/draft"
)

func (r *Replicator) Policies(ctx context.Context) ([]api.Policy, error) {
	policies, err := storedPolicies.read(ctx, r.db)
	if len(policies) == 0 || policies[0].Collection != "" {
		policies = slices.Insert(policies, 0, api.Policy{Kind: api.PolicyManual})
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for i := range policies {
		policies[i].LastError = r.scriptErrors[strings.ToLower(policies[i].Collection)]
	}
	return policies, err
}

func (r *Replicator) noteScript(collection, id string, err error) {
	if err != nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.scriptErrors[strings.ToLower(collection)] = fmt.Sprintf("document %q: %v", id, err)
	}
}

func (r *Replicator) SetPolicy(ctx context.Context, policy api.Policy) error {
	if err := r.checkPolicy(policy); err != nil {
		return err
	}
	key := strings.ToLower(policy.Collection)
	policy.LastError = ""
	err := storedPolicies.update(ctx, r.db, func(policies *[]api.Policy) error {
		at, found := slices.BinarySearchFunc(*policies, key, func(p api.Policy, key string) int { return strings.Compare(strings.ToLower(p.Collection), key) })
		if found {
			*policies = slices.Delete(*policies, at, at+1)
		}
		if policy.Kind != "" {
			*policies = slices.Insert(*policies, at, policy)
		}
		return nil
	})
	if err != nil {
		return err
	}
	r.mu.Lock()
	delete(r.scriptErrors, key)
	r.mu.Unlock()
	return r.decideOpen(ctx)
}

func (r *Replicator) checkPolicy(policy api.Policy) error {
	switch {
	case !slices.Contains([]api.PolicyKind{"", api.PolicyManual, api.PolicyMerge, api.PolicyLatest, api.PolicyScript}, policy.Kind):
		return api.Errorf(api.ErrInvalid, "%q is not a policy: use manual, merge, latest or script", policy.Kind)
	case policy.Kind != api.PolicyScript && policy.Script != "":
		return api.Errorf(api.ErrInvalid, "only the policy script takes a script")
	case policy.Kind == api.PolicyScript && strings.TrimSpace(policy.Script) == "" && r.options.Resolve == nil:
		return api.Errorf(api.ErrInvalid, "the policy script needs a script")
	}
	if _, err := compileScript(policy.Script); err != nil {
		return err
	}
	return draft.CheckName("the collection name", policy.Collection)
}

// decideOpen gives the policies a turn at the conflicts that are open.
func (r *Replicator) decideOpen(ctx context.Context) error {
	for page := (api.ConflictsRequest{Limit: 256}); ; {
		conflicts, err := r.db.Conflicts(ctx, page)
		if err != nil || len(conflicts) == 0 {
			return err
		}
		err = r.db.UpdateReplicated(ctx, func(tx *engine.Tx) error {
			judge, err := r.newJudge(ctx, tx)
			for _, conflict := range conflicts {
				if open := tx.Standing(conflict.ID); err == nil && len(open.Sides) > 1 {
					if decided := judge.decide(open); len(decided.Sides) == 1 {
						tx.Settle(decided, engine.Writer{})
					}
				}
			}
			return err
		})
		if err != nil {
			return err
		}
		page.StartAfter = conflicts[len(conflicts)-1].ID
	}
}
