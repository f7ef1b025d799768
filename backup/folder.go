package backup

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"corvid/api"
)

var importExtensions = []string{".json", ".jsonl", ".ndjson", ".csv", ".tsv", ".dump", ".gz", ".zst"}

// FilesIn lists the export files of a folder in the order in which to import them, and apart
// from those the names of whatever else it holds. For a RavenDB backup that is the full backup,
// then its incrementals.
func FilesIn(dir string) (paths, passedOver []string, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, nil, err
	}
	for _, entry := range entries {
		name := entry.Name()
		extension := strings.ToLower(filepath.Ext(name))
		switch {
		case strings.HasPrefix(name, "."):
		case !entry.IsDir() && (strings.HasPrefix(extension, ".raven") || slices.Contains(importExtensions, extension)):
			paths = append(paths, filepath.Join(dir, name))
		default:
			passedOver = append(passedOver, name)
		}
	}
	if len(paths) == 0 {
		return nil, passedOver, api.Errorf(api.ErrInvalid, "%s holds no RavenDB exports, backups, JSON or CSV files; subfolders are not searched", dir)
	}
	slices.SortStableFunc(paths, compareBackupNames)
	return paths, passedOver, nil
}

// compareBackupNames leaves the extension out, or "18-01.x" would come before "18.x".
func compareBackupNames(a, b string) int {
	stem := func(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }
	return cmp.Or(compareNumbered(stem(a), stem(b)), cmp.Compare(incrementalRank(a), incrementalRank(b)))
}

// compareNumbered puts "2" before "10".
func compareNumbered(a, b string) int {
	digits := func(s string) int { return len(s) - len(strings.TrimLeft(s, "0123456789")) }
	for a != "" && b != "" {
		n, m := digits(a), digits(b)
		if n == 0 || m == 0 {
			n, m = 1, 1
		}
		if order := cmp.Or(cmp.Compare(n, m), strings.Compare(a[:n], b[:m])); order != 0 {
			return order
		}
		a, b = a[n:], b[m:]
	}
	return cmp.Compare(len(a), len(b))
}

func incrementalRank(path string) int {
	if strings.Contains(filepath.Ext(path), "incremental") {
		return 1
	}
	return 0
}
