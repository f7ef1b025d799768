package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/client"
	"corvid/internal/config"
	"corvid/internal/demo"
	"corvid/tui"
)

func (a *app) demoCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "demo",
		Short: "Open the studio on two replicating in-memory nodes with sample data and conflicts",
	}
	theme, noMouse := addTheme(command), addMouse(command)
	command.Args = func(command *cobra.Command, args []string) error {
		for _, flag := range []string{"data", "url", "profile", "db"} {
			if command.Flags().Changed(flag) {
				return usageError("the demo has its own data, in memory, and takes no --%s", flag)
			}
		}
		return arguments(0, 0)(command, args)
	}
	command.RunE = a.action(func(ctx context.Context, _ []string) (err error) {
		if !a.inTerminal || !a.outTerminal {
			return errNoTerminal
		}
		pair, err := demo.Start(ctx, client.ConnectPeer)
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, pair.Close()) }()
		return a.showDemo(ctx, pair, *theme, noMouse)
	})
	return command
}

func (a *app) showDemo(ctx context.Context, pair *demo.Pair, theme string, noMouse func(config.Settings) bool) (err error) {
	nodes := []tui.Connection{
		{Name: demo.Office, Detail: "the office, in memory", Color: "cyan"},
		{Name: demo.Warehouse, Detail: "the warehouse, in memory", Color: "magenta"},
	}
	settings, keys, err := studioSettings()
	if err != nil {
		return err
	}
	options := tui.Options{Theme: theme, OwnThemes: ownThemes, Keys: keys, NoMouse: noMouse(settings), Connection: nodes[0], Connections: nodes}
	options.Greeting = "Two nodes share this shop. 1 to 6 tour the panes; 5 has conflicts to settle; 0 leads to node B. Nothing is kept."
	options.Connect = func(ctx context.Context, req tui.ConnectRequest) (api.Backend, error) {
		backend, found := pair.Node(req.Name)
		if !found {
			return a.connectAmong(nil)(ctx, req)
		} else if a.readOnly {
			return api.ReadOnly(backend), nil
		}
		return backend, nil
	}
	if options.Backend, err = options.Connect(ctx, tui.ConnectRequest{Name: demo.Office}); err != nil {
		return err
	}
	return tui.Run(ctx, options)
}
