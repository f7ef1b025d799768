package raven

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/wire"
	"corvid/query"
)

// indexOutline is what an index's definition tells.
type indexOutline struct {
	// program is nil for a definition that Corvid cannot compile.
	program              *query.IndexProgram
	maps                 int
	fields, searchFields []string
}

func (d *database) outlineOf(definition api.IndexDefinition) indexOutline {
	key := string(encode(definition))
	outline, known := d.programs.get(key)
	if known {
		return outline
	}
	outline = indexOutline{maps: len(definition.Maps)}
	if program, err := query.CompileIndex(definition); err == nil {
		outline.program, outline.fields, outline.searchFields = program, program.Fields(), program.SearchFields()
	}
	for _, field := range slices.Sorted(maps.Keys(definition.Fields)) {
		if outline.program == nil && field != api.AllFields {
			if outline.fields = append(outline.fields, field); definition.Fields[field].Indexing == api.IndexingSearch {
				outline.searchFields = append(outline.searchFields, field)
			}
		}
	}
	d.programs.set(key, outline, time.Hour)
	return outline
}

// indexStates is all that one request tells.
func (d *database) indexStates(ctx context.Context) (indexes []api.IndexStats, err error) {
	listed, err := ask[results[wire.IndexStats]](ctx, d.server, get("/indexes/stats"))
	for _, stats := range listed.Results {
		indexes = append(indexes, indexStatsOf(stats))
	}
	slices.SortFunc(indexes, func(a, b api.IndexStats) int { return compareNames(a.Name, b.Name) })
	return indexes, err
}

func indexStatsOf(stats wire.IndexStats) api.IndexStats {
	kind := string(stats.Type)
	index := api.IndexStats{
		Name: stats.Name, State: api.IndexNormal, Stale: stats.IsStale || stats.Stale, Entries: stats.EntriesCount, Errors: stats.ErrorsCount,
		Kind: "map", Auto: strings.HasPrefix(kind, "Auto"), JavaScript: strings.HasPrefix(kind, "JavaScript"), Rate: stats.MappedPerSecondRate,
		Collections: slices.Sorted(maps.Keys(stats.Collections)), Disabled: stats.State == wire.StateDisabled || stats.Status == wire.StatusDisabled,
	}
	if strings.HasSuffix(kind, "Reduce") {
		index.Kind = "map-reduce"
	}
	if stats.State == wire.StateError || stats.Type == wire.FaultyIndex {
		index.State = api.IndexFaulty
	} else if index.Disabled || stats.Status == wire.StatusPaused {
		index.State = api.IndexPaused
	}
	if stats.LockMode != wire.Unlocked {
		index.Lock = api.IndexLock(stats.LockMode)
	}
	if stats.Priority != wire.NormalPriority {
		index.Priority = api.IndexPriority(stats.Priority)
	}
	if stats.LastIndexingTime != nil {
		index.LastIndexed = draft.Time(*stats.LastIndexingTime)
	}
	for _, collection := range stats.Collections {
		index.Etag = max(index.Etag, api.Etag(max(collection.LastProcessedDocumentEtag, collection.LastProcessedTombstoneEtag, 0)))
		index.Lag += int(max(collection.DocumentLag, 0) + max(collection.TombstoneLag, 0))
	}
	if !index.Stale {
		index.Lag, index.Progress = 0, 1
	}
	return index
}

// withReplacements shows an index and the replacement that is being built for it as one.
func withReplacements(indexes []api.IndexStats) (merged []api.IndexStats) {
	named := func(name string) int {
		return slices.IndexFunc(indexes, func(index api.IndexStats) bool { return strings.EqualFold(index.Name, name) })
	}
	for _, index := range indexes {
		if original, replaces := strings.CutPrefix(index.Name, replacementPrefix); replaces && named(original) >= 0 {
			continue
		} else if at := named(replacementPrefix + index.Name); at >= 0 {
			next := indexes[at]
			index.Replacing, index.Stale, index.Lag, index.Progress, index.Rate, index.Reason = true, true, next.Lag, next.Progress, next.Rate, next.Reason
			if next.State != api.IndexNormal {
				index.State = next.State
			}
		}
		merged = append(merged, index)
	}
	return merged
}

