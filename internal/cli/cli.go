// Package cli is Corvid's command line: a file for each command, and the one place that chooses
// a backend. docs/commands.md is its manual.
package cli

import (
	"context"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/cli/render"
	_ "corvid/internal/earlyinit" // spares every command a question to the terminal
)

// Main runs the command in os.Args and returns its exit code.
func Main() int {
	respectMemoryCap()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// A second ctrl+c ends the process at once.
	context.AfterFunc(ctx, stop)
	// A closed pipe becomes a write error, so that the database is closed in good order.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	return run(ctx, os.Args[1:], systemConsole())
}

// app is what the commands share: the console and the global flags.
type app struct {
	console

	source
	purpose
	database string
	// readOnly comes from the flag or the profile. Only the flag holds for the studio's other connections.
	readOnly, readOnlyFlag bool
	format                 render.Format

	// started tells a command's own errors from cobra's, which are all about usage.
	started bool
	// attached says that the open backend is another process's.
	attached bool
	// info describes the open backend.
	info api.BackendInfo
}

func run(ctx context.Context, args []string, c console) int {
	a := &app{console: c}
	root := a.rootCommand()
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	if err != nil && !a.started {
		err = api.Errorf(api.ErrInvalid, "%w\nRun '%s --help' for usage.", err, command.CommandPath())
	}
	return a.exit(a.withShowHint(err))
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "corvid",
		Short:         "A terminal studio with a RavenDB-style document database inside",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	a.addSourceFlags(root)
	root.PersistentFlags().Var(&a.format, "format", "table, jsonl, json or csv (default: table on a terminal, jsonl in a pipe)")
	cobra.CheckErr(root.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(render.Formats, cobra.ShellCompDirectiveNoFileComp)))
	a.addStudio(root)
	root.AddCommand(
		reading(a.getCommand()), a.putCommand(), a.deleteCommand(), reading(a.historyCommand()), a.attachmentCommand(), a.undoCommand(),
		reading(a.queryCommand()), a.indexCommand(), a.transformerCommand(),
		a.patchCommand(), a.migrateCommand(), a.importCommand(), a.exportCommand(), a.backupCommand(), a.restoreCommand(), a.sampleCommand(), reading(a.statsCommand()), a.dbCommand(),
		reading(a.checkCommand()), a.compactCommand(),
		a.serveCommand(), a.accessCommand(), a.replicateCommand(), a.conflictsCommand(), a.demoCommand(),
	)
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	addExamples(root)
	a.addCompletions(root)
	return root
}

// action adapts a command's work to cobra.
func (a *app) action(work func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		a.started = true
		_, a.onlyReads = command.Annotations[readingAnnotation]
		if err := a.settleSource(command); err != nil {
			return err
		}
		return work(command.Context(), args)
	}
}

const readingAnnotation = "reading"

// reading marks a command that never writes, so that several can use a data folder at once.
func reading(command *cobra.Command) *cobra.Command {
	command.Annotations = map[string]string{readingAnnotation: ""}
	return command
}

// arguments accepts from least to most arguments, and otherwise shows which are meant.
func arguments(least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usageError("too few arguments for %s", command.UseLine())
		case len(args) > most:
			return usageError("unexpected argument %q for %s", args[most], command.UseLine())
		}
		return nil
	}
}

// group makes a command that only holds others. Left to itself, cobra takes a misspelt one as success.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	command := &cobra.Command{
		Use: name, Short: short, Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(commands...)
	return command
}

func version() string {
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "(devel)"
}
