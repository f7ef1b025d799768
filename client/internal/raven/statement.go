package raven

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/http"
	"strconv"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/wire"
	"corvid/query"
)

// autoIndexWait is how long a query over a collection waits for the auto index that RavenDB makes for it.
const autoIndexWait = 15 * time.Second

// statement is RQL, and how to run it.
type statement struct {
	text       string
	parameters map[string]json.RawMessage
	wait       time.Duration
	// lenient takes a stale answer once the wait is over.
	lenient                           bool
	metadataOnly, entries, duplicates bool
	projection                        string
}

// statementOf has a query over a collection wait, since such a query is meant never to be stale.
func statementOf(t query.Translation, wait time.Duration) statement {
	s := statement{text: t.Text, parameters: t.Parameters, wait: wait}
	if pageable(t) {
		s.text = t.Head // which has no closing semicolon
	}
	if !t.OnIndex && !t.Plain && t.Source != "" && wait <= 0 {
		s.wait, s.lenient = autoIndexWait, true
	}
	return s
}

// pageable says that a limit can be added to a query, and that the server's total then counts its rows.
func pageable(t query.Translation) bool { return t.Head != "" && t.Paging == "" && !t.Sifts }

// page is for a statement without a limit.
func (s statement) page(skip, take int) statement {
	s.text = strings.TrimSpace(s.text) + limitClause(skip, take)
	return s
}

func limitClause(skip, take int) string { return fmt.Sprintf("\nlimit %d, %d", skip, take) }

// pageAsked gives a request's Skip and Take, which count only for a list of rows without paging of its own.
func pageAsked(req api.QueryRequest, t query.Translation) (skip, take int, asked bool) {
	return req.Skip, *cmp.Or(req.Take, new(math.MaxInt32)), (req.Skip > 0 || req.Take != nil) && t.Paging == "" && t.Answer == ""
}

func (s statement) body() wire.Query {
	body := wire.Query{Query: s.text, QueryParameters: s.parameters, ProjectionBehavior: s.projection, SkipDuplicateChecking: s.duplicates}
	if s.wait > 0 {
		body.WaitForNonStaleResults, body.WaitForNonStaleResultsTimeout = true, []byte(strconv.Quote(wire.TimeSpan(s.wait)))
	}
	return body
}

// run takes all results from one reply, which the server holds in memory. each may be nil.
func (d *database) run(ctx context.Context, s statement, each func(result []byte) error) (wire.QuerySummary, error) {
	summary, err := d.results(ctx, "/queries", s, each)
	if s.lenient && errors.Is(err, api.ErrStale) {
		s.wait, s.lenient = 0, false
		return d.results(ctx, "/queries", s, each)
	} else if err == nil && summary.IsStale && s.wait > 0 && !s.lenient && each == nil {
		err = api.Errorf(api.ErrStale, "index %q did not catch up in %s", summary.IndexName, s.wait)
	}
	return summary, err
}

// stream is run for a pageable statement with any number of results. A stream does not wait for an
// index, so a query for no results comes first.
func (d *database) stream(ctx context.Context, s statement, each func(result []byte) error) (wire.QuerySummary, error) {
	if s.wait <= 0 {
		return d.results(ctx, "/streams/queries", s, each)
	}
	waited, err := d.run(ctx, s.page(0, 0), func([]byte) error { return nil })
	if err != nil {
		return waited, err
	}
	s.wait = 0
	summary, err := d.results(ctx, "/streams/queries", s, each)
	summary.IsStale, summary.IndexName, summary.Warnings = waited.IsStale, waited.IndexName, waited.Warnings
	return summary, err
}

func (d *database) results(ctx context.Context, path string, s statement, each func(result []byte) error) (summary wire.QuerySummary, err error) {
	request := read(http.MethodPost, path, s.body())
	if s.metadataOnly && path == "/queries" {
		request.Query.Set("metadataOnly", "true")
	}
	if s.entries {
		request.Query.Set("debug", "entries")
	}
	if each == nil {
		each = func([]byte) error { return nil }
	}
	rest, err := d.eachResult(ctx, request, each)
	if fault, ok := errors.AsType[*wire.Fault](err); ok && isAbsent(err) && fault.Type == "" {
		return summary, api.Errorf(api.ErrNotFound, "the query's index was not found")
	} else if err != nil {
		return summary, err
	} else if err := json.Unmarshal(rest, &summary); err != nil {
		return summary, unreadable(err)
	}
	summary.TotalResults = cmp.Or(summary.LongTotalResults, summary.TotalResults)
	return summary, nil
}

// count gives the number of a query's rows, and reads them only if the server's total will not do.
func (d *database) count(ctx context.Context, t query.Translation, s statement) (count int, summary wire.QuerySummary, err error) {
	s.metadataOnly = true
	tally := func([]byte) error { count++; return nil }
	if !pageable(t) {
		summary, err = d.run(ctx, s, tally)
		return count, summary, err
	}
	summary, err = d.run(ctx, s.page(0, 0), tally)
	switch {
	case err != nil:
	case summary.TotalResults >= 0:
		count = summary.TotalResults
	case t.Plain:
		count, err = d.sizeOf(ctx, t.Source)
	default:
		summary, err = d.stream(ctx, s, tally)
	}
	return count, summary, err
}

// advisor answers what a translation asks. Its first failure fails the translation.
type advisor struct {
	ctx context.Context
	db  *database
	err error

	index  api.IndexDefinition
	probes map[string]bool
}

func (a *advisor) Analyzed(index, field string) bool {
	if !strings.EqualFold(a.index.Name, index) && a.err == nil {
		a.index, a.err = a.db.Index(a.ctx, index)
	}
	options, own := a.index.Fields[field]
	if !own {
		options = a.index.Fields[api.AllFields]
	}
	return options.Indexing == api.IndexingSearch
}

func (a *advisor) Finds(text string, parameters map[string]json.RawMessage) bool {
	if _, asked := a.probes[text]; !asked && a.err == nil {
		// An index that has only begun may not have seen a number yet.
		probe := statement{text: text, parameters: parameters, metadataOnly: true}
		for _, probe.wait = range []time.Duration{0, autoIndexWait} {
			var summary wire.QuerySummary
			probe.lenient = true
			summary, a.err = a.db.run(a.ctx, probe, func([]byte) error { a.probes[text] = true; return nil })
			if a.err != nil || a.probes[text] || !summary.IsStale {
				break
			}
		}
		a.probes[text] = a.probes[text] && a.err == nil
	}
	return a.probes[text]
}

func (d *database) advisor(ctx context.Context) *advisor {
	return &advisor{ctx: ctx, db: d, probes: map[string]bool{}}
}
