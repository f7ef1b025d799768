package tui

import (
	"cmp"
	"context"

	"corvid/api"
	"corvid/tui/internal/state"
	"corvid/tui/internal/ui"
)

const themePreference = "theme"

// prefer keeps a value for the next start, and tells then whether it will be there.
// The shelves share the file, and report what is wrong with it.
func (a *app) prefer(name, value string, then func(kept bool)) {
	preferences := a.preferences
	preferences.Set(name, value)
	ui.Start(a.env, nil, ui.Work[struct{}]{
		Elsewhere: true,
		Do:        func(context.Context, api.ProgressFunc) (struct{}, error) { return struct{}{}, preferences.Sync() },
		Done:      func(struct{}) { then(a.options.StateFile != "") },
		Failed:    func(struct{}, error) { then(false) },
	})
}

func (a *app) rememberDatabase(name string) {
	if preference := state.LastDatabase(a.link.place()); cmp.Or(a.preferences.Get(preference), api.DefaultDatabase) != name {
		a.prefer(preference, name, func(bool) {})
	}
}

// openFirst opens the database that was asked for, or else the one that was left, if it is still there.
func (a *app) openFirst() (*opened, error) {
	asked := cmp.Or(a.options.Database, a.options.Connection.Database)
	if left := a.preferences.Get(state.LastDatabase(a.home.place())); asked == "" && left != "" {
		if first, err := openDatabase(a.lifetime, a.lifetime, a.home.backend, left); !isElsewhere(err) {
			return first, err
		}
	}
	return openDatabase(a.lifetime, a.lifetime, a.home.backend, cmp.Or(asked, api.DefaultDatabase))
}
