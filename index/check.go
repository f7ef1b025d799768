package index

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/engine"
	"corvid/index/internal/table"
	"corvid/internal/boltfile"
)

// Check adds each index to a report, having compared its file with what a scan makes of the
// documents. It changes nothing, and calls mapped for each document.
func (m *Manager) Check(ctx context.Context, report *api.CheckReport, mapped func()) error {
	c, err := m.current()
	if err != nil {
		return err
	}
	for _, ix := range c.sorted {
		found := api.IndexCheck{Name: ix.Name}
		err := m.checkVersion(ctx, ix.serving, &found, report, mapped)
		if err == nil && ix.replacing() {
			err = m.checkVersion(ctx, ix.latest, new(api.IndexCheck), report, mapped)
		}
		if fault, is := errors.AsType[*unusableError](err); is {
			report.Problems = append(report.Problems, fmt.Sprintf(
				"index %q is damaged (%s): no document is lost, and resetting the index builds it again", ix.Name, fault.cause))
		} else if err != nil {
			return err
		}
		report.Indexes = append(report.Indexes, found)
	}
	return nil
}

func (m *Manager) checkVersion(ctx context.Context, v *version, found *api.IndexCheck, report *api.CheckReport, mapped func()) error {
	f := v.acquire()
	if f == nil {
		if loss := v.condition().loss; loss != "" && m.readOnly {
			return unusable(v.path, loss)
		}
		found.Note = cmp.Or(v.fault, "it is not built yet")
		return nil
	}
	defer f.release()
	err := f.guard(func() error {
		space, err := f.bolt.CheckPages(ctx)
		report.SizeBytes, report.FreeBytes = report.SizeBytes+space.Size, report.FreeBytes+space.Free
		return err
	})
	if err != nil {
		return err
	}
	for overtaken := true; overtaken && err == nil; {
		err = m.db.View(ctx, func(snapshot *engine.Snapshot) error {
			return f.read(func(tx *bolt.Tx, s state) error {
				if overtaken = s.Seen > snapshot.LastEtag(); overtaken {
					return nil // a batch came between the two
				}
				return withMapper(ctx, v.program, v.output(), snapshot, func(maps *mapper) error {
					a := audit{ctx: ctx, version: v, tx: tx, state: s, snapshot: snapshot, maps: maps, found: found, mapped: mapped}
					return f.guard(a.run)
				})
			})
		})
	}
	return err
}

// audit follows an index from end to end in constant memory: from the documents to their entries,
// from those to the groups, and from the rows to their keys and words. A difference is a panic for
// [boltfile.Guard].
type audit struct {
	ctx      context.Context
	version  *version
	tx       *bolt.Tx
	state    state
	snapshot *engine.Snapshot
	maps     *mapper
	found    *api.IndexCheck
	mapped   func()

	// behind says that documents were written since the latest batch, and behindLoads that loaded ones were.
	behind, behindLoads bool
}

func differs(format string, args ...any) boltfile.Damage {
	return boltfile.Damage(fmt.Sprintf(format, args...))
}

func (a *audit) table(name string) *table.Table { return table.Open(a.tx, name) }

// unrepeatable finds the JavaScript that gives something else each time. LINQ refuses the like.
var unrepeatable = regexp.MustCompile(`Math\.random|Date\.now|\bDate *\( *\)|new Date\b *[^( ]`)

func (a *audit) run() error {
	steps := []func() error{a.measureLag, a.traces, a.rows}
	if source, _ := json.Marshal(a.version.definition); unrepeatable.Match(source) { // strings cannot fail
		defer func() { a.found.Note = "it reads the clock or random numbers, and was only compared with itself" }()
	} else {
		steps = append(steps, a.documents, a.groups)
	}
	for _, step := range steps {
		if err := cmp.Or(step(), a.ctx.Err()); err != nil {
			return err
		}
	}
	a.found.Entries = a.state.Entries
	return nil
}

func (a *audit) measureLag() error {
	last, err := a.snapshot.LastChange(a.version.program.Collections())
	if a.behind = last > a.state.Etag; err == nil && a.version.program.Loads() {
		var end referenceCursor
		end, err = visitLoaders(a.snapshot, a.tx, a.state.References, referenceLookahead, func(referenceCursor) bool { return false })
		a.behindLoads = end.Etag < a.snapshot.LastEtag()
	}
	if a.behind || a.behindLoads {
		a.found.Note = "it is stale, and was compared as far as it has come"
	}
	return err
}
