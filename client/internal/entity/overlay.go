package entity

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"corvid/internal/jsondoc"
)

// Overlay applies to a stored value what an application changed: seen is how its Go value was written
// right after loading, and now how it is written now. So the members that the Go type does not know
// are kept, and so are the order and spelling of all that was not changed.
func Overlay(stored, seen, now []byte) []byte {
	kind := jsondoc.KindOf(now)
	switch {
	case bytes.Equal(seen, now):
		return stored
	case bytes.Equal(stored, seen), kind != jsondoc.KindOf(stored), kind != jsondoc.KindOf(seen):
		return now
	case kind == jsondoc.Object:
		return overlayObject(stored, seen, now)
	case kind == jsondoc.Array:
		return overlayArray(stored, seen, now)
	}
	return now
}

type members map[string][]byte

func membersOf(object []byte) members {
	all := members{}
	for member := range jsondoc.Members(object) {
		all[member.Key()] = member.Value
	}
	return all
}

func overlayObject(stored, seen, now []byte) []byte {
	kept, before, after := membersOf(stored), membersOf(seen), membersOf(now)
	// encoding/json reads "name" into the field Name.
	respelt := map[string]string{}
	for _, written := range []members{after, before} {
		for name := range written {
			if folded := strings.ToLower(name); kept[name] == nil || respelt[folded] == "" {
				respelt[folded] = name
			}
		}
	}
	var out jsondoc.ObjectBuilder
	done := map[string]bool{}
	for member := range jsondoc.Members(stored) {
		name := member.Key()
		// Of two spellings it reads the later.
		if field := respelt[strings.ToLower(name)]; before[name] == nil && after[name] == nil && field != "" && (kept[field] == nil || done[field]) {
			name = field
		}
		done[name] = true
		switch {
		case after[name] == nil && before[name] != nil:
			continue
		case after[name] != nil && before[name] != nil:
			member.Value = Overlay(member.Value, before[name], after[name])
		case jsondoc.KindOf(after[name]) == jsondoc.Object && jsondoc.KindOf(member.Value) == jsondoc.Object:
			member.Value = overlayObject(member.Value, []byte("{}"), after[name]) // omitzero had left it out
		case after[name] != nil:
			member.Value = after[name]
		}
		out.AddMember(member)
	}
	for member := range jsondoc.Members(now) {
		if !done[member.Key()] {
			out.AddMember(member)
		}
	}
	return out.Bytes()
}

func overlayArray(stored, seen, now []byte) []byte {
	kept, before, after := slices.Collect(jsondoc.Elements(stored)), slices.Collect(jsondoc.Elements(seen)), slices.Collect(jsondoc.Elements(now))
	if len(kept) != len(before) {
		return now
	}
	for to, from := range origins(before, after) {
		after[to] = Overlay(kept[from], before[from], after[to])
	}
	return jsondoc.ArrayOf(after)
}

// maxComparisons bounds the work of telling which edited element was which. Past it they go by place.
const maxComparisons = 1 << 18

// origins finds which of the earlier elements each is: an identical one, or else the one that it
// shares the most members with, or else the one whose place it has.
func origins(before, after [][]byte) map[int]int {
	from, taken := map[int]int{}, make([]bool, len(before))
	pair := func(to, at int) {
		if _, done := from[to]; !done && !taken[at] {
			from[to], taken[at] = at, true
		}
	}
	identical := map[string][]int{}
	for at, element := range before {
		if len(before) == len(after) && bytes.Equal(element, after[at]) {
			pair(at, at)
		} else {
			identical[string(element)] = append(identical[string(element)], at)
		}
	}
	for to, element := range after {
		if _, done := from[to]; !done && len(identical[string(element)]) > 0 {
			pair(to, identical[string(element)][0])
			identical[string(element)] = identical[string(element)][1:]
		}
	}
	if (len(before)-len(from))*(len(after)-len(from)) <= maxComparisons {
		for _, like := range likenesses(before, after, from, taken) {
			pair(like.to, like.at)
		}
	}
	if len(before) == len(after) {
		for at := range before {
			pair(at, at)
		}
	}
	return from
}

type likeness struct{ to, at, shared int }

// likenesses compares the elements that have no partner yet, and lists the most alike first.
func likenesses(before, after [][]byte, from map[int]int, taken []bool) (all []likeness) {
	var open []int
	for at := range before {
		if !taken[at] {
			open = append(open, at)
		}
	}
	for to, element := range after {
		if _, done := from[to]; done {
			continue
		}
		values := membersOf(element)
		for _, at := range open {
			like := likeness{to: to, at: at}
			for member := range jsondoc.Members(before[at]) {
				if !blank[string(member.Value)] && bytes.Equal(values[member.Key()], member.Value) {
					like.shared++
				}
			}
			if like.shared > 0 {
				all = append(all, like)
			}
		}
	}
	distance := func(l likeness) int { return max(l.to-l.at, l.at-l.to) }
	slices.SortStableFunc(all, func(a, b likeness) int { return cmp.Or(b.shared-a.shared, distance(a)-distance(b)) })
	return all
}

// blank values are shared by elements that have nothing to do with each other.
var blank = map[string]bool{`null`: true, `false`: true, `0`: true, `""`: true, `[]`: true, `{}`: true}
