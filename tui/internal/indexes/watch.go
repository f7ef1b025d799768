package indexes

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/tui/internal/ui"
)

// watch keeps the state of the indexes fresh. It polls only while one is at work or something has
// just happened, so an idle studio makes no calls.
type watch struct {
	env *ui.Env
	survey
	loaded  bool
	problem error
	// rates are the latest of each index that is at work, oldest first.
	rates  map[string][]float64
	looked func()

	looking ui.Task
	// due says that a timer is running, and expected how many looks follow even if all is quiet.
	due      bool
	expected int
}

type survey struct {
	indexes      []api.IndexStats
	transformers []api.Transformer
}

const (
	pollInterval = 200 * time.Millisecond
	// looksAfterNews covers the moment that an index takes to notice a write, or to be made.
	looksAfterNews = 5
	ratesKept      = 8
)

func newWatch(env *ui.Env, looked func()) *watch { return &watch{env: env, looked: looked} }

func (w *watch) empty() bool { return len(w.indexes)+len(w.transformers) == 0 }

func (w *watch) find(name string) (api.IndexStats, bool) {
	if i := slices.IndexFunc(w.indexes, func(s api.IndexStats) bool { return strings.EqualFold(s.Name, name) }); i >= 0 {
		return w.indexes[i], true
	}
	return api.IndexStats{}, false
}

func (w *watch) expect() {
	w.expected = looksAfterNews
	w.schedule()
}

// lookNow holds keys, which are meant for the list as it is about to be.
func (w *watch) lookNow() {
	w.expected = looksAfterNews
	w.look()
	w.looking.Hold()
}

func (w *watch) schedule() {
	if w.due || w.looking.Running() {
		return
	}
	w.due = true
	w.env.After(pollInterval, func() {
		if w.due = false; !w.looking.Running() {
			w.look()
		}
	})
}

func (w *watch) look() {
	db, transforms := w.env.DB, !w.env.Lacks(api.FeatureTransformers)
	ui.Start(w.env, &w.looking, ui.Work[survey]{
		Do: func(ctx context.Context, _ api.ProgressFunc) (s survey, err error) {
			if s.indexes, err = db.Indexes(ctx); err == nil && transforms {
				s.transformers, err = db.Transformers(ctx)
			}
			return s, err
		},
		Done: w.take,
		Failed: func(_ survey, err error) {
			if !errors.Is(err, api.ErrUnreachable) {
				w.problem = err
			}
		},
	})
}

func (w *watch) take(s survey) {
	rates := map[string][]float64{}
	for _, index := range s.indexes {
		if conditionOf(index) == stale {
			before := w.rates[index.Name]
			rates[index.Name] = append(before[max(len(before)-ratesKept+1, 0):], index.Rate)
		}
	}
	w.survey, w.rates, w.loaded, w.problem = s, rates, true, nil
	// Nothing catches up in a folder that is open read-only.
	if w.expected = max(w.expected-1, 0); w.expected > 0 || len(rates) > 0 && !w.env.ReadOnly {
		w.schedule()
	}
	w.looked()
}
