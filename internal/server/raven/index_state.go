package raven

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math"
	"net/http"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/rows"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

func indexStateRoutes() []route.Route {
	return []route.Route{
		{Method: http.MethodGet, Path: "~/indexes/stats", Need: route.Read, Handle: serveIndexStats},
		{Method: http.MethodGet, Path: "~/indexes/progress", Need: route.Read, Handle: serveIndexProgress},
		{Method: http.MethodGet, Path: "~/indexes/staleness", Need: route.Read, Handle: serveIndexStaleness},
		{Method: http.MethodGet, Path: "~/indexes/status", Need: route.Read, Handle: serveIndexingStatus},
		{Method: http.MethodGet, Path: "~/indexes/errors", Need: route.Read, Handle: serveIndexErrors},
		{Method: http.MethodDelete, Path: "~/indexes/errors", Need: route.Manage, Handle: clearIndexErrors},
		{Method: http.MethodGet, Path: "~/indexes/terms", Need: route.Read, Handle: serveIndexTerms},
	}
}

// indexesNamed is all of them for no names.
func indexesNamed(c *route.Call, names ...string) ([]api.IndexStats, error) {
	all, err := c.DB.Indexes(c.Context())
	if names = slices.DeleteFunc(names, func(name string) bool { return name == "" }); err != nil || len(names) == 0 {
		return all, err
	}
	named := make([]api.IndexStats, len(names))
	for i, name := range names {
		at := slices.IndexFunc(all, func(index api.IndexStats) bool { return strings.EqualFold(index.Name, name) })
		if at < 0 {
			return nil, indexFault(api.Errorf(api.ErrNotFound, "index %q not found", name))
		}
		named[i] = all[at]
	}
	return named, nil
}

func indexStatsNamed(c *route.Call, name string) (api.IndexStats, error) {
	if name == "" {
		return api.IndexStats{}, api.Errorf(api.ErrInvalid, "the parameter name is missing")
	}
	found, err := indexesNamed(c, name)
	if err != nil {
		return api.IndexStats{}, err
	}
	return found[0], nil
}

func serveIndexStats(c *route.Call) error {
	indexes, err := indexesNamed(c, paramsOf(c).text("name"))
	if err != nil {
		return err
	}
	var results []wire.IndexStats
	for _, index := range indexes {
		results = append(results, wire.IndexStatsOf(index))
	}
	return replyList(c, results)
}

func serveIndexProgress(c *route.Call) error {
	stats, err := c.DB.Stats(c.Context())
	if err != nil {
		return err
	}
	size := func(collection string) (size int) {
		for name, count := range stats.Collections {
			if collection == api.AllDocuments || strings.EqualFold(name, collection) {
				size += count
			}
		}
		return size
	}
	var results []wire.IndexProgress
	for _, index := range stats.Indexes {
		if index.Stale {
			results = append(results, wire.IndexProgressOf(index, size))
		}
	}
	return replyList(c, results)
}

func serveIndexStaleness(c *route.Call) error {
	index, err := indexStatsNamed(c, paramsOf(c).text("name"))
	if err != nil {
		return err
	}
	staleness := wire.IndexStaleness{IsStale: index.Stale, StalenessReasons: []string{}}
	if index.Reason != "" {
		staleness.StalenessReasons = []string{index.Reason}
	}
	return route.Reply(c, http.StatusOK, staleness)
}

func serveIndexingStatus(c *route.Call) error {
	stats, err := c.DB.Stats(c.Context())
	if err != nil {
		return err
	}
	status := wire.IndexingStatus{Status: wire.StatusRunning, Indexes: []wire.IndexStatus{}}
	if stats.IndexingPaused {
		status.Status = wire.StatusPaused
	}
	for _, index := range stats.Indexes {
		status.Indexes = append(status.Indexes, wire.IndexStatus{Name: index.Name, Status: wire.StatusOf(index)})
	}
	return route.Reply(c, http.StatusOK, status)
}

