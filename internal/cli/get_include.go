package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/include"
)

// includes collects the ids that printed documents refer to.
type includes struct {
	paths []includePath
	// wanted is in the order of first mention.
	wanted []string
	// printed is keyed by lower-case id, and false for one that is only wanted so far.
	printed map[string]bool
}

type includePath struct {
	include.Path
	text string
	used bool
}

func newIncludes(paths []string) *includes {
	in := &includes{printed: map[string]bool{}}
	for _, path := range paths {
		in.paths = append(in.paths, includePath{Path: include.Parse(path), text: path})
	}
	return in
}

func (in *includes) print(docs []api.Document, row func([]byte) error) error {
	for _, doc := range docs {
		for i := range in.paths {
			in.printed[strings.ToLower(doc.ID)] = true
			in.collect(&in.paths[i], doc)
		}
		if err := row(doc.JSON()); err != nil {
			return err
		}
	}
	return nil
}

func (in *includes) collect(path *includePath, doc api.Document) {
	for id := range path.IDs(doc) {
		path.used = true
		if _, known := in.printed[strings.ToLower(id)]; !known {
			in.printed[strings.ToLower(id)] = false
			in.wanted = append(in.wanted, id)
		}
	}
}

// printIncluded prints each referenced document once. A dangling or conflicted one is only a warning.
func (a *app) printIncluded(ctx context.Context, db api.Reader, in *includes, row func([]byte) error) error {
	for _, path := range in.paths {
		if !path.used && len(in.printed) > 0 {
			a.note(fmt.Sprintf("warning: no document has an id at %q", path.text))
		}
	}
	var dangling []string
	var conflicts []api.Conflict
	wanted := slices.DeleteFunc(in.wanted, func(id string) bool { return in.printed[strings.ToLower(id)] })
	for ids := range slices.Chunk(wanted, prefixPageSize) {
		all, err := loadAll(ctx, db, ids)
		if err != nil {
			return err
		}
		dangling, conflicts = append(dangling, all.missing...), append(conflicts, all.conflicts...)
		for _, doc := range all.docs {
			if err := row(doc.JSON()); err != nil {
				return err
			}
		}
	}
	if len(conflicts) > 0 {
		a.note("warning: the included " + a.inConflict(conflicts).Error())
	}
	if len(dangling) > 0 {
		a.note("warning: the included " + notFound(dangling).Error())
	}
	return nil
}
