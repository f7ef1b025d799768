package raven

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"corvid/api"
)

// vectorEntry counts the writes of one database.
type vectorEntry struct {
	tag, database string
	count         api.Etag
}

func entriesOf(vector api.ChangeVector) (entries []vectorEntry) {
	// A sharded database puts the order of writing before the version.
	version := string(vector[strings.IndexByte(string(vector), '|')+1:])
	for entry := range strings.SplitSeq(version, ",") {
		tag, rest, _ := strings.Cut(strings.TrimSpace(entry), ":")
		digits, database, _ := strings.Cut(rest, "-")
		if count, err := strconv.ParseUint(digits, 10, 64); err == nil {
			entries = append(entries, vectorEntry{tag, database, api.Etag(count)})
		}
	}
	return entries
}

// etagOf stands in for an etag, which RavenDB does not tell. The sum of a vector's counts is the etag
// on a single node. In a cluster it is the same on every node, and grows with each write of a document.
func etagOf(vector api.ChangeVector) (sum api.Etag) {
	for _, entry := range entriesOf(vector) {
		sum += entry.count
	}
	return sum
}

// furthest has the highest entry of each database.
func furthest(vectors []api.ChangeVector) map[string]vectorEntry {
	highest := map[string]vectorEntry{}
	for _, vector := range vectors {
		for _, entry := range entriesOf(vector) {
			if entry.count >= highest[entry.database].count {
				highest[entry.database] = entry
			}
		}
	}
	return highest
}

// joined is the vector that covers all of some.
func joined(vectors []api.ChangeVector) api.ChangeVector {
	highest := furthest(vectors)
	var spelled []string
	for _, database := range slices.Sorted(maps.Keys(highest)) {
		spelled = append(spelled, fmt.Sprintf("%s:%d-%s", highest[database].tag, highest[database].count, database))
	}
	return api.ChangeVector(strings.Join(spelled, ", "))
}

// authorOf names the node whose writes only this one of a conflict's versions knows of. RavenDB does not
// tell who wrote a version, so where there are several it names them all.
func authorOf(vectors []api.ChangeVector, at int) string {
	others := furthest(slices.Delete(slices.Clone(vectors), at, at+1))
	var ahead, all []string
	for _, entry := range entriesOf(vectors[at]) {
		if all = append(all, entry.tag); entry.count > others[entry.database].count {
			ahead = append(ahead, entry.tag)
		}
	}
	if ahead == nil {
		ahead = all
	}
	slices.Sort(ahead)
	return strings.Join(slices.Compact(ahead), "/")
}
