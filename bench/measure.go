package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/metrics"
	"runtime/pprof"
	"slices"
	"strings"
	"time"
)

// The sides, in the order of their figures.
const (
	corvid = iota
	sqlite
)

var openers = [...]func(dir string) (side, error){corvid: openCorvid, sqlite: openSQLite}

// figures is all that was measured at one size.
type figures struct {
	documents int
	// times has every run of each side, and heap the most that Corvid's held, by the work's name.
	times map[string]*[2][]time.Duration
	heap  map[string]uint64
	// disk is the size of each side after the import, and with the indexes that were built.
	disk, diskIndexed [2]int64
}

func (f figures) median(name string, side int) time.Duration {
	sorted := slices.Sorted(slices.Values(f.times[name][side]))
	return sorted[len(sorted)/2]
}

// measure gives each round new databases, and has the sides take turns at each work.
func measure(dir string, documents, rounds int, chosen []work) (figures, error) {
	f := figures{documents: documents, times: map[string]*[2][]time.Duration{}, heap: map[string]uint64{}}
	file := filepath.Join(dir, "orders.jsonl")
	err := writeOrders(file, documents)
	for round := 1; round <= rounds && err == nil; round++ {
		fmt.Fprintf(os.Stderr, "%d documents, round %d of %d\n", documents, round, rounds)
		err = f.round(dir, file, chosen)
	}
	return f, err
}

func (f *figures) round(dir, file string, chosen []work) (err error) {
	var trials [2]trial
	var dirs [2]string
	for i, open := range openers {
		if dirs[i], err = os.MkdirTemp(dir, ""); err != nil {
			return err
		}
		trials[i] = trial{file: file, documents: f.documents}
		if trials[i].side, err = open(dirs[i]); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, trials[i].Close(), os.RemoveAll(dirs[i])) }()
	}
	for n, w := range chosen {
		for i := range trials {
			if err := f.run(w, i, &trials[i]); err != nil {
				return fmt.Errorf("%s: %w", w.name, err)
			}
			if err := trials[i].settle(); err != nil {
				return err
			}
			size, err := diskSize(dirs[i])
			switch {
			case err != nil:
				return err
			case n == 0:
				f.disk[i] = size
			case strings.HasPrefix(w.name, "build"):
				f.diskIndexed[i] = size
			}
		}
		if a, b := trials[corvid].answer, trials[sqlite].answer; a != b {
			return fmt.Errorf("%s: the answers differ: Corvid's is %+v, and SQLite's %+v", w.name, a, b)
		}
	}
	return nil
}

func (f *figures) run(w work, side int, t *trial) error {
	if f.times[w.name] == nil {
		f.times[w.name] = new([2][]time.Duration)
	}
	if w.before != nil {
		if err := w.before(t); err != nil {
			return err
		}
	}
	for range max(w.repeats, 1) {
		t.answer = answer{}
		peak, start := watchHeap(), time.Now()
		var err error
		// The label lets a profile be narrowed to one side's work.
		pprof.Do(context.Background(), pprof.Labels("work", w.name, "side", []string{"corvid", "sqlite"}[side]), func(context.Context) { err = w.run(t) })
		f.times[w.name][side] = append(f.times[w.name][side], time.Since(start)/time.Duration(max(w.calls, 1)))
		if heap := peak(); side == corvid {
			f.heap[w.name] = max(f.heap[w.name], heap)
		}
		if err != nil {
			return err
		}
	}
	if w.after != nil {
		return w.after(t)
	}
	return nil
}

// watchHeap samples the heap, garbage included, until the peak is asked for.
func watchHeap() (peak func() uint64) {
	runtime.GC()
	stop, most := make(chan struct{}), make(chan uint64)
	go func() {
		sample, ticker := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}, time.NewTicker(5*time.Millisecond)
		defer ticker.Stop()
		for highest := uint64(0); ; {
			metrics.Read(sample)
			highest = max(highest, sample[0].Value.Uint64())
			select {
			case <-ticker.C:
			case <-stop:
				most <- highest
				return
			}
		}
	}()
	return func() uint64 {
		close(stop)
		return <-most
	}
}