func (d *database) indexNamed(ctx context.Context, name string) (api.IndexStats, error) {
	indexes, err := d.indexStates(ctx)
	for _, index := range withReplacements(indexes) {
		if strings.EqualFold(index.Name, name) {
			return index, err
		}
	}
	return api.IndexStats{}, cmp.Or(err, noIndex(name))
}

func (d *database) Indexes(ctx context.Context) ([]api.IndexStats, error) {
	indexes, err := d.indexStates(ctx)
	if err != nil || len(indexes) == 0 {
		return nil, err
	}
	definitions, err := d.definitions(ctx, "")
	if err != nil {
		return nil, err
	}
	for i := range indexes {
		index := &indexes[i]
		if at := slices.IndexFunc(definitions, func(x api.IndexDefinition) bool { return x.Name == index.Name }); at >= 0 {
			outline := d.outlineOf(definitions[at])
			index.Loads = outline.program != nil && outline.program.Loads()
			if index.Fields, index.SearchFields = slices.Clone(outline.fields), slices.Clone(outline.searchFields); outline.maps > 1 {
				index.Kind = "multi-" + index.Kind
			}
		}
	}
	d.addProgress(ctx, indexes)
	return withReplacements(indexes), ctx.Err()
}

// collectionProgress has both spellings, since older builds say Documents for Items.
type collectionProgress struct {
	wire.IndexCollectionProgress
	NumberOfDocumentsToProcess, TotalNumberOfDocuments int64
}

type indexProgress struct {
	Name        string
	Collections map[string]collectionProgress
}

// addProgress passes over failures: its routes have changed between versions, and an index may have gone.
func (d *database) addProgress(ctx context.Context, indexes []api.IndexStats) {
	const mostReasons = 16
	var progress *results[indexProgress]
	asked := 0
	for i := range indexes {
		index := &indexes[i]
		if !index.Stale && index.State != api.IndexFaulty {
			continue
		} else if progress == nil {
			reply, _ := ask[results[indexProgress]](ctx, d.server, get("/indexes/progress"))
			progress = &reply
		}
		if at := slices.IndexFunc(progress.Results, func(p indexProgress) bool { return p.Name == index.Name }); at >= 0 {
			var left, total int64
			for _, c := range progress.Results[at].Collections {
				left += c.NumberOfItemsToProcess + c.NumberOfDocumentsToProcess + c.NumberOfTombstonesToProcess
				total += c.TotalNumberOfItems + c.TotalNumberOfDocuments + c.TotalNumberOfTombstones
			}
			index.Lag, index.Progress = int(left), 1-float64(left)/float64(max(total, left, 1))
		}
		if asked++; asked <= mostReasons {
			staleness, _ := ask[wire.IndexStaleness](ctx, d.server, get("/indexes/staleness", "name", index.Name))
			index.Reason = strings.Join(staleness.StalenessReasons, " ")
		}
		if index.Reason == "" && index.State == api.IndexFaulty {
			index.Reason = "the server has stopped it: see its errors"
		}
	}
}

func (d *database) WaitForIndex(ctx context.Context, name string) error {
	if name != "" {
		return d.waitFor(ctx, name)
	}
	indexes, err := d.indexStates(ctx)
	for _, index := range withReplacements(indexes) {
		if index.State == api.IndexNormal && index.Stale {
			if err := d.waitFor(ctx, index.Name); err != nil && !isAbsent(err) && !errors.Is(err, api.ErrStale) {
				return err
			}
		}
	}
	return err
}

// waitFor has a query wait, because under steady writes an index may never be seen up to date.
func (d *database) waitFor(ctx context.Context, name string) error {
	for {
		index, err := d.indexNamed(ctx, name)
		switch {
		case err != nil:
			return err
		case index.State != api.IndexNormal:
			return api.Errorf(api.ErrStale, "index %q is %s, so it cannot catch up", index.Name, strings.ToLower(string(index.State)))
		case !index.Stale:
			return nil
		case !index.Replacing:
			wait := statement{text: "from index " + query.QuoteRQL(index.Name), wait: time.Second}
			if _, err := d.run(ctx, wait.page(0, 0), nil); err != nil && !errors.Is(err, api.ErrStale) {
				return err
			} else if index, _ = d.indexNamed(ctx, name); err == nil && !index.Replacing {
				return nil
			}
		}
		if err := pause(ctx, 50*time.Millisecond); err != nil {
			return err
		}
	}
}

func pause(ctx context.Context, span time.Duration) error {
	select {
	case <-time.After(span):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
