package tui

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"corvid/api"
	"corvid/themes"
)

// looks is the theme in use, and those that could be.
type looks struct {
	// name is that of a theme, or [themes.Auto].
	name  string
	theme themes.Theme
	// suited is what [themes.Auto] stands for.
	suited themes.Theme
	own    []themes.Theme
}

func (l *looks) all() []themes.Theme { return slices.Concat(themes.BuiltIn(), l.own) }

func (l *looks) use(name string) error {
	theme, names := l.suited, []string{themes.Auto}
	for _, candidate := range l.all() {
		if names = append(names, candidate.Name); strings.EqualFold(candidate.Name, name) {
			theme, name = candidate, candidate.Name
		}
	}
	if !slices.Contains(names, name) {
		return api.Errorf(api.ErrInvalid, "there is no theme %q: choose one of %s", name, strings.Join(names, ", "))
	}
	l.name, l.theme = name, theme
	return nil
}

// chooseFirstTheme refuses a theme that was asked for and is not there. One that was only remembered gives way, with a warning.
func (a *app) chooseFirstTheme() (warning, err error) {
	var faults error
	if a.options.OwnThemes != nil {
		a.looks.own, faults = a.options.OwnThemes()
	}
	a.looks.suited = themeFromEnvironment()
	if missing := a.looks.use(cmp.Or(a.options.Theme, a.preferences.Get(themePreference), themes.Auto)); missing != nil {
		if warning = errors.Join(faults, missing); a.options.Theme != "" {
			return nil, warning
		}
		err = a.looks.use(themes.Auto)
	}
	a.background.awaited = a.looks.name == themes.Auto
	return warning, err
}

// useTheme restyles the whole studio.
func (a *app) useTheme(name string) {
	if err := a.looks.use(name); err != nil {
		a.Fail(err)
	}
	*a.styles = *a.stylesFor(a.link.Connection)
	if name == themes.Auto && !a.background.awaited && !a.background.started {
		a.background.awaited = true
		a.env.Do(askForBackground(a.terminal.out))
	}
}

func (a *app) stylesFor(c Connection) *themes.Styles {
	if c.Color == "" {
		return a.looks.theme.Styles(a.terminal.profile)
	}
	return a.looks.theme.MarkedStyles(a.terminal.profile, c.Color)
}

// paint lays a chosen theme's own background under the screen, so that a light one is readable in a dark terminal.
func (a *app) paint(screen string) string {
	if a.looks.name == themes.Auto {
		return screen
	}
	lines := strings.Split(screen, "\n")
	for i, line := range lines {
		lines[i] = a.styles.Canvas.Fill(line)
	}
	return strings.Join(lines, "\n")
}
