package raven

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/wire"
)

func (d *database) GetIncluding(ctx context.Context, req api.LoadRequest) (api.Loaded, error) {
	loaded := api.Loaded{Documents: make([]*api.Document, len(req.IDs))}
	ids := askable(req.IDs)
	if len(ids) == 0 {
		return loaded, nil
	}
	request := read(http.MethodPost, "/docs", wire.DocumentIDs{IDs: ids})
	request.Query["include"] = req.Include
	known := map[string]*api.Document{}
	rest, err := d.eachResult(ctx, request, func(result []byte) error {
		doc, err := documentOrNil(result)
		if doc != nil {
			known[fold(doc.ID)] = doc
		}
		return err
	})
	if err != nil && (!isAbsent(err) || len(ids) > 1) {
		return api.Loaded{}, err
	}
	for i, id := range req.IDs {
		if doc := known[fold(id)]; doc != nil {
			loaded.Documents[i] = new(*doc)
		}
	}
	for member := range jsondoc.Members(jsondoc.Get(rest, "Includes")) {
		if doc, err := documentOrNil(member.Value); err != nil {
			return api.Loaded{}, err
		} else if doc != nil {
			loaded.Included = append(loaded.Included, *doc)
		}
	}
	slices.SortFunc(loaded.Included, func(a, b api.Document) int { return strings.Compare(fold(a.ID), fold(b.ID)) })
	return loaded, nil
}

// askable leaves out repeats and blank ids. Without an id the route would list the database.
func askable(ids []string) []string {
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(ids))), func(id string) bool { return strings.TrimSpace(id) == "" })
}
