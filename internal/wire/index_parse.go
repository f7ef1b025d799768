package wire

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// IndexCreation is the exception for an index that compiles but cannot be put, as when it is locked.
const IndexCreation Exception = "Raven.Client.Exceptions.Documents.Indexes.IndexCreationException"

// The actions that give an index each of RavenDB's lock modes and priorities.
var (
	LockActions = map[string]api.IndexAction{
		Unlocked: api.UnlockIndex, string(api.LockedIgnore): api.LockIndexIgnoring, string(api.LockedError): api.LockIndexRefusing,
	}
	PriorityActions = map[string]api.IndexAction{
		NormalPriority: api.SetPriorityNormal, string(api.PriorityLow): api.SetPriorityLow, string(api.PriorityHigh): api.SetPriorityHigh,
	}
)

// ParseIndex is [ReadIndex] for a definition from a client. It refuses what that would pass over.
func ParseIndex(text json.RawMessage) (sent IndexDefinition, index api.IndexDefinition, err error) {
	if err := json.Unmarshal(text, &sent); err != nil {
		return sent, index, api.Errorf(api.ErrInvalid, "the index definition cannot be read: %w", err)
	}
	if err := sent.check(); err != nil {
		return sent, index, err
	}
	// Going through the struct evens out the case of names.
	if text, err = json.Marshal(sent); err == nil {
		text, err = jsondoc.Normalize(text)
	}
	return sent, ReadIndex(text), err
}

func (d IndexDefinition) check() error {
	switch {
	case slices.ContainsFunc(d.Maps, func(text string) bool { return len(text) > api.MaxQueryBytes }):
		return TextTooLarge("a map of the index")
	case len(d.AdditionalAssemblies) > 0:
		return Unsupported("additional assemblies in an index")
	case d.SourceType != "" && d.SourceType != "None" && d.SourceType != DocumentSource:
		return Unsupported("indexes of " + d.SourceType)
	case d.LockMode != "" && LockActions[d.LockMode] == "":
		return api.Errorf(api.ErrInvalid, "index %q: LockMode is Unlock, LockedIgnore or LockedError, not %q", d.Name, d.LockMode)
	case d.Priority != "" && PriorityActions[d.Priority] == "":
		return api.Errorf(api.ErrInvalid, "index %q: Priority is Low, Normal or High, not %q", d.Name, d.Priority)
	}
	for setting := range d.Configuration {
		if strings.HasPrefix(setting, "Indexing.") && strings.Contains(setting, "Analyzers.") {
			return Unsupported("the setting " + setting + ": give the field an Analyzer")
		}
	}
	for name, field := range d.Fields {
		if !isOneOf(field.Indexing, "No", "Search", "Exact", "Highlighting", DefaultIndexing) || !isOneOf(field.Storage, "Yes", "No") {
			return api.Errorf(api.ErrInvalid, "index %q, field %q: Indexing is No, Search, Exact or Default, and Storage is Yes or No", d.Name, name)
		}
	}
	return nil
}

// TextTooLarge refuses a text past [api.MaxQueryBytes] before time goes into it.
func TextTooLarge(what string) error {
	return &api.LimitError{What: what, Limit: fmt.Sprintf("%d MiB", api.MaxQueryBytes>>20)}
}

func isOneOf(word *string, words ...string) bool {
	return word == nil || slices.ContainsFunc(words, func(known string) bool { return strings.EqualFold(known, *word) })
}
