package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/config"
	"corvid/themes"
	"corvid/tui"
)

// addStudio makes the studio what the root command does.
func (a *app) addStudio(root *cobra.Command) {
	var theme string
	choices := append([]string{tui.AutoTheme}, themes.Names()...)
	root.Flags().StringVar(&theme, "theme", tui.AutoTheme, "the studio's colours: "+strings.Join(choices, ", "))
	cobra.CheckErr(root.RegisterFlagCompletionFunc("theme", cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
	root.RunE = a.action(func(ctx context.Context, _ []string) error {
		if !a.inTerminal || !a.outTerminal {
			return usageError("the studio needs a terminal (over SSH, use ssh -t). For scripts, 'corvid --help' lists the commands.")
		}
		a.stays = true
		return a.withBackend(func(backend api.Backend) error {
			options := tui.Options{Backend: backend, Database: a.database, Theme: theme}
			if !a.memory {
				options.StateFile = config.StateFile()
			}
			return tui.Run(ctx, options)
		})
	})
}
