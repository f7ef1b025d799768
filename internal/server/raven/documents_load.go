package raven

import (
	"encoding/json"
	"net/http"
	"slices"

	"corvid/api"
	"corvid/internal/include"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

var unsupportedIncludes = map[string]string{
	"counter": "counters", "cmpxchg": "compare-exchange values",
	"timeseries": "time series", "timeseriestime": "time series", "timeseriescount": "time series",
}

func loadDocuments(c *route.Call, p *params, ids []string) error {
	metadataOnly, before := p.flag("metadataOnly"), p.moment("revisionsBefore")
	if p.err != nil {
		return p.err
	}
	for name, feature := range unsupportedIncludes {
		if p.has(name) {
			return wire.Unsupported(feature)
		}
	}
	loaded, err := c.DB.GetIncluding(c.Context(), api.LoadRequest{IDs: ids, Include: p.all("include")})
	docs := loaded.Documents
	for _, doc := range loaded.Included {
		docs = append(docs, &doc)
	}
	if err != nil {
		return err
	} else if len(ids) == 1 && docs[0] == nil {
		return replyEmpty(c, http.StatusNotFound)
	}
	revisions := revisionIncludes{paths: parsePaths(p.all("revisions")), before: before}
	if err := revisions.add(c.Context(), c.DB, docs[:len(ids)]...); err != nil || unmodified(c, tagOfDocuments(slices.Concat(docs, revisions.found))) {
		return err
	}
	reply := wire.Documents{Results: make([]json.RawMessage, len(ids)), Includes: map[string]json.RawMessage{}, RevisionIncludes: revisions.reply}
	for i, doc := range docs {
		if doc != nil && i < len(ids) {
			reply.Results[i] = appendDocument(nil, *doc, metadataOnly)
		} else if doc != nil {
			reply.Includes[doc.ID] = includedJSON(*doc)
		}
	}
	return route.Reply(c, http.StatusOK, reply)
}

func parsePaths(texts []string) (paths []include.Path) {
	for _, text := range texts {
		paths = append(paths, include.Parse(text))
	}
	return paths
}
