package index

import (
	"context"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/script"
)

func (m *Manager) Indexes(ctx context.Context) ([]api.IndexStats, error) {
	c, err := m.current()
	if err != nil {
		return nil, err
	}
	list := make([]api.IndexStats, len(c.sorted))
	err = m.db.View(ctx, func(snapshot *engine.Snapshot) (err error) {
		for i, ix := range c.sorted {
			if list[i], err = m.describe(snapshot, ix); err != nil {
				return err
			}
		}
		return nil
	})
	return list, err
}

// Indexed is [api.Stats.Indexed].
func (m *Manager) Indexed() int64 { return m.indexed.Load() }

func (m *Manager) describe(snapshot *engine.Snapshot, ix *index) (stats api.IndexStats, err error) {
	stats = api.IndexStats{Name: ix.Name, State: api.IndexNormal, Auto: api.IsAutoIndex(ix.Name), Replacing: ix.replacing(), Kind: kindOf(ix.IndexDefinition)}
	stats.Disabled, stats.Lock, stats.Priority = ix.Disabled, ix.Lock, ix.Priority
	stats.JavaScript = slices.ContainsFunc(ix.Maps, script.IsIndex)
	program := ix.latest.program
	if program == nil {
		stats.State, stats.Reason = api.IndexFaulty, ix.latest.fault
		return stats, nil
	}
	stats.Kind, stats.Collections = program.Kind(), slices.Clone(program.Collections())
	stats.Loads = program.Loads()
	stats.Fields, stats.SearchFields = slices.Clone(program.Fields()), slices.Clone(program.SearchFields())
	if ix.Paused {
		stats.State = api.IndexPaused
	}
	for _, v := range ix.versions() {
		w := v.openView()
		defer w.close()
		if w.tx != nil {
			stats.SizeBytes += w.tx.Size()
		}
		if v == ix.serving {
			stats.Entries, stats.Errors = w.state.Entries, w.state.Errors
			if !ix.ErrorsCleared.IsZero() && stats.Errors > 0 {
				shown, _ := w.errorsSince(ix.ErrorsCleared) // damage has the index built again, which measure reports
				stats.Errors = len(shown)
			}
		}
		if v == ix.latest {
			stats.Etag, stats.LastIndexed = w.state.Etag, w.state.Indexed
			err = m.measure(snapshot, ix, w, &stats)
		}
	}
	return stats, err
}

// kindOf is for a definition that has no program to ask.
func kindOf(definition api.IndexDefinition) string {
	kind := "map"
	if len(definition.Maps) > 1 {
		kind = "multi-map"
	}
	if definition.Reduce != "" {
		kind += "-reduce"
	}
	return kind
}

func (m *Manager) measure(snapshot *engine.Snapshot, ix *index, w *view, stats *api.IndexStats) error {
	stale, err := w.staleness(snapshot)
	if err != nil || stale == upToDate && !ix.replacing() {
		stats.Progress = 1
		return err
	}
	r := w.reading
	since, err := snapshot.CountChanges(w.version.program.Collections(), max(r.surveyed, w.state.Etag), exactWhenPolled)
	stats.Stale, stats.Lag = true, max(r.left+since, 1)
	stats.Progress = float64(r.done) / float64(r.done+stats.Lag)
	if stale == upToDate || stale == behindOutput {
		stats.Progress = 1 // only taking over, or the output, is left
	}
	if !ix.Paused {
		stats.Rate = r.rate
	}
	stats.Reason = m.reason(ix, stale, stats.Lag)
	return err
}

func (m *Manager) reason(ix *index, stale staleness, lag int) string {
	writes := humanize.Comma(int64(lag)) + " writes"
	if lag == 1 {
		writes = "1 write"
	}
	condition := ix.latest.condition()
	switch {
	case m.readOnly && condition.loss != "":
		return condition.loss + ", and a read-only database does not build it again"
	case m.readOnly:
		return writes + " behind, and a read-only database does not index"
	case ix.Paused:
		return "paused, " + writes + " behind"
	case condition.trouble != nil:
		return fmt.Sprintf("indexing failed, and will be tried again: %v", condition.trouble)
	case ix.replacing():
		return "building the changed definition, " + writes + " to go"
	case condition.loss != "":
		return "building again because " + condition.loss + ", " + writes + " to go"
	case stale == unbuilt:
		return "building, " + writes + " to go"
	case stale == behindReferences:
		return "documents that it loads have changed"
	case stale == behindOutput:
		return "writing its results to " + ix.OutputCollection
	}
	return writes + " behind"
}
