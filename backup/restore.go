package backup

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"time"

	"corvid/api"
)

// Restoration is what a restore will read.
type Restoration struct {
	req api.RestoreRequest
	// One of links and ravenDB is set.
	links   []*link
	ravenDB []ravenFile
}

// PlanRestore picks the files: the chain of the latest backup, or of the last one taken by the time
// asked for. It never falls back to an earlier one by itself, which would silently lose writes.
func PlanRestore(req api.RestoreRequest) (*Restoration, error) {
	if isFile(req.Dir) {
		return planFile(req)
	}
	links, err := survey(req.Dir)
	if err != nil {
		return nil, err
	}
	r := &Restoration{req: req}
	if len(links) == 0 {
		r.ravenDB, err = planRavenDB(req)
		return r, err
	}
	if !req.Until.IsZero() {
		first := links[0].moment()
		links = slices.DeleteFunc(links, func(l *link) bool { return l.moment().After(req.Until) })
		if len(links) == 0 {
			return nil, errNoneBy(req.Until, first)
		}
	}
	last := links[len(links)-1]
	if fault := last.firstFault(); last.foreign {
		return nil, fmt.Errorf("%w; move it out of the folder, or name the file to restore", fault)
	} else if fault != nil {
		return nil, fmt.Errorf("%w; an earlier time may still be restored", fault)
	}
	r.links = last.chain()
	return r, nil
}

// planFile takes one of our backups with those beside it that it builds on, or one of RavenDB's that stands alone.
func planFile(req api.RestoreRequest) (r *Restoration, err error) {
	r, name := &Restoration{req: req}, filepath.Base(req.Dir)
	switch {
	case !req.Until.IsZero():
		return nil, api.Errorf(api.ErrInvalid, "a time chooses among the backups of a folder, and %s is a file", req.Dir)
	case isRavenDB(name) && incrementalRank(name) > 0:
		return nil, api.Errorf(api.ErrInvalid, "%s is an incremental backup: name its folder", name)
	case isRavenDB(name):
		r.ravenDB = []ravenFile{{req.Dir, ravenTime(name)}}
		return r, nil
	}
	links, err := survey(filepath.Dir(req.Dir))
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(links, func(l *link) bool { return l.name() == name })
	if at < 0 {
		return nil, api.Errorf(api.ErrInvalid, "%s is no backup of Corvid's or RavenDB's; to load an export, import it", req.Dir)
	}
	last := links[at]
	if last.foreign {
		for i, l := range links {
			if !l.unread {
				l.before, l.problem, l.foreign = nil, nil, false
				l.join(links[:i], last)
			}
		}
	}
	r.links = last.chain()
	return r, last.firstFault()
}

func errNoneBy(until, first time.Time) error {
	return api.Errorf(api.ErrNotFound, "no backup had been taken by %s; the first is of %s",
		until.Local().Format(time.DateTime), first.Local().Format(time.DateTime))
}

// moment goes by the name of a file that cannot be read, which is to the second.
func (l *link) moment() time.Time {
	if name := l.name(); l.unread && len(name) > len("000001-"+nameTimeLayout) {
		at, _ := time.Parse(nameTimeLayout, name[len("000001-"):][:len(nameTimeLayout)]) // unknown counts as early
		return at.Add(time.Second - 1)
	}
	return l.Time
}

// Into fills a new, empty database. After an error that is of no use.
func (r *Restoration) Into(ctx context.Context, target Target) (result api.RestoreResult, err error) {
	if r.ravenDB != nil {
		err = r.importRavenDB(ctx, target, &result)
	} else {
		err = r.load(ctx, target, &result)
	}
	if err != nil {
		return result, err
	}
	stats, err := target.DB.Stats(ctx)
	if result.Documents = stats.Documents; err == nil && r.links != nil && stats.Documents != r.links[len(r.links)-1].Documents {
		err = api.Errorf(api.ErrDamaged, "the backups hold %d documents, not the %d that the database had", stats.Documents, r.links[len(r.links)-1].Documents)
	}
	return result, err
}

func (r *Restoration) load(ctx context.Context, target Target, result *api.RestoreResult) error {
	counted := newCounter(r.req.Progress, r.links)
	for _, l := range r.links {
		if l.problem = l.read(ctx, r.req.Passphrase, func(content io.Reader) error { return target.DB.Load(ctx, content, counted) }); l.problem != nil {
			return l.fault()
		}
		result.Files, result.Time = append(result.Files, l.name()), l.Time
	}
	return target.DB.FinishLoading(ctx)
}
