// Package diff compares two JSON documents line by line and shows the result. [Compute] does the
// work and may run in a command; [Model] only scrolls and draws.
package diff

import (
	"strings"

	"github.com/aymanbagabas/go-udiff/lcs"

	"corvid/internal/jsondoc"
)

// Diff is a finished comparison. It never changes.
type Diff struct {
	before, after []string
	changes       []change
}

// change is a run of lines that was replaced by another. Either may be empty.
type change struct {
	lcs.Diff
	// kept[i] is what the i-th removed and the i-th added line share.
	kept []sharedEnds
}

// Compute compares two compact JSON documents, where nil is one that does not exist. Its effort is
// bounded: past many thousands of scattered changes, the rest shows as one replacement.
func Compute(before, after []byte) *Diff {
	d := &Diff{before: indentedLines(before), after: indentedLines(after)}
	c := comparison{before: withoutCommas(d.before), after: withoutCommas(d.after), budget: searchBudget}
	c.refine(lcs.Diff{End: len(d.before), ReplEnd: len(d.after)})
	for _, found := range c.found {
		for _, run := range c.alignFields(found) {
			kept := make([]sharedEnds, min(run.End-run.Start, run.ReplEnd-run.ReplStart))
			for i := range kept {
				kept[i] = findSharedEnds(c.before[run.Start+i], c.after[run.ReplStart+i])
			}
			d.changes = append(d.changes, change{run, kept})
		}
	}
	return d
}

// Changes counts the runs of changed lines. It is zero for equal documents.
func (d *Diff) Changes() int { return len(d.changes) }

// Lines counts the lines that were added and removed.
func (d *Diff) Lines() (added, removed int) {
	for _, c := range d.changes {
		added, removed = added+c.ReplEnd-c.ReplStart, removed+c.End-c.Start
	}
	return added, removed
}

func indentedLines(compact []byte) []string {
	if len(compact) == 0 {
		return nil
	}
	return strings.Split(string(jsondoc.Indent(compact)), "\n")
}

// withoutCommas keeps a field from counting as changed because another was added after it.
func withoutCommas(lines []string) []string {
	bare := make([]string, len(lines))
	for i, line := range lines {
		bare[i] = strings.TrimSuffix(line, ",")
	}
	return bare
}

const (
	// searchBudget is spent by each search: its number of lines, and searchCost more.
	searchBudget = 50_000_000
	searchCost   = 50_000
)

type comparison struct {
	before, after []string
	budget        int
	found         []lcs.Diff
}

// refine finds the changes within a region. The library gives up after about a hundred lines of
// difference and calls the rest replaced, so each replacement is searched again.
func (c *comparison) refine(region lcs.Diff) {
	for region.Start < region.End && region.ReplStart < region.ReplEnd && c.before[region.Start] == c.after[region.ReplStart] {
		region.Start, region.ReplStart = region.Start+1, region.ReplStart+1
	}
	for region.Start < region.End && region.ReplStart < region.ReplEnd && c.before[region.End-1] == c.after[region.ReplEnd-1] {
		region.End, region.ReplEnd = region.End-1, region.ReplEnd-1
	}
	before, after := c.before[region.Start:region.End], c.after[region.ReplStart:region.ReplEnd]
	if len(before)+len(after) == 0 {
		return
	}
	if len(before) == 0 || len(after) == 0 || len(before)+len(after) == 2 || c.budget <= 0 {
		c.found = append(c.found, region)
		return
	}
	c.budget -= len(before) + len(after) + searchCost
	for _, part := range lcs.DiffLines(before, after) {
		if part = within(region, part); part == region {
			c.found = append(c.found, part)
		} else {
			c.refine(part)
		}
	}
}

// within turns lines that count from the start of a region into lines of the documents.
func within(region, part lcs.Diff) lcs.Diff {
	return lcs.Diff{
		Start: region.Start + part.Start, End: region.Start + part.End,
		ReplStart: region.ReplStart + part.ReplStart, ReplEnd: region.ReplStart + part.ReplEnd,
	}
}

// alignFields splits a short replacement where fields came or went, so that each edited field
// faces its own earlier version.
func (c *comparison) alignFields(region lcs.Diff) []lcs.Diff {
	const longest = 200
	before, after := c.before[region.Start:region.End], c.after[region.ReplStart:region.ReplEnd]
	if size := len(before) + len(after); size <= 2 || size > longest {
		return []lcs.Diff{region}
	}
	var runs []lcs.Diff
	rest := region
	for _, part := range lcs.DiffLines(labels(before), labels(after)) {
		part = within(region, part)
		if part.Start > rest.Start {
			runs = append(runs, lcs.Diff{Start: rest.Start, End: part.Start, ReplStart: rest.ReplStart, ReplEnd: part.ReplStart})
		}
		runs = append(runs, part)
		rest.Start, rest.ReplStart = part.End, part.ReplEnd
	}
	if rest.Start < rest.End {
		runs = append(runs, rest)
	}
	return runs
}
