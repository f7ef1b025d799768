// Package tui is the studio. It reaches its data only through [api.Backend], so every pane works
// the same whatever holds the databases.
//
// This package is the root model: it routes keys and the change feed, and draws the header, the
// footer and dialogs. Each pane is a package under internal.
package tui

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/muesli/termenv"

	"corvid/api"
	"corvid/themes"
)

// AutoTheme picks the dark or the light theme by the terminal's background.
const AutoTheme = "auto"

// Options says what the studio opens.
type Options struct {
	Backend api.Backend
	// Database is [api.DefaultDatabase] when empty.
	Database string
	// Theme is one of [themes.Names], or by default [AutoTheme].
	Theme string
	// NoMouse leaves the mouse to the terminal, for its own selection.
	NoMouse bool
	// StateFile keeps history, saved queries and drafts between runs. Without one nothing is kept.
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

func chooseTheme(name string) (theme themes.Theme, auto bool, err error) {
	if name = cmp.Or(name, AutoTheme); name == AutoTheme {
		return themeFromEnvironment(), true, nil
	}
	theme, found := themes.ByName(name)
	if !found {
		return theme, false, api.Errorf(api.ErrInvalid, "there is no theme %q: choose %s or %s", name, strings.Join(themes.Names(), ", "), AutoTheme)
	}
	return theme, false, nil
}
