package wire

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"corvid/api"
)

// ConflictRow is a document in the list of conflicts.
type ConflictRow struct {
	ID           string `json:"Id"`
	LastModified string
	// These two came with RavenDB 6. The next page starts later by the sum of a page's ScannedResults.
	ConflictsPerDocument, ScannedResults int
}

// DocumentConflicts is the versions of one document. It has none unless they are in conflict.
type DocumentConflicts struct {
	ID          string `json:"Id"`
	LargestEtag api.Etag
	Results     []ConflictVersion
}

// ConflictVersion has a null Doc for a delete.
type ConflictVersion struct {
	ChangeVector api.ChangeVector
	Doc          json.RawMessage
	LastModified string
}

// LargestEtag is that of the version that arrived last.
func LargestEtag(conflict api.Conflict) (largest api.Etag) {
	for _, version := range conflict.Versions {
		largest = max(largest, version.Etag)
	}
	return largest
}

// ConflictSolver says what becomes of a database's conflicts.
type ConflictSolver struct {
	// ResolveToLatest is true if it is left out.
	ResolveToLatest     *bool
	ResolveByCollection map[string]ScriptResolver
}

// ScriptResolver is that of one collection.
type ScriptResolver struct {
	Script           string
	LastModifiedTime string `json:",omitempty"`
}

// SolverSaved is the reply to a change of the solver. Key is the database.
type SolverSaved struct {
	Key              string
	RaftCommandIndex int64
	Solver           ConflictSolver
}

// TakesLatest says whether the newest version wins where no script decides.
func (s ConflictSolver) TakesLatest() bool { return s.ResolveToLatest == nil || *s.ResolveToLatest }

// Policies says the solver in Corvid's terms, in the order of [api.Resolver.Policies].
func (s ConflictSolver) Policies() []api.Policy {
	policies := []api.Policy{{Kind: api.PolicyManual}}
	if s.TakesLatest() {
		policies[0].Kind = api.PolicyLatest
	}
	byName := func(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) }
	for _, name := range slices.SortedFunc(maps.Keys(s.ResolveByCollection), byName) {
		policies = append(policies, api.Policy{Collection: name, Kind: api.PolicyScript, Script: s.ResolveByCollection[name].Script, OrLatest: s.TakesLatest()})
	}
	return policies
}

// SolverOf leaves out the policies that RavenDB has no word for.
func SolverOf(policies []api.Policy) ConflictSolver {
	solver := ConflictSolver{ResolveToLatest: new(false), ResolveByCollection: map[string]ScriptResolver{}}
	for _, policy := range policies {
		if policy.Collection == "" {
			*solver.ResolveToLatest = policy.Kind == api.PolicyLatest || policy.Kind == api.PolicyScript && policy.OrLatest
		} else if policy.Script != "" {
			solver.ResolveByCollection[policy.Collection] = ScriptResolver{Script: policy.Script}
		}
	}
	return solver
}