func serveIndexErrors(c *route.Call) error {
	indexes, err := indexesNamed(c, paramsOf(c).all("name")...)
	if err != nil {
		return err
	}
	var results []wire.IndexErrors
	for _, index := range indexes {
		failures, err := c.DB.IndexErrors(c.Context(), index.Name)
		if err != nil && !errors.Is(err, api.ErrNotFound) {
			return err
		}
		listed := wire.IndexErrors{Name: index.Name, Errors: make([]wire.IndexError, len(failures))}
		for i, failure := range failures {
			listed.Errors[i] = wire.IndexError{Timestamp: failure.Time.UTC().Format(api.TimeLayout), Document: failure.ID, Action: "Map", Error: failure.Message}
			if failure.ID == "" {
				listed.Errors[i].Action = "Reduce"
			}
		}
		results = append(results, listed)
	}
	return replyList(c, results)
}

func clearIndexErrors(c *route.Call) error {
	indexes, err := indexesNamed(c, paramsOf(c).all("name")...)
	if err != nil {
		return err
	}
	var names []string
	for _, index := range indexes {
		if index.Errors > 0 {
			names = append(names, index.Name)
		}
	}
	return controlIndexes(c, names, api.ClearIndexErrors)
}

func serveIndexTerms(c *route.Call) error {
	p := paramsOf(c)
	req := api.TermsRequest{Index: p.required("name"), Field: p.required("field"), Limit: p.number("pageSize", math.MaxInt32)}
	index, err := indexStatsNamed(c, req.Index)
	if err := cmp.Or(p.err, err); err != nil {
		return err
	}
	if index.Stale && index.State == api.IndexNormal {
		// This route cannot be asked to wait, and most indexes are only a moment behind.
		briefly, cancel := context.WithTimeout(c.Context(), time.Second)
		defer cancel()
		_ = c.DB.WaitForIndex(briefly, index.Name)
	}
	if from := p.text("fromValue"); from != "" {
		if req.After, err = termNamed(c, req, from, slices.Contains(index.SearchFields, req.Field)); err != nil {
			return err
		}
	}
	terms, err := c.DB.IndexTerms(c.Context(), req)
	if err != nil && !errors.Is(err, api.ErrNotFound) { // an unknown field has no terms
		return err
	}
	reply := wire.IndexTerms{IndexName: index.Name, Terms: []string{}}
	for _, term := range terms[:min(len(terms), req.Limit)] {
		reply.Terms = append(reply.Terms, termText(term.Value))
	}
	return route.Reply(c, http.StatusOK, reply)
}

func termText(value json.RawMessage) string {
	if jsondoc.KindOf(value) == jsondoc.Null {
		return wire.NullTerm
	}
	return cmp.Or(rows.PlainText(value), wire.EmptyTerm)
}

// termNamed undoes termText. 5 may be the number or the string: it is the number if the field has any from there on.
func termNamed(c *route.Call, req api.TermsRequest, text string, isWord bool) (json.RawMessage, error) {
	quoted := jsondoc.AppendString(nil, text)
	bare, err := jsondoc.Normalize([]byte(text))
	switch {
	case isWord:
		return quoted, nil
	case text == wire.NullTerm:
		return json.RawMessage("null"), nil
	case text == wire.EmptyTerm:
		return json.RawMessage(`""`), nil
	case err != nil || jsondoc.KindOf(bare) != jsondoc.Number && text != "true" && text != "false":
		return quoted, nil //nolint:nilerr // it is no JSON, so it is text
	}
	// Strings sort last, so a field whose first term after null is a string has nothing else.
	req.After, req.Limit = json.RawMessage("null"), 1
	first, err := c.DB.IndexTerms(c.Context(), req)
	if len(first) > 0 && jsondoc.KindOf(first[0].Value) == jsondoc.String || errors.Is(err, api.ErrNotFound) {
		return quoted, nil
	}
	return bare, err
}
