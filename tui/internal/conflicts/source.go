package conflicts

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"corvid/api"
	"corvid/keymap"
)

// source is a column of the comparison.
type source struct {
	api.Document
	// name is a node's tag, or says what else the column is.
	name string
	// take is as in [api.Resolution], and zero for what is not one of the versions.
	take int
	// slot is its place in [takeKeys], or -1.
	slot int
	// arrived says that it came while the conflict was on show.
	arrived bool
}

// slotTags are the nodes that have their own letter among takeKeys.
var slotTags = []string{"A", "B", "C", "D"}

var takeKeys = []struct{ field, whole keymap.ID }{
	{keymap.MergeTakeA, keymap.MergeWholeA}, {keymap.MergeTakeB, keymap.MergeWholeB},
	{keymap.MergeTakeC, keymap.MergeWholeC}, {keymap.MergeTakeD, keymap.MergeWholeD},
}

func sourcesOf(conflict api.Conflict) (sources []source) {
	if conflict.Ancestor != nil && !conflict.Ancestor.Deleted {
		sources = append(sources, source{Document: *conflict.Ancestor, name: "before", slot: -1})
	}
	seen, taken := map[string]int{}, make([]bool, len(takeKeys))
	for i, version := range conflict.Versions {
		s := source{Document: version.Document, name: cmp.Or(version.Node, "?"), take: i + 1}
		if seen[s.name]++; seen[s.name] > 1 {
			s.name += strconv.Itoa(seen[s.name])
		}
		if s.slot = slices.Index(slotTags, s.name); s.slot >= 0 {
			taken[s.slot] = true
		}
		sources = append(sources, s)
	}
	for i, s := range sources {
		if free := slices.Index(taken, false); s.take > 0 && s.slot < 0 && free >= 0 {
			sources[i].slot, taken[free] = free, true
		}
	}
	if conflict.Current != nil {
		sources = append(sources, source{Document: *conflict.Current, name: "now", slot: -1})
	}
	return sources
}

func (s source) title() string {
	if s.take == 0 {
		return s.name
	}
	return "node " + s.name
}

// clock is as short as tells a time from today's.
func clock(then, now time.Time) string {
	then, now = then.Local(), now.Local()
	switch {
	case then.IsZero():
		return ""
	case then.Year() != now.Year():
		return then.Format(time.DateOnly)
	case then.YearDay() != now.YearDay():
		return then.Format("Jan 2 15:04")
	}
	return then.Format(time.TimeOnly)
}

// fold is an id as a map's key: ids ignore case.
func fold(id string) string { return strings.ToLower(id) }
