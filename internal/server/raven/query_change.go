package raven

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

func queryChangeRoutes(running *operations) []route.Route {
	return []route.Route{
		{Method: http.MethodPatch, Path: "~/queries", Need: route.Write, Handle: func(c *route.Call) error {
			body, err := route.Decode[wire.PatchQuery](c)
			if err != nil {
				return err
			}
			return changeByQuery(running, c, body.Query, false)
		}},
		{Method: http.MethodDelete, Path: "~/queries", Need: route.Write, Handle: func(c *route.Call) error {
			query, err := route.Decode[wire.Query](c)
			if err != nil {
				return err
			}
			return changeByQuery(running, c, query, true)
		}},
		// It writes nothing, but RavenDB asks for the right to.
		{Method: http.MethodPatch, Path: "~/queries/test", Need: route.Write, Handle: tryQueryPatch},
	}
}

func changeByQuery(running *operations, c *route.Call, query wire.Query, deleting bool) error {
	selection, err := queryRequest(query)
	if err != nil {
		return err
	}
	p := paramsOf(c)
	req := api.PatchRequest{
		Query: selection, Delete: deleting, AllowStale: p.flag("allowStale"), Details: p.flag("details"), PerSecond: p.number("maxOpsPerSec", 0),
	}
	wait, err := waitOf("staleTimeout", p.text("staleTimeout"))
	if err := cmp.Or(p.err, err); err != nil {
		return err
	}
	if !req.AllowStale {
		req.Query.Wait = max(req.Query.Wait, wait)
	}
	db := c.DB
	started, err := runLater(running, c, func(ctx context.Context, progress api.ProgressFunc) (wire.BulkResult, error) {
		req.Progress = progress
		result, err := db.Patch(ctx, req)
		return bulkResultOf(result, deleting), queryFault(err)
	})
	if err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, started)
}

func bulkResultOf(result api.PatchResult, deleting bool) wire.BulkResult {
	bulk := wire.BulkResult{Total: result.Changed + result.Unchanged, Details: make([]wire.BulkDetail, len(result.Details))}
	bulk.Message = fmt.Sprintf("Processed %d items: %d changed, %d unchanged, %d no longer matched.", result.Matched, result.Changed, result.Unchanged, result.Skipped)
	for i, detail := range result.Details {
		status := wire.PatchNotModified
		switch {
		case detail.Skipped:
			status = wire.PatchSkipped
		case deleting:
			status = wire.BulkDeleted
		case detail.Changed:
			status = wire.Patched
		}
		bulk.Details[i] = wire.BulkDetail{ID: detail.ID, ChangeVector: detail.ChangeVector, Status: status}
	}
	return bulk
}

func tryQueryPatch(c *route.Call) error {
	p := paramsOf(c)
	id := p.required("id")
	body, err := route.Decode[wire.PatchQuery](c)
	if err := cmp.Or(p.err, err); err != nil {
		return err
	}
	query, err := queryRequest(body.Query)
	if err != nil {
		return err
	}
	original, err := c.DB.Get(c.Context(), id)
	if errors.Is(err, api.ErrNotFound) {
		return replyEmpty(c, http.StatusNotFound)
	} else if err != nil {
		return err
	}
	result, err := c.DB.Patch(c.Context(), api.PatchRequest{ID: id, Query: query, DryRun: true})
	if err != nil {
		return queryFault(err)
	} else if len(result.Failures) > 0 {
		return &result.Failures[0]
	}
	return route.Reply(c, http.StatusOK, trialOf(original, result))
}

func trialOf(original api.Document, result api.PatchResult) wire.PatchTrial {
	trial := wire.PatchTrial{Status: wire.PatchNotModified, OriginalDocument: original.JSON(), ModifiedDocument: original.JSON()}
	trial.Debug.Output = append([]string{}, result.Output...)
	actions := &trial.Debug.Actions
	actions.PutDocument, actions.DeleteDocument = []wire.PatchTrialPut{}, []string{}
	for _, sample := range result.Samples {
		for _, change := range sample.Changes {
			switch {
			case change.After == nil:
				actions.DeleteDocument = append(actions.DeleteDocument, change.ID)
			case strings.EqualFold(change.ID, original.ID):
				trial.Status, trial.OriginalDocument, trial.ModifiedDocument = wire.Patched, change.Before.JSON(), change.After.JSON()
			default:
				actions.PutDocument = append(actions.PutDocument, wire.PatchTrialPut{ID: change.ID, Data: change.After.EditableJSON()})
			}
		}
	}
	return trial
}
