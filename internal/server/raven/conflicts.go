package raven

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"math"
	"net/http"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

func conflictRoutes() []route.Route {
	return []route.Route{
		{Method: http.MethodGet, Path: "~/replication/conflicts", Need: route.Read, Handle: serveConflicts},
		{Method: http.MethodGet, Path: "~/replication/conflicts/solver", Need: route.Read, Handle: serveSolver},
		{Method: http.MethodPost, Path: "/admin/replication/conflicts/solver", NamedBy: "name", Need: route.Manage, Handle: putSolver},
		{Method: http.MethodPost, Path: "~/admin/revisions/conflicts/config", Need: route.Manage, Handle: configureConflictRevisions},
	}
}

func serveConflicts(c *route.Call) error {
	p := paramsOf(c)
	id := p.text("docId")
	if id == "" {
		return listConflicts(c, p)
	}
	conflict, err := openConflict(c.Context(), c.DB, id)
	if err != nil {
		return err
	}
	reply := wire.DocumentConflicts{ID: cmp.Or(conflict.ID, id), LargestEtag: wire.LargestEtag(conflict), Results: []wire.ConflictVersion{}}
	for _, version := range conflict.Versions {
		shown := wire.ConflictVersion{ChangeVector: version.ChangeVector, LastModified: metadataTime(version.LastModified)}
		if !version.Deleted {
			shown.Doc = appendDocument(nil, version.Document, false)
		}
		reply.Results = append(reply.Results, shown)
	}
	return route.Reply(c, http.StatusOK, reply)
}

// openConflict is empty for a document that has none, or only one to review.
func openConflict(ctx context.Context, db api.Resolver, id string) (api.Conflict, error) {
	conflict, err := db.Conflict(ctx, id)
	if errors.Is(err, api.ErrNotFound) || conflict.SettledBy != "" {
		return api.Conflict{}, nil
	}
	return conflict, err
}

// listConflicts counts one scanned result for each document, which suits the paging of RavenDB 5 and of later versions.
func listConflicts(c *route.Call, p *params) error {
	skip, left, from := p.number("start", 0), p.number("pageSize", math.MaxInt), api.Etag(p.number("etag", 0))
	stats, err := c.DB.Stats(c.Context())
	if err = cmp.Or(p.err, err); err != nil {
		return err
	}
	c.Header().Set("Content-Type", route.ContentTypeJSON)
	opening, comma := fmt.Sprintf(`{"TotalResults":%d,"Results":[`, stats.Conflicts), ""
	for summary, err := range conflictsFrom(c.Context(), c.DB, from) {
		if err != nil {
			return err
		} else if skip--; skip >= 0 {
			continue
		} else if left--; left < 0 {
			break
		}
		row, _ := json.Marshal(wire.ConflictRow{ // never fails
			ID: summary.ID, LastModified: metadataTime(summary.Time), ConflictsPerDocument: len(summary.Nodes), ScannedResults: 1,
		})
		if _, err := fmt.Fprintf(c, "%s%s%s", opening, comma, row); err != nil {
			return err
		}
		opening, comma = "", ","
	}
	_, err = fmt.Fprint(c, opening, "]}")
	return err
}

// conflictsFrom walks by id through the open ones that have a version at an etag or later.
func conflictsFrom(ctx context.Context, db api.Resolver, from api.Etag) iter.Seq2[api.ConflictSummary, error] {
	return func(yield func(api.ConflictSummary, error) bool) {
		for page := (api.ConflictsRequest{Limit: 256}); ; {
			summaries, err := db.Conflicts(ctx, page)
			if err != nil {
				yield(api.ConflictSummary{}, err)
				return
			}
			for _, summary := range summaries {
				var conflict api.Conflict
				if page.StartAfter = summary.ID; from > 0 {
					conflict, err = openConflict(ctx, db, summary.ID)
				}
				if (err != nil || wire.LargestEtag(conflict) >= from) && !yield(summary, err) {
					return
				}
			}
			if len(summaries) < page.Limit {
				return
			}
		}
	}
}

// configureConflictRevisions takes only what holds anyway: the sides of a conflict are history, and not revisions.
func configureConflictRevisions(c *route.Call) error {
	policy, err := route.Decode[*wire.RevisionsPolicy](c)
	if err != nil {
		return err
	} else if policy == nil {
		return api.Errorf(api.ErrInvalid, "the request has no configuration")
	}
	rules, err := wire.RevisionsConfiguration{Default: policy}.Rules()
	if err != nil {
		return err
	} else if !rules[0].Off {
		return wire.Unsupported("making revisions of a conflict's versions: they stay in the document's history, and the conflict waits for review")
	}
	return route.Reply(c, http.StatusOK, wire.Configured{RaftCommandIndex: raftIndex})
}
