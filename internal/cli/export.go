package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/termtext"
)

func (a *app) exportCommand() *cobra.Command {
	var req api.ExportRequest
	var text, format string
	command := &cobra.Command{
		Use:   "export FILE|-",
		Short: "Export the database, collections or a query's rows",
		Long: `Export the database, collections or a query's rows, as of one moment.
The extension chooses the format: .ravendbdump, .json, .jsonl or .csv. A further .gz or .zst compresses the last three.
Only a dump carries attachments and history, and only a dump of the whole database indexes, transformers and identities.`,
	}
	flags := command.Flags()
	flags.StringArrayVar(&req.Collections, "collection", nil, "export only the collection `NAME`; can be repeated")
	flags.StringVar(&text, "query", "", "export the rows of the query `TEXT`; - reads it from stdin")
	// It hides the global flag, which has other choices.
	flags.StringVar(&format, "format", "", "the `FORMAT`: ravendbdump, json, jsonl or csv (default: by the extension, and jsonl for -)")
	cobra.CheckErr(command.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(exportFormats, cobra.ShellCompDirectiveNoFileComp)))
	query := addQueryFlags(command)
	cobra.CheckErr(flags.MarkHidden("explain"))
	transformer := flags.String("transformer", "", "pass the query's rows through the transformer `NAME`")
	command.MarkFlagsMutuallyExclusive("collection", "query")
	command.Args = cobra.MatchAll(arguments(1, 1), query.check, func(*cobra.Command, []string) error {
		switch {
		case query.explain:
			return usageError("--explain exports nothing: use it with corvid query")
		case !flags.Changed("query") && (query.given() || *transformer != ""):
			return usageError("the flags of a query need --query TEXT")
		}
		return nil
	})
	command.RunE = a.action(func(ctx context.Context, args []string) error {
		file, err := newExportFile(args[0], format)
		if err != nil {
			return err
		}
		if !flags.Changed("query") {
			return a.withDatabase(ctx, func(db api.Database) error { return a.export(ctx, db, file, req) })
		}
		return a.withQuery(ctx, text, query, func(db api.Database, selection api.QueryRequest) error {
			selection.Transformer, req.Query = *transformer, &selection
			return a.export(ctx, db, file, req)
		})
	})
	return reading(command)
}

func (a *app) export(ctx context.Context, db api.Database, file exportFile, req api.ExportRequest) error {
	bar := a.newProgressBar("to " + file.name())
	if req.Format = file.format; file.path != standardStream || !a.outTerminal {
		req.Progress = bar.update
	}
	var report api.ExportReport
	err := file.write(a.console, func(w io.Writer) (err error) {
		report, err = db.Export(ctx, w, req)
		return err
	})
	bar.clear()
	if err != nil {
		return err
	}
	a.warn(report.Warnings)
	if report.Stale {
		a.note("warning: the index is stale, so the export may lack recent writes; --wait waits for them")
	}
	// It only serves a warning, so a failure lists none.
	if open, _ := db.Conflicts(ctx, api.ConflictsRequest{Limit: 1}); len(open) > 0 {
		a.note("warning: the database has conflicts; an export shows one version of such a document, and a backup keeps all")
	}
	a.note(a.describeExport(file, req, report))
	return nil
}

func (a *app) describeExport(file exportFile, req api.ExportRequest, r api.ExportReport) string {
	noun := "document"
	if req.Query != nil && req.Format != api.ExportDump {
		noun = "row"
	}
	parts := []string{termtext.Plural(r.Documents, noun)}
	nouns := []string{"attachment", "revision", "identity", "index", "transformer"}
	for i, count := range []int{r.Attachments, r.Revisions, r.Identities, r.Indexes, r.Transformers} {
		if count > 0 {
			parts = append(parts, termtext.Plural(count, nouns[i]))
		}
	}
	text := newSheet(a.width, file.name()+": "+string(file.format))
	text.add("Exported", parts...)
	return text.String()
}
