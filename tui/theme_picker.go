package tui

import (
	"context"

	"corvid/api"
	"corvid/themes"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// showThemes reads the user's files again, so that a theme can be tried while it is being written.
func (a *app) showThemes() {
	read := a.options.OwnThemes
	if read == nil {
		a.pickTheme(nil, nil)
		return
	}
	ui.Start(a.env, nil, ui.Work[[]themes.Theme]{
		Label: "Reading the themes", Hold: true, Elsewhere: true,
		Do:     func(context.Context, api.ProgressFunc) ([]themes.Theme, error) { return read() },
		Done:   func(own []themes.Theme) { a.pickTheme(own, nil) },
		Failed: a.pickTheme,
	})
}

func (a *app) pickTheme(own []themes.Theme, faults error) {
	a.looks.own = own
	name, theme := a.looks.name, a.looks.theme
	picker := dialog.Picker{Title: "Themes", Verb: "keep", Problem: faults, Cancelled: func() {
		a.looks.name, a.looks.theme = name, theme
		*a.styles = *a.stylesFor(a.link.Connection)
	}}
	for i, offered := range a.offeredThemes() {
		choice := dialog.Choice{
			Name: offered.Name, Text: offered.About, Group: "The screen shows the one under the cursor",
			Try: func() { a.useTheme(offered.Name) }, Pick: func() { a.keepTheme(offered.Name) },
		}
		if offered.Name == name {
			choice.Detail, picker.Cursor = "in use", i
		}
		picker.Choices = append(picker.Choices, choice)
	}
	dialog.Pick(a.env, picker)
	a.unfaded = a.dialog
}

func (a *app) offeredThemes() []themes.Theme {
	return append([]themes.Theme{{Name: themes.Auto, About: "dark or light, as your terminal is"}}, a.looks.all()...)
}

func (a *app) keepTheme(name string) {
	a.useTheme(name)
	a.prefer(themePreference, name, func(kept bool) {
		if kept {
			a.Notify("The theme is now " + name)
		} else {
			a.Notify("The theme is " + name + " until you quit")
		}
	})
}
