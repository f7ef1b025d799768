package index

import (
	"context"
	"slices"
	"strings"
	"sync"
	"time"

	"corvid/api"
	"corvid/query"
)

const (
	// wishesNeeded is how often a query is repeated before it earns an index.
	wishesNeeded = 3
	// maxCountedWishes bounds what is remembered of queries that never come again.
	maxCountedWishes = 1024
	maxAutoPaths     = 12
	autoLifetime     = 72 * time.Hour
	// usePrecision keeps queries from causing a write each.
	usePrecision = time.Hour
)

type wishes struct {
	mu     sync.Mutex
	counts map[string]int
	due    []query.Wish
}

// Wish notes what an ad-hoc query would have liked indexed, and returns at once. The third wish for
// the same paths makes an auto index, or widens the one that the collection has.
func (m *Manager) Wish(wish query.Wish) {
	if m.readOnly || wish.Collection == "" || len(wish.Paths) == 0 || len(wish.Paths) > maxAutoPaths {
		return
	}
	wish.Paths = union(wish.Paths, nil)
	if m.wishes.count(wish) {
		poke(m.chores)
	}
}

func (w *wishes) count(wish query.Wish) (due bool) {
	key := fold(wish.Collection) + "\x00" + strings.Join(wish.Paths, "\x00")
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.counts == nil || len(w.counts) > maxCountedWishes {
		w.counts = map[string]int{}
	}
	if w.counts[key]++; w.counts[key] < wishesNeeded || len(w.due) >= maxCountedWishes {
		return false
	}
	delete(w.counts, key)
	w.due = append(w.due, wish)
	return true
}

func (w *wishes) take() (due []query.Wish) {
	w.mu.Lock()
	defer w.mu.Unlock()
	due, w.due = w.due, nil
	return due
}

func union(a, b []string) []string {
	paths := slices.Concat(a, b)
	slices.Sort(paths)
	return slices.Compact(paths)
}

// coverage is zero unless ix is an auto index that ad-hoc queries can use.
func (ix *index) coverage() query.Wish {
	if !api.IsAutoIndex(ix.Name) || ix.latest.program == nil {
		return query.Wish{}
	}
	return ix.latest.program.Covers()
}

func covers(wide, narrow query.Wish) bool {
	return len(narrow.Paths) > 0 && fold(wide.Collection) == fold(narrow.Collection) &&
		!slices.ContainsFunc(narrow.Paths, func(path string) bool { return !slices.Contains(wide.Paths, path) })
}

// Grant fulfils a wish at once, and names the auto index that covers it, if one can.
func (m *Manager) Grant(ctx context.Context, wish query.Wish) (name string, isNew bool) {
	if name = m.covering(wish); name != "" || len(wish.Paths) > maxAutoPaths {
		return name, false
	}
	// A failure shows as no name: queries do without.
	_ = m.administer(ctx, func(ctx context.Context, _ *catalog) error { return m.grant(ctx, wish) })
	name = m.covering(wish)
	return name, name != ""
}

// covering prefers the widest, which outlasts the others.
func (m *Manager) covering(wish query.Wish) (name string) {
	widest := 0
	for _, ix := range m.catalog.Load().sorted {
		if has := ix.coverage(); covers(has, wish) && len(has.Paths) > widest {
			name, widest = ix.Name, len(has.Paths)
		}
	}
	return name
}

func (m *Manager) grant(ctx context.Context, wish query.Wish) error {
	var widest query.Wish
	for _, ix := range m.catalog.Load().sorted {
		has := ix.coverage()
		if covers(has, wish) {
			return nil
		}
		if fold(has.Collection) == fold(wish.Collection) && len(has.Paths) > len(widest.Paths) {
			widest = has
		}
	}
	// A full index stays as it is: trading its paths for others would build it again and again.
	if wish.Paths = union(wish.Paths, widest.Paths); len(wish.Paths) > maxAutoPaths {
		return nil
	}
	definition := query.AutoIndex(wish)
	if _, err := query.CompileIndex(definition); err != nil {
		return err
	}
	return m.define(ctx, record{IndexDefinition: definition}, true)
}

// reviewAuto drops an auto index that is unused or outgrown, and otherwise saves when it was used.
func (m *Manager) reviewAuto(ctx context.Context, ix *index) error {
	used := time.Unix(ix.used.Load(), 0)
	if m.now().Sub(used) > autoLifetime || m.outgrown(ix) {
		return m.exchange(ctx, ix, nil)
	}
	if used.Sub(ix.LastUsed) < usePrecision {
		return nil
	}
	r := ix.record
	r.LastUsed = used
	return m.install(ctx, r, true)
}

func (m *Manager) outgrown(ix *index) bool {
	has := ix.coverage()
	return slices.ContainsFunc(m.catalog.Load().sorted, func(other *index) bool {
		return other != ix && !other.replacing() && other.latest.hasCaughtUp() && covers(other.coverage(), has)
	})
}

func (m *Manager) markUsed(ix *index) {
	if !api.IsAutoIndex(ix.Name) {
		return
	}
	now := m.now()
	if ix.used.Store(now.Unix()); now.Sub(ix.LastUsed) > usePrecision+time.Second {
		poke(m.chores)
	}
}
