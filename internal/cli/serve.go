package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"corvid/api"
)

func (a *app) serveCommand() *cobra.Command {
	host := &hosting{logTo: a.stderr}
	command := &cobra.Command{
		Use:   "serve",
		Short: "Serve the databases over RavenDB's HTTP API",
		Args:  arguments(0, 0),
		RunE: a.action(func(ctx context.Context, _ []string) error {
			if host.listen == "" {
				return usageError("--listen is empty")
			} else if err := a.host(host); err != nil {
				return err
			}
			return a.withBackend(ctx, func(api.Backend) error {
				if _, err := fmt.Fprintln(a.stdout, "Server available on:", host.url); err != nil {
					return err
				}
				<-ctx.Done()
				return nil
			})
		}),
	}
	host.addFlags(command, "127.0.0.1:8080")
	return command
}

// host makes the command one that stays.
func (a *app) host(h *hosting) error {
	if a.hosting = h; a.remote() && h.listens() {
		return usageError("only a data folder or --memory can be served, not another server")
	}
	return nil
}
