package replication

import (
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/jsondoc"
	"corvid/internal/merge"
)

// takeIn joins where a document stands on a peer with where it stands here.
func (j *judge) takeIn(incoming engine.Standing, from engine.Writer) {
	local := j.tx.Standing(incoming.Sides[0].ID)
	if len(local.Sides) == 0 && len(incoming.Sides) == 1 {
		j.tx.Settle(incoming, from)
		return
	}
	joined := engine.Standing{Sides: agreed(newest(slices.Concat(local.Sides, incoming.Sides)))}
	if len(joined.Sides) > 1 {
		joined.Ancestor = j.tx.Ancestor(joined.Sides, incoming.Versions()...)
	}
	if sameSides(joined, local) && (joined.Ancestor == nil || local.Ancestor != nil) {
		return
	}
	if len(joined.Sides) > 1 {
		joined = j.decide(joined)
	}
	switch {
	case !sameSides(joined, incoming), joined.Ancestor != nil && incoming.Ancestor == nil:
		from = engine.Writer{} // the peer has yet to hear of it
	case len(joined.Sides) == 1:
		joined = incoming
	}
	j.tx.Settle(joined, from)
}

// newest drops the versions that another knows of, and returns the rest by age. Two nodes can settle one
// conflict in different ways, which gives two versions one vector; then the order by age picks.
func newest(versions []engine.Version) (kept []engine.Version) {
	slices.SortFunc(versions, engine.CompareAge)
	for i, version := range versions {
		later := slices.ContainsFunc(versions[i+1:], func(other engine.Version) bool { return other.Vector.Covers(version.Vector) })
		earlier := slices.ContainsFunc(versions[:i], func(other engine.Version) bool {
			return other.Vector.Covers(version.Vector) && !version.Vector.Covers(other.Vector)
		})
		if !later && !earlier {
			kept = append(kept, version)
		}
	}
	return kept
}

// agreed makes one version of any that leave nothing to choose.
func agreed(sides []engine.Version) []engine.Version {
	for i, older := range sides {
		for _, newer := range sides[i+1:] {
			if both, agree := agreement(older, newer); agree {
				both.Vector, both.Modified, both.Settled = older.Vector.Join(newer.Vector), newer.Modified, engine.ByAgreement
				return agreed(newest(append(sides, both)))
			}
		}
	}
	return sides
}

func agreement(older, newer engine.Version) (engine.Version, bool) {
	if isHiLo(older) && isHiLo(newer) {
		if hiLoMax(older) > hiLoMax(newer) {
			return older, true
		}
		return newer, true
	}
	return newer, merge.Identical(older.Document(), newer.Document())
}

func isHiLo(v engine.Version) bool { return strings.EqualFold(v.Collection, api.HiLoCollection) }

func hiLoMax(v engine.Version) int64 {
	highest, _ := strconv.ParseInt(string(jsondoc.Get(v.Body, "Max")), 10, 64) // anything else counts as none
	return highest
}

func sameSides(a, b engine.Standing) bool {
	return len(a.Sides) == len(b.Sides) && !slices.ContainsFunc(a.Sides, func(side engine.Version) bool {
		return !slices.ContainsFunc(b.Sides, func(other engine.Version) bool { return engine.CompareAge(side, other) == 0 })
	})
}
