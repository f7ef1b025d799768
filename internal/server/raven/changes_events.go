package raven

import (
	"context"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/internal/wire"
)

// catchUpStep is how many documents are read at a time after the feed has overflowed.
const catchUpStep = 256

func (s *changesSocket) reportDocuments(ctx context.Context, changes api.Changes) error {
	for _, change := range changes.Documents {
		s.reportDocument(change)
	}
	if changes.Overflow {
		if err := s.catchUp(ctx); err != nil {
			return err
		}
	}
	s.expireCaches()
	return nil
}

func (s *changesSocket) expireCaches() {
	if s.topics.anyOf(cacheTopic) {
		queueChange(s, wire.MessageAggressiveCache, struct{}{})
	}
}

// catchUp reports what the feed dropped: each document once, as it is now.
func (s *changesSocket) catchUp(ctx context.Context) error {
	stats, err := s.db.Stats(ctx)
	for err == nil && s.reported < stats.LastEtag && (s.topics.anyOf(documentTopics...) || s.topics.anyOf(indexTopics...)) {
		var docs []api.Document
		if docs, err = s.db.ListSince(ctx, api.SinceRequest{After: s.reported, Limit: catchUpStep}); len(docs) == 0 {
			break
		}
		for _, doc := range docs {
			s.reportDocument(api.Change{ID: doc.ID, Collection: doc.Collection, Etag: doc.Etag, ChangeVector: doc.ChangeVector, Deleted: doc.Deleted, Conflicted: doc.Conflicted})
		}
		err = s.flush(ctx)
	}
	s.reported = max(s.reported, stats.LastEtag)
	return err
}

func (s *changesSocket) reportDocument(change api.Change) {
	if change.Etag <= s.reported {
		return
	}
	s.reported = change.Etag
	for _, index := range s.indexes {
		index.written = index.written || slices.ContainsFunc(index.Collections, func(name string) bool {
			return strings.EqualFold(name, change.Collection) || name == api.AllDocuments
		})
	}
	if s.topics.coverDocument(change) {
		event := wire.DocumentChange{Type: wire.DocumentPut, ID: change.ID, CollectionName: change.Collection, ChangeVector: change.ChangeVector}
		if change.Conflicted {
			event.Type = wire.DocumentConflicted
		} else if change.Deleted {
			event.Type = wire.DocumentDeleted
		}
		queueChange(s, wire.MessageDocument, event)
	}
}

// watchedIndex is an index as it was last seen.
type watchedIndex struct {
	api.IndexStats
	// written says that its documents have changed, which may leave all of its figures as they were.
	written bool
}

// reportIndexes only takes note of the indexes the first time.
func (s *changesSocket) reportIndexes(ctx context.Context) error {
	if !s.topics.anyOf(indexTopics...) {
		return nil
	}
	list, err := s.db.Indexes(ctx)
	if err != nil {
		return err
	}
	before, first := s.indexes, s.indexes == nil
	s.indexes = map[string]*watchedIndex{}
	for _, now := range list {
		old := before[now.Name]
		delete(before, now.Name)
		s.indexes[now.Name] = &watchedIndex{IndexStats: now, written: old != nil && old.written && now.Stale}
		if !first {
			s.reportIndex(now.Name, indexEvents(old, now)...)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(before)) {
		s.reportIndex(name, wire.IndexEventRemoved)
	}
	return nil
}

func (s *changesSocket) reportIndex(name string, events ...wire.IndexEvent) {
	for _, event := range events {
		if s.expireCaches(); s.topics.anyOf(allIndexes) || s.topics.has(oneIndex, name) {
			queueChange(s, wire.MessageIndex, wire.IndexEventChange{Type: event, Name: name})
		}
	}
}

func indexEvents(old *watchedIndex, now api.IndexStats) (events []wire.IndexEvent) {
	if old == nil {
		events, old = append(events, wire.IndexEventAdded), &watchedIndex{IndexStats: now, written: true}
	}
	switch {
	case now.State != old.State && now.State == api.IndexFaulty:
		events = append(events, wire.IndexEventErrored)
	case now.State != old.State && now.State == api.IndexPaused:
		events = append(events, wire.IndexEventPaused)
	case old.Replacing && !now.Replacing:
		events = append(events, wire.IndexEventReplaced)
	case !reflect.DeepEqual(withoutProgress(old.IndexStats), withoutProgress(now)):
		events = append(events, wire.IndexEventOther)
	}
	if now.Entries != old.Entries || now.Errors != old.Errors || !now.Stale && (old.Stale || old.written) {
		events = append(events, wire.IndexEventBatchCompleted)
	}
	return events
}

func withoutProgress(index api.IndexStats) api.IndexStats {
	index.Stale, index.Entries, index.Errors, index.Reason = false, 0, 0, ""
	index.Lag, index.Progress, index.Rate, index.SizeBytes = 0, 0, 0, 0
	return index
}

func (s *changesSocket) reportOperations() error {
	if !s.topics.anyOf(operationTopics...) {
		return nil
	}
	changes, now, err := s.running.changedSince(s.db.Name(), s.operationClock)
	s.operationClock = now
	for _, change := range changes {
		if s.topics.anyOf(allOperations) || s.topics.has(oneOperation, strconv.Itoa(change.ID)) {
			queueChange(s, wire.MessageOperation, change)
		}
	}
	return err
}

func (o *operations) now() int {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.clock
}

// changedSince gives the operations of a database whose state has changed, in order of their numbers.
func (o *operations) changedSince(database string, clock int) (changes []wire.OperationChange, now int, err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.forgotten[database] > clock {
		return nil, o.clock, api.Errorf(api.ErrInvalid, "this connection fell more than %d operations behind, and has missed some", keptOperations)
	}
	for id, op := range o.byID {
		if op.changed > clock && op.database == database {
			changes = append(changes, wire.OperationChange{ID: id, State: op.state})
		}
	}
	slices.SortFunc(changes, func(a, b wire.OperationChange) int { return a.ID - b.ID })
	return changes, o.clock, nil
}
