package raven

import (
	"cmp"
	"errors"
	"net/http"
	"strconv"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// defaultQueryWait is RavenDB's, for WaitForNonStaleResults without a time-out.
const defaultQueryWait = 15 * time.Second

// readQuery takes the query from the body, or for GET from the parameters.
func readQuery(c *route.Call, p *params) (wire.Query, error) {
	if c.Request.Method != http.MethodGet {
		return route.Decode[wire.Query](c)
	}
	query := wire.Query{
		Query: p.required("query"), Start: p.number("start", 0),
		WaitForNonStaleResults: p.flag("waitForNonStaleResults"), ProjectionBehavior: p.text("projectionBehavior"),
	}
	if _, given := p.given("pageSize"); given {
		query.PageSize = new(p.number("pageSize", 0))
	}
	if timeout, given := p.given("waitForNonStaleResultsTimeout"); given {
		query.WaitForNonStaleResultsTimeout = []byte(timeout)
	}
	if text, given := p.given("parameters"); given && p.err == nil {
		return query, query.SetParameters(text)
	}
	return query, p.err
}

func queryRequest(query wire.Query) (api.QueryRequest, error) {
	req := api.QueryRequest{Text: query.Query, Parameters: query.QueryParameters, Skip: query.Start, Take: query.PageSize, Duplicates: query.SkipDuplicateChecking}
	var known bool
	switch req.Projection, known = wire.Projections[query.ProjectionBehavior]; {
	case len(query.Query) > api.MaxQueryBytes:
		return req, queryFault(wire.TextTooLarge("the query"))
	case strings.TrimSpace(query.Query) == "":
		return req, wire.Faultf(http.StatusBadRequest, wire.InvalidQuery, `there is no query: send {"Query":"from …"}`)
	case !known:
		return req, api.Errorf(api.ErrInvalid, "%q is no ProjectionBehavior", query.ProjectionBehavior)
	case !query.WaitForNonStaleResults:
		return req, nil
	}
	wait, err := waitOf("WaitForNonStaleResultsTimeout", strings.Trim(string(query.WaitForNonStaleResultsTimeout), `"`))
	req.Wait = cmp.Or(wait, defaultQueryWait)
	return req, err
}

// waitOf is zero only where no time is given.
func waitOf(name, text string) (time.Duration, error) {
	if text == "" || text == "null" {
		return 0, nil
	}
	// The Node client passes on a number of milliseconds as it was given.
	milliseconds, err := strconv.ParseUint(text, 10, 32)
	wait := time.Duration(milliseconds) * time.Millisecond
	if err != nil {
		if wait, err = wire.ParseTimeSpan(text); err != nil {
			return 0, api.Errorf(api.ErrInvalid, "%s: %w", name, err)
		}
	}
	return max(wait, time.Millisecond), nil
}

// queryFault gives the errors of a query the names by which clients know them.
func queryFault(err error) error {
	_, named := errors.AsType[*wire.Fault](err)
	_, inPatch := errors.AsType[*api.PatchError](err)
	_, pastLimit := errors.AsType[*api.LimitError](err)
	switch {
	case named || inPatch || pastLimit:
		return err
	case errors.Is(err, api.ErrNotFound):
		return wire.Faultf(http.StatusInternalServerError, wire.IndexDoesNotExist, "%v", err)
	case errors.Is(err, api.ErrInvalid):
		return wire.Faultf(http.StatusBadRequest, wire.InvalidQuery, "%v", err)
	}
	return err
}
