package main

import (
	"fmt"
	"strings"
	"time"
)

// brief keeps three digits.
func brief(d time.Duration) string {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit).String()
}

func megabytes[N int64 | uint64](n N) string { return fmt.Sprintf("%.0f MB", float64(n)/1e6) }

// judged marks a ratio that is above its target.
func judged(ratio, target float64) string {
	if ratio > target {
		return fmt.Sprintf("**%.2f**", ratio)
	}
	return fmt.Sprintf("%.2f", ratio)
}

type table struct{ strings.Builder }

func (t *table) row(cells ...string) { t.WriteString("| " + strings.Join(cells, " | ") + " |\n") }

func (t *table) head(cells ...string) {
	t.WriteString("\n")
	t.row(cells...)
	t.WriteString(strings.Repeat("| --- ", len(cells)) + "|\n")
}

func (t *table) comparison(f figures, chosen []work) {
	t.head(fmt.Sprintf("At %d documents", f.documents), "Corvid", "SQLite", "Ratio", "Target")
	for _, w := range chosen {
		ours, theirs := f.median(w.name, corvid), f.median(w.name, sqlite)
		t.row(w.name, brief(ours), brief(theirs), judged(float64(ours)/float64(theirs), w.target), fmt.Sprint(w.target))
	}
	const diskTarget = 1.3
	for i, sizes := range [][2]int64{f.disk, f.diskIndexed} {
		if sizes[sqlite] > 0 {
			t.row([]string{"size on disk", "size on disk with the indexes"}[i], megabytes(sizes[corvid]), megabytes(sizes[sqlite]),
				judged(float64(sizes[corvid])/float64(sizes[sqlite]), diskTarget), fmt.Sprint(diskTarget))
		}
	}
}

// growth allows a fifth more time than the documents' own growth, and half as much heap again.
func (t *table) growth(small, large figures, chosen []work) {
	timeTarget, heapTarget := 1.2*float64(large.documents)/float64(small.documents), 1.5
	t.head(fmt.Sprintf("Corvid from %d to %d", small.documents, large.documents), fmt.Sprintf("Time, at most ×%.0f", timeTarget), "Peak heap", fmt.Sprintf("Heap, at most ×%.1f", heapTarget))
	for _, w := range chosen {
		if before, after := small.heap[w.name], large.heap[w.name]; w.bulk {
			t.row(w.name, judged(float64(large.median(w.name, corvid))/float64(small.median(w.name, corvid)), timeTarget),
				megabytes(before)+" → "+megabytes(after), judged(float64(after)/float64(before), heapTarget))
		}
	}
}
