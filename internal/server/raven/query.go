package raven

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

func queryRoutes() []route.Route {
	return []route.Route{
		{Method: http.MethodGet, Path: "~/queries", Need: route.Read, Handle: serveQuery},
		{Method: http.MethodPost, Path: "~/queries", Need: route.Read, Handle: serveQuery},
		{Method: http.MethodGet, Path: "~/streams/queries", Need: route.Read, Handle: streamQuery},
		{Method: http.MethodPost, Path: "~/streams/queries", Need: route.Read, Handle: streamQuery},
	}
}

func serveQuery(c *route.Call) error {
	p := paramsOf(c)
	if strings.EqualFold(p.text("debug"), "explain") {
		return explainQuery(c, p)
	}
	return withAnswer(c, p, func(a *answer) error {
		if err := a.includeRevisions(c); err != nil {
			return err
		}
		summary := a.summary(c)
		// Timings differ every time.
		if summary.Timings == nil && unmodified(c, strconv.FormatInt(summary.ResultEtag, 10)) {
			return nil
		}
		return writeWithResults(c, summary, a)
	})
}

// withAnswer runs the call's query to its end before reply sends any of it.
func withAnswer(c *route.Call, p *params, reply func(*answer) error) error {
	query, err := readQuery(c, p)
	if err != nil {
		return err
	}
	req, err := queryRequest(query)
	if err != nil {
		return err
	}
	a := &answer{digest: sha256.New(), metadataOnly: p.flag("metadataOnly")}
	defer a.close()
	req.Total, req.EagerIndex = !query.SkipStatistics, !p.flag("disableAutoIndexCreation")
	switch debug := p.text("debug"); {
	case p.err != nil:
		return p.err
	case strings.EqualFold(debug, "entries"):
		req.Entries = true
	case debug != "":
		return wire.Unsupported("queries with debug=" + debug)
	}
	a.result, err = c.DB.Query(c.Context(), req, a.add)
	if errors.Is(err, api.ErrNotFound) {
		return replyNoIndex(c, err)
	} else if err != nil {
		return queryFault(err)
	}
	a.result.Total = max(a.result.Total, a.result.Rows)
	if err := a.wrapBareRows(); err != nil {
		return err
	}
	return reply(a)
}

// replyNoIndex says why only to a GET, which no client sends: some would take a body for a result.
func replyNoIndex(c *route.Call, err error) error {
	if c.Request.Method == http.MethodGet {
		return wire.Faultf(http.StatusNotFound, wire.IndexDoesNotExist, "%v", err)
	}
	return replyEmpty(c, http.StatusNotFound)
}

// writeWithResults sends the members of head, and then the rows as Results.
func writeWithResults[Head any](c *route.Call, head Head, a *answer) error {
	opening, err := jsondoc.Marshal(head)
	if err != nil {
		return err
	}
	c.Header().Set("Content-Type", route.ContentTypeJSON)
	// A bufio.Writer keeps its first error for each later call.
	w, separator := bufio.NewWriterSize(c, 32<<10), ""
	_, _ = w.WriteString(strings.TrimSuffix(string(opening), "}") + `,"Results":[`)
	err = a.rows.Each(func(row []byte) error {
		_, _ = w.WriteString(separator)
		_, err := w.Write(row)
		separator = ","
		return err
	})
	if err != nil {
		return err
	}
	_, _ = w.WriteString("]}\n")
	return w.Flush()
}

func explainQuery(c *route.Call, p *params) error {
	query, err := readQuery(c, p)
	if err != nil {
		return err
	}
	req, err := queryRequest(query)
	if err != nil {
		return err
	}
	req.Explain, req.Limit = true, 1
	result, err := c.DB.Query(c.Context(), req, func(api.Row) error { return nil })
	if err != nil {
		return queryFault(err)
	}
	name := indexNameOf(result)
	return route.Reply(c, http.StatusOK, wire.QueryExplanation{IndexName: name, Results: []wire.IndexChoice{{Index: name, Reason: result.Plan.Reason}}})
}

func indexNameOf(result api.QueryResult) string {
	return cmp.Or(result.Index, wire.CollectionIndex+cmp.Or(result.Collection, api.AllDocuments))
}

func (a *answer) stats(c *route.Call) wire.QueryStats {
	asOf := time.Now()
	if a.result.Stale {
		if index, err := indexStatsNamed(c, a.result.Index); err == nil {
			asOf = index.LastIndexed
		}
	}
	return wire.QueryStats{
		ResultEtag: a.etag(), IsStale: a.result.Stale, IndexName: indexNameOf(a.result), TotalResults: a.result.Total,
		IndexTimestamp: asOf.UTC().Format(api.TimeLayout),
	}
}

func (a *answer) summary(c *route.Call) wire.QuerySummary {
	result := a.result
	summary := wire.QuerySummary{
		QueryStats: a.stats(c), LongTotalResults: result.Total, ScannedResults: result.Scanned, NodeTag: c.Node.Tag,
		LastQueryTime: time.Now().UTC().Format(api.TimeLayout), DurationInMs: millisecondsBegun(result.Duration),
		IncludedPaths: result.IncludedPaths, Includes: map[string]json.RawMessage{}, Explanations: result.Explanations,
		RevisionIncludes: a.revisions.reply,
	}
	for _, doc := range result.Includes {
		summary.Includes[doc.ID] = includedJSON(doc)
	}
	for _, warning := range result.Warnings {
		summary.Warnings = append(summary.Warnings, warning.String())
	}
	if t := result.Timings; t != nil {
		summary.Timings = &wire.QueryTimings{DurationInMs: summary.DurationInMs, Timings: map[string]wire.QueryTimings{
			"Optimizer": {DurationInMs: millisecondsBegun(t.Plan)},
			"Query":     {DurationInMs: millisecondsBegun(t.Run)},
			"Count":     {DurationInMs: millisecondsBegun(t.Total)},
		}}
	}
	return summary
}

func millisecondsBegun(d time.Duration) int64 { return (d + time.Millisecond - 1).Milliseconds() }
