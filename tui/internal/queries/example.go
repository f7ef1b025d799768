package queries

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/tui/internal/ui"
)

var identifier = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)

// suggestExample offers a first query over the user's own data.
func (p *Pane) suggestExample() {
	if p.editor.Len() > 0 {
		return
	}
	db := p.env.DB
	ui.Start(p.env, &p.suggesting, ui.Work[string]{
		Hold: true,
		Do:   func(ctx context.Context, _ api.ProgressFunc) (string, error) { return exampleFor(ctx, db) },
		Done: func(example string) {
			p.example = example
			p.editor.SetPlaceholder(example)
			p.results.hasExample = example != ""
		},
	})
}

func exampleFor(ctx context.Context, db api.Database) (string, error) {
	collections, err := db.Collections(ctx)
	collections = slices.DeleteFunc(collections, func(c api.Collection) bool { return !identifier.MatchString(c.Name) })
	if err != nil || len(collections) == 0 {
		return "", err
	}
	name := slices.MaxFunc(collections, func(a, b api.Collection) int { return a.Count - b.Count }).Name
	page, err := db.List(ctx, api.ListRequest{Collection: name, Limit: 1, MaxBodyBytes: 4096})
	if err != nil || len(page.Entries) == 0 {
		return "", err
	}
	for field := range jsondoc.Members(page.Entries[0].Body) {
		if jsondoc.KindOf(field.Value) == jsondoc.Number && identifier.MatchString(field.Key()) {
			x := strings.ToLower(string([]rune(name)[0]))
			return name + ".OrderByDescending(" + x + " => " + x + "." + field.Key() + ").Take(25)", nil
		}
	}
	return name + ".Take(25)", nil
}
