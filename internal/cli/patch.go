package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"corvid/api"
)

type patchFlags struct {
	query           *queryFlags
	id, script, ops string
	resume          uint64
	expect          expectationFlag
	bulkFlags
}

// bulkFlags are shared by the commands that change every match of a query.
type bulkFlags struct{ dryRun, allowStale, skipFailures, yes bool }

func (f *bulkFlags) addTo(command *cobra.Command) {
	command.Flags().BoolVar(&f.dryRun, "dry-run", false, "only show what would change")
	command.Flags().BoolVar(&f.allowStale, "allow-stale", false, "go by what a stale index has, which may miss documents")
	addYes(command, &f.yes)
}

func (a *app) patchCommand() *cobra.Command {
	var f patchFlags
	command := &cobra.Command{
		Use:   "patch [QUERY]",
		Short: "Change every match of a query, by a script or by commands",
		Long: `Change every match of a LINQ, RQL or Lucene query, or with --id one document, as one operation that undo takes back.
A RavenDB server has no undo.
A script or commands may be given as @FILE, or as @- for stdin.`,
	}
	flags := command.Flags()
	flags.StringVar(&f.script, "script", "", "`JAVASCRIPT` whose this is the document")
	flags.StringVar(&f.ops, "ops", "", "RavenDB 3 patch commands or a JSON Patch, as `JSON`")
	flags.StringVar(&f.id, "id", "", "patch the document with this `ID`")
	flags.Uint64Var(&f.resume, "resume", 0, "go on with this unfinished `OPERATION`")
	flags.BoolVar(&f.skipFailures, "skip-failures", false, "pass over the documents on which the patch fails")
	f.query = addQueryFlags(command)
	f.addTo(command)
	addIfMatch(command, &f.expect)
	for _, other := range []string{"script", "ops", "id", "dry-run", "param"} {
		command.MarkFlagsMutuallyExclusive("resume", other)
	}
	command.Args = func(_ *cobra.Command, args []string) error {
		if err := arguments(0, 1)(command, args); err != nil {
			return err
		}
		if (len(args) == 1) == (f.id != "" || f.resume != 0) {
			return usageError("give one of a query, --id and --resume")
		}
		return f.query.check(command, args)
	}
	command.RunE = a.action(func(ctx context.Context, args []string) error { return a.patch(ctx, strings.Join(args, ""), f) })
	return command
}

func (a *app) patch(ctx context.Context, query string, f patchFlags) (err error) {
	req := api.PatchRequest{ID: f.id, Expect: f.expect.Expectation}
	if req.Script, err = a.readSource(ctx, f.script); err != nil {
		return err
	}
	if req.Commands, err = a.readSource(ctx, f.ops); err != nil {
		return err
	}
	return a.withQuery(ctx, query, f.query, func(db api.Database, selection api.QueryRequest) error {
		switch req.Query = selection; {
		case selection.Explain:
			return a.explain(ctx, db, selection)
		case f.resume != 0:
			return a.runBulk(patching, func(progress api.ProgressFunc) (api.PatchResult, error) {
				return db.ResumePatch(ctx, api.ResumeRequest{Operation: api.OperationID(f.resume), SkipFailures: f.skipFailures, Progress: progress})
			})
		}
		return withPatchExcerpt(a.previewAndRun(ctx, db, req, f.bulkFlags, patching), req)
	})
}
