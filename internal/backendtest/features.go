package backendtest

import "corvid/api"

// refusals tries, for each feature, the calls that a backend without it must refuse.
var refusals = map[api.Feature]func(*fixture) []error{
	api.FeatureUndo: func(f *fixture) []error {
		ctx := f.Context()
		return []error{errorOf(f.db.Undo(ctx, api.UndoRequest{})), errorOf(f.db.Operations(ctx, 1)), errorOf(f.db.ResumePatch(ctx, api.ResumeRequest{Operation: 1}))}
	},
	api.FeatureRetention: func(f *fixture) []error {
		ctx := f.Context()
		return []error{errorOf(f.db.Retention(ctx)), f.db.SetRetention(ctx, api.Retention{Versions: 1}), errorOf(f.db.PurgeHistory(ctx, "a/1"))}
	},
	api.FeatureMigrations: func(f *fixture) []error {
		return []error{errorOf(f.migrate(api.MigrateRequest{Files: []api.MigrationFile{{Name: "1.rql", Text: "from A update { this.N++ }"}}}))}
	},
	api.FeatureTransformers: func(f *fixture) []error {
		ctx := f.Context()
		return []error{
			errorOf(f.db.Transformers(ctx)), f.db.PutTransformer(ctx, api.Transformer{Name: "T", Source: "results"}), f.db.DeleteTransformer(ctx, "T"),
			f.db.Transform(ctx, api.TransformRequest{Transformer: "T"}, ignore), errorOf(f.db.Query(ctx, api.QueryRequest{Text: "A", Transformer: "T"}, ignore)),
		}
	},
	api.FeatureIndexTest: func(f *fixture) []error { return []error{errorOf(f.db.TestIndex(f.Context(), api.IndexTestRequest{}))} },
	api.FeatureTextFilter: func(f *fixture) []error {
		return []error{errorOf(f.db.List(f.Context(), api.ListRequest{Filter: api.Filter{Contains: "a"}}))}
	},
	api.FeatureBackups: func(f *fixture) []error {
		ctx, dir := f.Context(), f.TempDir()
		return []error{
			errorOf(f.db.Backup(ctx, api.BackupRequest{Dir: dir})), errorOf(f.db.Schedules(ctx)), f.db.PutSchedule(ctx, api.Schedule{Dir: dir}), f.db.DeleteSchedule(ctx, dir),
			errorOf(f.backend.Backups(ctx, dir)), errorOf(f.backend.VerifyBackups(ctx, api.VerifyRequest{Dir: dir})), errorOf(f.backend.Restore(ctx, api.RestoreRequest{Dir: dir})),
		}
	},
	api.FeatureLog:       func(f *fixture) []error { return []error{errorOf(f.backend.Log(f.Context(), 0))} },
	api.FeatureCheck:     func(f *fixture) []error { return []error{errorOf(f.db.Check(f.Context(), api.CheckRequest{}))} },
	api.FeatureChangeLog: func(f *fixture) []error { return []error{errorOf(f.db.ListSince(f.Context(), api.SinceRequest{}))} },
	api.FeatureFullLINQ: func(f *fixture) []error {
		even := where("A.Where(a => a.N % 2 == 0)")
		return []error{errorOf(f.db.Query(f.Context(), even, ignore)), errorOf(f.db.Patch(f.Context(), api.PatchRequest{Query: even, Delete: true}))}
	},
	api.FeatureReplication: func(f *fixture) []error {
		ctx := f.Context()
		return []error{errorOf(f.db.AddPeer(ctx, api.AddPeerRequest{})), errorOf(f.db.Addresses(ctx)), errorOf(f.db.Senders(ctx)), f.db.WaitForPeers(ctx, "")}
	},
	api.FeatureReviews: func(f *fixture) []error {
		return []error{errorOf(f.db.Conflicts(f.Context(), api.ConflictsRequest{Review: true}))}
	},
	api.FeatureMerge: func(f *fixture) []error {
		return []error{f.db.SetPolicy(f.Context(), api.Policy{Kind: api.PolicyMerge})}
	},
	api.FeatureExactPatches: func(*fixture) []error { return nil },
}

func ignore(api.Row) error { return nil }

// has reports whether the backend has all of some features. It must refuse each one that it lacks.
func (f *fixture) has(features ...api.Feature) bool {
	f.Helper()
	all := true
	for _, feature := range features {
		if f.backend.Info().Has(feature) != nil {
			all = false
			for _, err := range refusals[feature](f) {
				f.fails(api.ErrUnavailable, err)
			}
		}
	}
	return all
}

// needing is for a scenario that is about a feature from start to end.
func needing(feature api.Feature, run func(*fixture)) func(*fixture) {
	return func(f *fixture) {
		if f.has(feature) {
			run(f)
		}
	}
}

func allNeeding(feature api.Feature, group []scenario) (guarded []scenario) {
	for _, s := range group {
		guarded = append(guarded, scenario{s.name, needing(feature, s.run)})
	}
	return guarded
}

// keepHistory turns on revisions where those are all the history there is.
func (f *fixture) keepHistory() {
	f.Helper()
	if !f.has(api.FeatureRetention) {
		f.ok(f.db.SetRevisionRules(f.Context(), []api.RevisionRule{{}}))
	}
}
