package raven

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/wire"
)

// topic is what follows "watch-" in a command.
type topic string

const (
	allDocuments   topic = "docs"
	oneDocument    topic = "doc"
	documentPrefix topic = "prefix"
	oneCollection  topic = "collection"
	allIndexes     topic = "indexes"
	oneIndex       topic = "index"
	allOperations  topic = "operations"
	oneOperation   topic = "operation"
	cacheTopic     topic = "aggressive-caching"
	// topologyTopic has no events, since a node's topology never changes.
	topologyTopic topic = "topology-change"
)

var (
	documentTopics  = []topic{allDocuments, oneDocument, documentPrefix, oneCollection, cacheTopic}
	indexTopics     = []topic{allIndexes, oneIndex, cacheTopic}
	operationTopics = []topic{allOperations, oneOperation}
	namedTopics     = []topic{oneDocument, documentPrefix, oneCollection, oneIndex, oneOperation}
)

// maxWatchedNames bounds the memory that one socket can hold with names of one topic.
const maxWatchedNames = 100_000

// topics has the names that a client watches, in lower case. A topic without names has the empty one.
type topics map[topic]map[string]bool

func (t topics) anyOf(list ...topic) bool {
	return slices.ContainsFunc(list, func(each topic) bool { return len(t[each]) > 0 })
}

func (t topics) has(each topic, name string) bool { return t[each][strings.ToLower(name)] }

func (t topics) coverDocument(change api.Change) bool {
	if t.anyOf(allDocuments) || t.has(oneDocument, change.ID) || t.has(oneCollection, change.Collection) {
		return true
	}
	for prefix := range t[documentPrefix] {
		if strings.HasPrefix(strings.ToLower(change.ID), prefix) {
			return true
		}
	}
	return false
}

func (t topics) change(command wire.ChangesCommand) error {
	verb, rest, _ := strings.Cut(strings.ToLower(command.Command), "-")
	subject, name := topic(rest), ""
	if slices.Contains(namedTopics, subject) {
		name = strings.ToLower(command.Param)
	}
	known := subject == topologyTopic || slices.Contains(slices.Concat(documentTopics, indexTopics, operationTopics), subject)
	switch {
	case !known || verb != "watch" && verb != "unwatch":
		return wire.Unsupported(fmt.Sprintf("the changes command %q", command.Command))
	case verb == "unwatch":
		delete(t[subject], name)
	case len(name) > 2*api.MaxIDBytes || len(t[subject]) >= maxWatchedNames:
		return &api.LimitError{What: "what this connection watches", Limit: "100,000 names of 1 KiB"}
	case t[subject] == nil:
		t[subject] = map[string]bool{name: true}
	default:
		t[subject][name] = true
	}
	return nil
}

// obey confirms a command once everything that happens later will be reported. One that it refuses gets
// an error first, since a client waits for the confirmation either way.
func (s *changesSocket) obey(ctx context.Context, text []byte) error {
	if len(bytes.TrimSpace(text)) == 0 {
		return nil
	}
	var command wire.ChangesCommand
	if err := json.Unmarshal(text, &command); err != nil {
		return api.Errorf(api.ErrInvalid, "a changes command cannot be read: %w", err)
	}
	if !s.topics.anyOf(operationTopics...) {
		s.operationClock = s.running.now()
	}
	if !s.topics.anyOf(indexTopics...) {
		s.indexes = nil
	}
	if err := s.topics.change(command); err != nil {
		s.pending = append(s.pending, wire.ChangesMessage{Type: wire.MessageError, Exception: wire.FaultOf(err).Detail})
	}
	s.pending = append(s.pending, wire.ChangesMessage{Type: wire.MessageConfirm, CommandID: &command.ID})
	if s.indexes == nil {
		return s.reportIndexes(ctx)
	}
	return nil
}
