package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/config"
	"corvid/internal/server"
	"corvid/keymap"
	"corvid/themes"
	"corvid/tui"
)

var errNoTerminal = usageError("the studio needs a terminal (over SSH, use ssh -t). For scripts, 'corvid --help' lists the commands.")

func addTheme(command *cobra.Command) *string {
	builtIn := append([]string{themes.Auto}, themes.Names()...)
	theme := command.Flags().String("theme", "", "use the colours of this `NAME`, this once: "+strings.Join(builtIn, ", ")+", or your own")
	cobra.CheckErr(command.RegisterFlagCompletionFunc("theme", func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		own, _ := ownThemes() // a faulty file offers nothing
		names := slices.Clone(builtIn)
		for _, theme := range own {
			names = append(names, theme.Name)
		}
		return names, cobra.ShellCompDirectiveNoFileComp
	}))
	return theme
}

// addMouse returns whether the studio is to leave the mouse alone. The flag goes before the setting, in either direction.
func addMouse(command *cobra.Command) (off func(config.Settings) bool) {
	flag := command.Flags().Bool("no-mouse", false, "leave the mouse to the terminal, so that its own selection works")
	return func(settings config.Settings) bool {
		if command.Flags().Changed("no-mouse") || settings.Mouse == nil {
			return *flag
		}
		return !*settings.Mouse
	}
}

func ownThemes() ([]themes.Theme, error) { return config.ReadThemes(config.ThemesDir()) }

func studioSettings() (config.Settings, *keymap.Map, error) {
	settings, err := config.ReadSettings(config.SettingsFile())
	if err != nil {
		return settings, nil, err
	}
	keys, err := settings.KeyMap()
	return settings, keys, err
}

// addStudio makes the studio what the root command does.
func (a *app) addStudio(root *cobra.Command) {
	theme, noMouse := addTheme(root), addMouse(root)
	host := &hosting{}
	host.addFlags(root, "")
	root.RunE = a.action(func(ctx context.Context, _ []string) error {
		if !a.inTerminal || !a.outTerminal {
			return errNoTerminal
		}
		settings, keys, err := studioSettings()
		if err = cmp.Or(err, a.host(host)); err != nil {
			return err
		}
		leaving, left := a.slowFarewell()
		defer left()
		return a.withBackend(ctx, func(backend api.Backend) error {
			known := a.knownSources(settings)
			options := tui.Options{
				Backend: backend, Theme: *theme, OwnThemes: ownThemes, Keys: keys, NoMouse: noMouse(settings), Serving: host.url,
				Connection: a.connection(), Connect: a.connectAmong(known), Leaving: leaving,
			}
			for _, s := range known {
				options.Connections = append(options.Connections, s.connection())
			}
			if root.Flags().Changed("db") {
				options.Database = cmp.Or(a.database, api.DefaultDatabase)
			}
			if !a.memory {
				options.StateFile = config.StateFile()
			}
			return tui.Run(ctx, options)
		})
	})
}

// slowFarewell explains the wait if left does not soon follow leaving.
func (c console) slowFarewell() (leaving, left func()) {
	const noticeable = 300 * time.Millisecond
	var telling sync.WaitGroup
	done := make(chan struct{})
	leaving = func() {
		telling.Go(func() {
			select {
			case <-done:
			case <-time.After(noticeable):
				c.note(fmt.Sprintf("Waiting up to %v for the running work of attached processes…", server.StopGrace))
			}
		})
	}
	return leaving, func() { close(done); telling.Wait() }
}

func (s source) connection() tui.Connection {
	c := tui.Connection{Name: cmp.Or(s.name, s.URL, tui.LocalConnection), Detail: cmp.Or(s.URL, s.Data), Color: s.Color, Database: s.Database}
	if s.memory {
		c.Detail = "in memory"
	}
	return c
}

// knownSources are the one that the studio started on, the local folder and the profiles.
func (a *app) knownSources(settings config.Settings) []source {
	known := []source{a.source}
	if a.connection().Name != tui.LocalConnection {
		known = append(known, source{Profile: config.Profile{Data: config.DataDir()}})
	}
	for _, name := range settings.ProfileNames() {
		if name != a.name {
			known = append(known, source{name: name, Profile: settings.Profiles[name]})
		}
	}
	return known
}

// connectAmong takes any other name as a URL, which gets none of the secrets meant for other servers.
func (a *app) connectAmong(known []source) func(context.Context, tui.ConnectRequest) (api.Backend, error) {
	return func(ctx context.Context, req tui.ConnectRequest) (api.Backend, error) {
		chosen := source{Profile: config.Profile{URL: req.Name}}
		for _, s := range known {
			if s.connection().Name == req.Name {
				chosen = s
				break
			}
		}
		chosen.APIKey, chosen.certPassword = cmp.Or(req.APIKey, chosen.APIKey), cmp.Or(req.Password, chosen.certPassword)
		chosen.ReadOnly = chosen.ReadOnly || a.readOnlyFlag
		backend, _, err := chosen.open(ctx, purpose{hosting: &hosting{}})
		return backend, err
	}
}
