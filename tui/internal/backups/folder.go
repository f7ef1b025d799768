package backups

import (
	"context"
	"errors"
	"slices"

	"corvid/api"
	"corvid/tui/internal/ui"
)

// folder is the backups in the folder that is in use.
type folder struct {
	env *ui.Env
	// path is empty until one is chosen.
	path string
	// list is newest first.
	list    []api.Backup
	loaded  bool
	problem error
	at      ui.Rows
	loading ui.Task
}

func (f *folder) current() (backup api.Backup, some bool) {
	if len(f.list) == 0 {
		return backup, false
	}
	return f.list[f.at.Cursor], true
}

// open calls then, which may be nil, if the folder could be read.
func (f *folder) open(path string, then func()) {
	f.path, f.list, f.loaded, f.problem, f.at = path, nil, false, nil, ui.Rows{}
	f.read(true, then)
}

func (f *folder) reload(hold bool) {
	if f.path != "" {
		f.read(hold, nil)
	}
}

func (f *folder) read(hold bool, then func()) {
	backend, path := f.env.Backend, f.path
	ui.Start(f.env, &f.loading, ui.Work[[]api.Backup]{
		Label: "Reading the backups", Hold: hold,
		Do: func(ctx context.Context, _ api.ProgressFunc) ([]api.Backup, error) {
			list, err := backend.Backups(ctx, path)
			if errors.Is(err, api.ErrNotFound) {
				return nil, nil // the first backup makes it
			}
			return list, err
		},
		Done: func(list []api.Backup) {
			if f.show(list); then != nil {
				then()
			}
		},
		Failed: func(_ []api.Backup, err error) {
			if !f.loaded || !errors.Is(err, api.ErrUnreachable) {
				f.list, f.problem = nil, err
			}
		},
	})
}

// show takes a list that is oldest first, and keeps the cursor on its file.
func (f *folder) show(list []api.Backup) {
	before, _ := f.current()
	slices.Reverse(list)
	f.list, f.loaded, f.problem = list, true, nil
	f.seek(func(b api.Backup) bool { return b.File == before.File })
}

func (f *folder) seek(wanted func(api.Backup) bool) {
	f.at.Cursor = max(slices.IndexFunc(f.list, wanted), 0)
}

func damaged(b api.Backup) bool { return b.Problem != "" }

func encrypted(b api.Backup) bool { return b.Encrypted }
