// Package tui is the studio. It reaches its data only through [api.Backend], so every pane works
// the same whatever holds the databases.
//
// This package is the root model: it routes keys and the change feed, and draws the header, the
// footer and dialogs. Each pane is a package under internal.
package tui

import (
	"context"
	"errors"
	"io"
	"os"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/muesli/termenv"

	"corvid/api"
	"corvid/keymap"
	"corvid/themes"
)

// Options says what the studio opens.
type Options struct {
	Backend api.Backend
	// Database is by default the one that was left open there, or else [api.DefaultDatabase].
	Database string
	// Theme is one of [themes.Names] or of OwnThemes. By default it is the one last picked, or else [themes.Auto].
	Theme string
	// NoMouse leaves the mouse to the terminal, for its own selection.
	NoMouse bool
	// OwnThemes may be nil. It reads the user's themes, and gives the sound ones even with an error.
	OwnThemes func() ([]themes.Theme, error)
	// Keys are by default [keymap.Default].
	Keys *keymap.Map
	// StateFile keeps history, saved queries, drafts, the theme and the place between runs. Without one nothing is kept.
	StateFile string
	// Connection says what Backend is.
	Connection Connection
	// Connections are what the picker offers.
	Connections []Connection
	// Connect opens another connection. The studio closes every backend that it gives, and never Backend.
	Connect func(ctx context.Context, req ConnectRequest) (api.Backend, error)
	// Serving is the URL on which this process also serves Backend.
	Serving string
	// Greeting shows at the bottom until the first key.
	Greeting string
	// Leaving, if set, is called once the terminal is restored, before the connections are closed.
	Leaving func()
}

// Run shows the studio on the process's terminal until the user quits or ctx ends.
// The terminal is restored however it ends.
func Run(ctx context.Context, options Options) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	profile := termenv.NewOutput(os.Stdout, termenv.WithTTY(true)).EnvColorProfile()
	root, err := newApp(ctx, options, terminal{out: os.Stdout, profile: profile})
	if err != nil {
		return err
	}
	settings := []tea.ProgramOption{tea.WithAltScreen(), tea.WithContext(ctx)}
	if !options.NoMouse {
		// In this mode the terminal reports motion only while a button is down.
		settings = append(settings, tea.WithMouseCellMotion(), tea.WithInput(&wholeReports{File: os.Stdin}))
	}
	_, err = newRestingProgram(root, settings...).Run()
	if errors.Is(err, tea.ErrInterrupted) || errors.Is(err, context.Canceled) {
		err = nil
	}
	if options.Leaving != nil {
		options.Leaving()
	}
	return errors.Join(err, root.close())
}

// terminal is for what Bubble Tea does not send itself: the clipboard, and the background question.
type terminal struct {
	out     io.Writer
	profile termenv.Profile
}
