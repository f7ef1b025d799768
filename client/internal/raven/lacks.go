package raven

import (
	"context"

	"corvid/api"
)

var lacks = map[api.Feature]string{
	api.FeatureUndo:         "RavenDB cannot undo or resume an operation",
	api.FeatureRetention:    "RavenDB keeps history only as revisions, which its own studio configures and purges",
	api.FeatureMigrations:   "RavenDB keeps no record of migrations, so it cannot apply one exactly once",
	api.FeatureTransformers: "RavenDB has had no transformers since version 4: use select in the query",
	api.FeatureIndexTest:    "RavenDB's client routes cannot try an index without saving it",
	api.FeatureTextFilter:   `RavenDB cannot look for text in every field: filter by a condition, such as Name.StartsWith("a")`,
	api.FeatureBackups:      "RavenDB has backups of its own, in its own studio; an export to a .ravendbdump works from here",
	api.FeatureReplication:  "RavenDB replicates by a protocol of its own, which its own studio sets up",
	api.FeatureReviews:      "RavenDB keeps no list of the conflicts that it settled: their versions are among the document's revisions",
	api.FeatureMerge:        "RavenDB does not keep the version that a conflict's sides came from, which a merge needs",
	api.FeatureLog:          "RavenDB shows its log in its own studio",
	api.FeatureCheck:        "RavenDB's client routes cannot check its storage",
	api.FeatureChangeLog:    "RavenDB does not list deletes by etag",
	api.FeatureFullLINQ:     "RavenDB runs only the LINQ that RQL can express",
	api.FeatureExactPatches: "RavenDB previews a patch on a sample, does not check a match again when it writes, and computes with JavaScript's numbers",
}

func lacking(feature api.Feature) error { return api.BackendInfo{Lacks: lacks}.Has(feature) }

func (*backend) Backups(context.Context, string) ([]api.Backup, error) {
	return nil, lacking(api.FeatureBackups)
}

func (*backend) VerifyBackups(context.Context, api.VerifyRequest) ([]api.Backup, error) {
	return nil, lacking(api.FeatureBackups)
}

func (*backend) Restore(context.Context, api.RestoreRequest) (api.RestoreResult, error) {
	return api.RestoreResult{}, lacking(api.FeatureBackups)
}

func (*backend) Log(context.Context, uint64) ([]api.LogLine, error) {
	return nil, lacking(api.FeatureLog)
}

func (*database) Check(context.Context, api.CheckRequest) (api.CheckReport, error) {
	return api.CheckReport{}, lacking(api.FeatureCheck)
}

func (*database) Backup(context.Context, api.BackupRequest) (api.Backup, error) {
	return api.Backup{}, lacking(api.FeatureBackups)
}

func (*database) Schedules(context.Context) ([]api.ScheduleState, error) {
	return nil, lacking(api.FeatureBackups)
}

func (*database) PutSchedule(context.Context, api.Schedule) error { return lacking(api.FeatureBackups) }

func (*database) DeleteSchedule(context.Context, string) error { return lacking(api.FeatureBackups) }

func (*database) Operations(context.Context, int) ([]api.Operation, error) {
	return nil, lacking(api.FeatureUndo)
}

func (*database) Undo(context.Context, api.UndoRequest) (api.UndoResult, error) {
	return api.UndoResult{}, lacking(api.FeatureUndo)
}

func (*database) ResumePatch(context.Context, api.ResumeRequest) (api.PatchResult, error) {
	return api.PatchResult{}, lacking(api.FeatureUndo)
}

func (*database) PurgeHistory(context.Context, string) (int, error) {
	return 0, lacking(api.FeatureRetention)
}

func (*database) Retention(context.Context) (api.Retention, error) {
	return api.Retention{}, lacking(api.FeatureRetention)
}

func (*database) SetRetention(context.Context, api.Retention) error {
	return lacking(api.FeatureRetention)
}

func (*database) Migrate(context.Context, api.MigrateRequest) ([]api.Migration, error) {
	return nil, lacking(api.FeatureMigrations)
}

func (*database) Transformers(context.Context) ([]api.Transformer, error) {
	return nil, lacking(api.FeatureTransformers)
}

func (*database) PutTransformer(context.Context, api.Transformer) error {
	return lacking(api.FeatureTransformers)
}

func (*database) DeleteTransformer(context.Context, string) error {
	return lacking(api.FeatureTransformers)
}

func (*database) Transform(context.Context, api.TransformRequest, func(api.Row) error) error {
	return lacking(api.FeatureTransformers)
}

func (*database) TestIndex(context.Context, api.IndexTestRequest) (api.IndexTest, error) {
	return api.IndexTest{}, lacking(api.FeatureIndexTest)
}

func (*database) ListSince(context.Context, api.SinceRequest) ([]api.Document, error) {
	return nil, lacking(api.FeatureChangeLog)
}
