package index

import (
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"corvid/api"
	"corvid/internal/nearest"
	"corvid/query"
)

// record is an index as the database keeps it. Read as an [api.IndexDefinition], it is the latest one.
type record struct {
	api.IndexDefinition
	// Previous answers queries until the latest definition has caught up.
	Previous *api.IndexDefinition `json:",omitempty"`
	controls
	// Refusal is why an imported definition that may compile is faulty all the same.
	Refusal string `json:",omitempty"`
	// LastUsed is kept for auto indexes, to within usePrecision.
	LastUsed time.Time `json:",omitzero"`
}

// controls is what stays with an index when its definition changes.
type controls struct {
	Paused   bool `json:",omitempty"`
	Disabled bool `json:",omitempty"`
	// ErrorsCleared hides the errors up to then.
	ErrorsCleared time.Time `json:",omitzero"`
}

// index is a record with its versions, which are one and the same unless it is being replaced.
// It never changes once it is in a catalog, but for used.
type index struct {
	record
	serving, latest *version
	// used is the time of the latest query, in Unix seconds.
	used *atomic.Int64
}

func (ix *index) replacing() bool { return ix.serving != ix.latest }

// versions is empty for nil.
func (ix *index) versions() []*version {
	switch {
	case ix == nil:
		return nil
	case ix.replacing():
		return []*version{ix.serving, ix.latest}
	}
	return []*version{ix.serving}
}

func (ix *index) faultError(kind error) error {
	return api.Errorf(kind, "index %q is faulty: %s", ix.Name, ix.latest.fault)
}

// catalog is the indexes at one moment. Queries read it without a lock.
type catalog struct {
	byName    map[string]*index
	sorted    []*index
	queryable []query.IndexInfo
}

func newCatalog(byName map[string]*index) *catalog {
	c := &catalog{byName: byName}
	for _, key := range slices.Sorted(maps.Keys(byName)) {
		ix := byName[key]
		c.sorted = append(c.sorted, ix)
		if ix.serving.program != nil {
			c.queryable = append(c.queryable, query.IndexInfo{Name: ix.Name, Program: ix.serving.program})
		}
	}
	return c
}

// with returns a catalog that has ix under the name, or nothing if ix is nil.
func (c *catalog) with(name string, ix *index) *catalog {
	byName := maps.Clone(c.byName)
	if byName[fold(name)] = ix; ix == nil {
		delete(byName, fold(name))
	}
	return newCatalog(byName)
}

func (c *catalog) find(name string) (*index, error) {
	if ix := c.byName[fold(name)]; ix != nil {
		return ix, nil
	}
	names := make([]string, len(c.sorted))
	for i, ix := range c.sorted {
		names[i] = ix.Name
	}
	return nil, api.Errorf(api.ErrNotFound, "index %q not found%s", name, nearest.Hint(name, names))
}
