package wire

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"corvid/api"
)

// Revisions is a run of one document's revisions, those asked for by change vector, or the bin.
type Revisions struct {
	Results      []json.RawMessage
	TotalResults int
}

// RevisionsCount counts one document's.
type RevisionsCount struct{ RevisionsCount int }

// Configured is the reply to a change of settings.
type Configured struct{ RaftCommandIndex int64 }

// RevisionsConfiguration says which collections have revisions.
type RevisionsConfiguration struct {
	Default     *RevisionsPolicy
	Collections map[string]*RevisionsPolicy
}

// RevisionsPolicy is that of one collection. With no minimum, all revisions stay.
type RevisionsPolicy struct {
	Disabled                 bool
	MinimumRevisionsToKeep   *int
	MinimumRevisionAgeToKeep *string
	PurgeOnDelete            bool
}

// Rules says the configuration in Corvid's terms.
func (c RevisionsConfiguration) Rules() (rules []api.RevisionRule, err error) {
	policies, spelling := map[string]*RevisionsPolicy{"": c.Default}, map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(c.Collections)) {
		if other, taken := spelling[strings.ToLower(name)]; taken {
			return nil, fmt.Errorf("the revisions of collection %q are configured twice, also as %q", name, other)
		} else if name == "" {
			return nil, api.Errorf(api.ErrInvalid, "a collection in Collections has no name")
		}
		policies[name], spelling[strings.ToLower(name)] = c.Collections[name], name
	}
	for _, name := range slices.Sorted(maps.Keys(policies)) {
		policy := policies[name]
		if policy == nil {
			continue
		}
		rule := api.RevisionRule{Collection: name, Off: policy.Disabled, DropOnDelete: policy.PurgeOnDelete}
		if age := policy.MinimumRevisionAgeToKeep; age != nil {
			if rule.Age, err = ParseTimeSpan(*age); err != nil {
				return nil, api.Errorf(api.ErrInvalid, "MinimumRevisionAgeToKeep: %w", err)
			}
		}
		if count := policy.MinimumRevisionsToKeep; count != nil {
			rule.Count = *count
		}
		// A minimum of zero asks for none, where a rule without bounds would keep all.
		if rule.Count == 0 && rule.Age == 0 && (policy.MinimumRevisionsToKeep != nil || policy.MinimumRevisionAgeToKeep != nil) {
			rule.Off = true
		}
		rules = append(rules, rule)
	}
	return rules, nil
}

// RevisionsConfigurationOf is nil where there are no rules.
func RevisionsConfigurationOf(rules []api.RevisionRule) *RevisionsConfiguration {
	if len(rules) == 0 {
		return nil
	}
	c := &RevisionsConfiguration{Collections: map[string]*RevisionsPolicy{}}
	for _, rule := range rules {
		policy := &RevisionsPolicy{Disabled: rule.Off, PurgeOnDelete: rule.DropOnDelete}
		if rule.Count > 0 {
			policy.MinimumRevisionsToKeep = new(rule.Count)
		}
		if rule.Age > 0 {
			policy.MinimumRevisionAgeToKeep = new(TimeSpan(rule.Age))
		}
		if rule.Collection == "" {
			c.Default = policy
		} else {
			c.Collections[rule.Collection] = policy
		}
	}
	return c
}
