package cli

import (
	"context"
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/server"
)

func (a *app) serveCommand() *cobra.Command {
	var listen, backupDir string
	command := &cobra.Command{Use: "serve", Short: "Serve the databases over RavenDB's HTTP API", Args: arguments(0, 0)}
	command.Flags().StringVar(&listen, "listen", "127.0.0.1:8080", "the `ADDRESS` to listen on")
	command.Flags().StringVar(&backupDir, "backup-dir", "", "the `DIR` that callers' backups stay in")
	command.RunE = a.action(func(ctx context.Context, _ []string) error {
		a.stays = true
		return a.withBackend(func(backend api.Backend) error {
			s := server.New(server.Options{Backend: backend, BackupDir: backupDir, Version: version(), Log: slog.New(slog.NewTextHandler(a.stderr, nil))})
			url, err := s.Listen(server.Address{HostPort: listen})
			if err != nil {
				return err
			}
			_, _ = fmt.Fprintln(a.stdout, "Server available on:", url)
			<-ctx.Done()
			return s.Stop(ctx)
		})
	})
	return command
}
