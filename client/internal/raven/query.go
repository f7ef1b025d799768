package raven

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/nearest"
	"corvid/internal/patchcode"
	"corvid/internal/wire"
	"corvid/query"
)

// translate returns RQL that Corvid cannot parse along with the error.
func (d *database) translate(ctx context.Context, req api.QueryRequest) (t query.Translation, err error) {
	if req.Transformer != "" {
		return t, lacking(api.FeatureTransformers)
	} else if req.Parameters, err = patchcode.CompactParameters(req.Parameters); err != nil {
		return t, err
	}
	server := d.advisor(ctx)
	if t, err = query.Translate(ctx, server, req); server.err != nil && t.Language != "RQL" {
		return query.Translation{}, server.err
	}
	return t, err
}

// execution is one run of a query.
type execution struct {
	db *database
	query.Translation
	req          api.QueryRequest
	statement    statement
	result       api.QueryResult
	foundNothing bool
}

func (d *database) Query(ctx context.Context, req api.QueryRequest, each func(api.Row) error) (api.QueryResult, error) {
	start := time.Now()
	t, unparsed := d.translate(ctx, req)
	if unparsed != nil && (t.Language != "RQL" || len(req.Text) > api.MaxQueryBytes) {
		return api.QueryResult{}, unparsed
	} else if t.Updates {
		return api.QueryResult{}, api.Errorf(api.ErrInvalid, "a query changes nothing: run one with an update clause as a patch")
	}
	x := &execution{db: d, Translation: t, req: req, statement: statementOf(t, req.Wait), result: api.QueryResult{Language: t.Language}}
	for name, projection := range wire.Projections {
		if projection != "" && projection == req.Projection {
			x.statement.projection = name
		}
	}
	x.statement.entries, x.statement.duplicates = req.Entries, req.Duplicates
	if skip, take, asked := pageAsked(req, t); asked {
		x.statement, x.Paging = x.statement.page(skip, take), limitClause(skip, take)
	}
	var err error
	if t.Answer != "" {
		err = x.answer(ctx, each)
	} else {
		err = x.rows(ctx, req.Limit, each)
	}
	// Corvid's own complaint has a place in the text, unless it is only about what Corvid lacks.
	if unparsed != nil && errors.Is(err, api.ErrInvalid) && !strings.Contains(unparsed.Error(), "support") {
		err = unparsed
	}
	if err == nil && x.foundNothing {
		err = x.checkCollection(ctx)
	}
	if x.result.Duration = time.Since(start); req.Explain {
		x.result.Plan = x.plan()
	}
	return x.result, err
}

// checkCollection warns of a misspelt one, which RavenDB takes for empty.
func (x *execution) checkCollection(ctx context.Context) error {
	if x.OnIndex || isAllDocuments(x.Source) {
		return nil
	}
	collections, err := x.db.Collections(ctx)
	var names []string
	for _, collection := range collections {
		if names = append(names, collection.Name); strings.EqualFold(collection.Name, x.Source) {
			return nil
		}
	}
	x.result.Warnings = append(x.result.Warnings, api.Warning{Message: fmt.Sprintf("there is no collection %q%s", x.Source, nearest.Hint(x.Source, names))})
	return err
}

func (x *execution) plan() *api.Plan {
	plan := &api.Plan{RQL: x.Text, Reason: "RavenDB read the collection without an index."}
	if x.result.Index != "" {
		plan.Reason = "RavenDB used index " + x.result.Index + "."
	}
	var bound []string
	for _, name := range slices.Sorted(maps.Keys(x.Parameters)) {
		if x.req.Parameters[name] == nil {
			bound = append(bound, "$"+name+" = "+string(x.Parameters[name]))
		}
	}
	if len(bound) > 0 {
		plan.RQL += " // " + strings.Join(bound, ", ")
	}
	return plan
}

// rows delivers up to limit rows, or with zero all, and counts the rest.
func (x *execution) rows(ctx context.Context, limit int, each func(api.Row) error) (err error) {
	deliver := func(result []byte) error {
		if x.result.Rows++; limit > 0 && x.result.Rows > limit {
			return nil
		}
		row, err := x.rowOf(result)
		if err != nil {
			return err
		}
		return each(row)
	}
	var summary wire.QuerySummary
	switch paged := pageable(x.Translation); {
	case paged && limit > 0:
		if summary, err = x.db.run(ctx, x.statement.page(0, limit), deliver); err == nil && x.result.Rows == limit {
			if x.result.Rows = max(summary.TotalResults-summary.SkippedResults, limit); summary.TotalResults < 0 {
				x.result.Rows, _, err = x.db.count(ctx, x.Translation, x.statement)
			}
		}
	case paged && !x.Includes && !x.req.Entries:
		summary, err = x.db.stream(ctx, x.statement, deliver)
	default:
		summary, err = x.db.run(ctx, x.statement, deliver)
	}
	if err != nil {
		return err
	}
	return x.describe(summary)
}

func (x *execution) rowOf(result []byte) (api.Row, error) {
	metadata := jsondoc.Get(result, "@metadata")
	row := api.Row{ID: jsondoc.Text(jsondoc.Get(metadata, "@id"))}
	if score, err := strconv.ParseFloat(string(jsondoc.Get(metadata, "@index-score")), 64); err == nil {
		row.Score = &score
	}
	projected := string(jsondoc.Get(metadata, "@projection")) == "true"
	switch row.Whole = row.ID != "" && !x.req.Entries && x.Unwrap == "" && !projected; {
	case row.Whole:
		doc, err := documentOf(result)
		doc.HasRevisions = false
		row.JSON = doc.JSON()
		return row, err
	case x.Unwrap != "":
		if row.JSON = jsondoc.Get(result, x.Unwrap); row.JSON == nil {
			row.JSON = []byte("null")
		}
	case metadata == nil:
		row.JSON, row.Entry = result, x.OnIndex && !x.Projects
	default:
		row.JSON, row.Entry = jsondoc.Without(result, func(name string) bool { return name == "@metadata" }), x.OnIndex && !projected
	}
	return row, nil
}

func (x *execution) describe(summary wire.QuerySummary) error {
	r := &x.result
	x.foundNothing = r.Rows == 0 && summary.TotalResults <= 0
	r.Stale, r.Scanned, r.IncludedPaths, r.Explanations = summary.IsStale, max(summary.ScannedResults, 0), summary.IncludedPaths, summary.Explanations
	if !strings.HasPrefix(summary.IndexName, wire.CollectionIndex) && !x.Plain {
		r.Index = summary.IndexName
	}
	if !x.OnIndex {
		r.Collection = x.Source
	}
	if x.req.Total {
		r.Total = max(summary.TotalResults, r.Rows)
	}
	if summary.Timings != nil {
		r.Timings = &api.Timings{Run: time.Duration(summary.Timings.DurationInMs) * time.Millisecond}
	}
	if r.Stale && !x.OnIndex {
		r.Warnings = append(r.Warnings, stillBuilding(summary))
	}
	for _, id := range slices.Sorted(maps.Keys(summary.Includes)) {
		if doc, err := documentOrNil(summary.Includes[id]); err != nil {
			return err
		} else if doc != nil {
			r.Includes = append(r.Includes, *doc)
		}
	}
	return nil
}

func stillBuilding(summary wire.QuerySummary) api.Warning {
	return api.Warning{Message: "RavenDB is still building " + cmp.Or(summary.IndexName, "an index") + ", so documents may be missing"}
}
