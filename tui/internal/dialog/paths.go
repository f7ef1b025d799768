package dialog

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// LocalPath makes a typed path usable as a shell would: without the quotes that dropping a file
// on a terminal adds, and with ~ as the home folder.
func LocalPath(typed string) string {
	path := strings.TrimSpace(typed)
	if len(path) > 1 && strings.ContainsRune(`'"`, rune(path[0])) && path[0] == path[len(path)-1] {
		path = path[1 : len(path)-1]
	}
	if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(path, "~/")) {
		return home + path[1:]
	}
	return path
}

// AbsolutePath is [LocalPath] for a path that is kept, or compared with others.
func AbsolutePath(typed string) string {
	path := LocalPath(typed)
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

// ShortPath writes the home folder as ~.
func ShortPath(path string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path+"/", home+"/") {
		return "~" + path[len(home):]
	}
	return path
}

// SuggestFolders is [SuggestPaths] without the files.
func SuggestFolders(ctx context.Context, typed string) []string {
	return slices.DeleteFunc(SuggestPaths(ctx, typed), func(path string) bool { return !os.IsPathSeparator(path[len(path)-1]) })
}

// SuggestPaths is a [Suggester] for the files of the machine that the studio runs on.
func SuggestPaths(_ context.Context, typed string) []string {
	dir, start := filepath.Split(typed)
	entries, _ := os.ReadDir(filepath.Clean(LocalPath(dir))) // an unreadable folder has no suggestions
	var found []string
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasPrefix(name, start) || start == "" && name[0] == '.' {
			continue
		}
		if entry.IsDir() {
			name += string(filepath.Separator)
		}
		found = append(found, dir+name)
	}
	return found
}
