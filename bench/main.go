// Bench times Corvid and SQLite in turn on the same work, checks that their answers are equal, and
// prints the medians and their ratios as Markdown. A figure in bold misses its target.
//
//	go -C bench run -tags sqlite_fts5 .
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"runtime/pprof"
	"slices"
	"strconv"
	"strings"

	sqlite3 "github.com/mattn/go-sqlite3"
)

var (
	sizesFlag   = flag.String("documents", "100000,1000000", "the sizes to measure at, with commas")
	roundsFlag  = flag.Int("rounds", 3, "how often each size is built and measured")
	onlyFlag    = flag.String("only", "", "a pattern for the rows to measure")
	dirFlag     = flag.String("dir", "", "a folder on the disk to measure; a million documents need 5 GB (default: the temporary one)")
	profileFlag = flag.String("cpuprofile", "", "write a CPU profile to this file")
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// choose adds the rows that those asked for depend on.
func choose(only *regexp.Regexp) []work {
	return slices.DeleteFunc(slices.Clone(works), func(w work) bool {
		return !slices.ContainsFunc(works, func(asked work) bool {
			return only.MatchString(asked.name) && (asked.name == w.name || w.neededBy != "" && regexp.MustCompile(w.neededBy).MatchString(asked.name))
		})
	})
}

func run() (err error) {
	only, err := regexp.Compile(*onlyFlag)
	if err != nil {
		return fmt.Errorf("-only: %w", err)
	}
	chosen := choose(only)
	if len(chosen) == 0 || *roundsFlag < 1 {
		return errors.New("-only and -rounds leave nothing to measure")
	}
	dir, err := os.MkdirTemp(*dirFlag, "corvid-bench-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if *profileFlag != "" {
		file, createErr := os.Create(*profileFlag)
		if createErr != nil {
			return createErr
		}
		defer func() { pprof.StopCPUProfile(); err = errors.Join(err, file.Close()) }()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
	}
	var out table
	var all []figures
	for size := range strings.SplitSeq(*sizesFlag, ",") {
		documents, err := strconv.Atoi(size)
		if err != nil || documents < 1 {
			return fmt.Errorf("-documents: %q is no count", size)
		}
		f, err := measure(dir, documents, *roundsFlag, chosen)
		if err != nil {
			return err
		}
		all = append(all, f)
		out.comparison(f, chosen)
	}
	if len(all) > 1 {
		out.growth(all[0], all[len(all)-1], chosen)
	}
	version, _, _ := sqlite3.Version()
	fmt.Printf("%s, %s/%s, %d cores, SQLite %s\n%s", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), version, out.String())
	return nil
}
