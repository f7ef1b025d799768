package backup

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"corvid/api"
)

// ravenFile is one of RavenDB's backups.
type ravenFile struct {
	path string
	// time is zero if the name does not tell.
	time time.Time
}

// planRavenDB takes the last full backup and the incrementals after it. Those of version 3 do not say
// which they are, so all are taken.
func planRavenDB(req api.RestoreRequest) (files []ravenFile, err error) {
	paths, _, _ := FilesIn(req.Dir) // it fails only for want of files, as the folder has just been read
	for _, path := range paths {
		if isRavenDB(path) {
			files = append(files, ravenFile{path, ravenTime(filepath.Base(path))})
		}
	}
	if len(files) == 0 {
		return nil, api.Errorf(api.ErrNotFound, "%s holds no backups of Corvid's or RavenDB's; subfolders are not searched", req.Dir)
	}
	if first := files[0].time; !req.Until.IsZero() {
		if at := slices.IndexFunc(files, func(f ravenFile) bool { return f.time.IsZero() }); at >= 0 {
			return nil, api.Errorf(api.ErrInvalid, "the name of %s has no time to go by; restore all of the folder, or move the later files out", filepath.Base(files[at].path))
		}
		if files = slices.DeleteFunc(files, func(f ravenFile) bool { return f.time.After(req.Until) }); len(files) == 0 {
			return nil, errNoneBy(req.Until, first)
		}
	}
	for i, f := range slices.Backward(files) {
		if kind := filepath.Ext(f.path); strings.Contains(kind, "full") || strings.Contains(kind, "snapshot") {
			// An export that was saved in the same folder is no link of the chain.
			return append([]ravenFile{f}, slices.DeleteFunc(files[i+1:], func(later ravenFile) bool { return incrementalRank(later.path) == 0 })...), nil
		}
	}
	if incrementalRank(files[0].path) > 0 {
		return nil, api.Errorf(api.ErrDamaged, "%s is an incremental backup, and the full one before it is missing", filepath.Base(files[0].path))
	}
	return files, nil
}

func isRavenDB(path string) bool {
	kind := strings.ToLower(filepath.Ext(path))
	return strings.HasPrefix(kind, ".raven") || kind == ".dump"
}

// ravenTime reads the local time that a name starts with. Older builds leave out the seconds.
func ravenTime(name string) time.Time {
	for _, layout := range []string{"2006-01-02-15-04-05", "2006-01-02-15-04"} {
		if at, err := time.ParseInLocation(layout, name[:min(len(name), len(layout))], time.Local); err == nil {
			return at
		}
	}
	return time.Time{}
}

func (r *Restoration) importRavenDB(ctx context.Context, target Target, result *api.RestoreResult) error {
	for _, f := range r.ravenDB {
		name := filepath.Base(f.path)
		file, err := os.Open(f.path)
		if err != nil {
			return err
		}
		report, err := Import(ctx, target, file, api.ImportRequest{Name: name, Progress: r.req.Progress})
		if err = errors.Join(err, file.Close()); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		result.Files, result.Time, result.Faulty = append(result.Files, name), f.time, append(result.Faulty, report.Faulty...)
		for _, left := range report.LeftOut {
			if at := slices.IndexFunc(result.LeftOut, func(other api.LeftOut) bool { return other.Kind == left.Kind }); at >= 0 {
				result.LeftOut[at].Count += left.Count
			} else {
				result.LeftOut = append(result.LeftOut, left)
			}
		}
	}
	return nil
}
