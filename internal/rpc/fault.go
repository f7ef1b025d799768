package rpc

import (
	"context"
	"errors"
	"maps"
	"slices"

	"corvid/api"
)

// Fault is an error on the wire. Back in Go it has the same words, kinds and details as before.
type Fault struct {
	Message string
	Kinds   []string `json:",omitempty"`

	Concurrency *api.ConcurrencyError `json:",omitempty"`
	Conflict    *api.ConflictError    `json:",omitempty"`
	Limit       *api.LimitError       `json:",omitempty"`
	Syntax      *api.SyntaxError      `json:",omitempty"`
	Patch       *api.PatchError       `json:",omitempty"`
	Row         *api.RowError         `json:",omitempty"`
	Definition  *definitionFault      `json:",omitempty"`
}

type definitionFault struct {
	Part  api.DefinitionPart
	Map   int
	Cause Fault
}

var kinds = map[string]error{
	"invalid": api.ErrInvalid, "not found": api.ErrNotFound, "concurrency": api.ErrConcurrency, "conflict": api.ErrConflict, "exists": api.ErrExists,
	"read-only": api.ErrReadOnly, "in use": api.ErrInUse, "damaged": api.ErrDamaged, "newer format": api.ErrNewerFormat,
	"passphrase": api.ErrPassphrase, "stale": api.ErrStale, "closed": api.ErrClosed, "denied": api.ErrDenied,
	"unavailable": api.ErrUnavailable, "unreachable": api.ErrUnreachable, "outcome unknown": api.ErrOutcomeUnknown,
	"cancelled": context.Canceled, "timed out": context.DeadlineExceeded,
}

// FaultOf returns nil for nil.
func FaultOf(err error) *Fault {
	if err == nil {
		return nil
	}
	f := &Fault{Message: err.Error()}
	for _, name := range slices.Sorted(maps.Keys(kinds)) {
		if errors.Is(err, kinds[name]) {
			f.Kinds = append(f.Kinds, name)
		}
	}
	f.Concurrency, _ = errors.AsType[*api.ConcurrencyError](err)
	f.Conflict, _ = errors.AsType[*api.ConflictError](err)
	f.Limit, _ = errors.AsType[*api.LimitError](err)
	f.Syntax, _ = errors.AsType[*api.SyntaxError](err)
	f.Patch, _ = errors.AsType[*api.PatchError](err)
	f.Row, _ = errors.AsType[*api.RowError](err)
	if definition, ok := errors.AsType[*api.DefinitionError](err); ok {
		f.Definition = &definitionFault{Part: definition.Part, Map: definition.Map, Cause: *FaultOf(definition.Err)}
	}
	return f
}

func (f *Fault) Error() string { return f.Message }

// Unwrap returns the details and kinds.
func (f *Fault) Unwrap() (wrapped []error) {
	if d := f.Definition; d != nil {
		wrapped = append(wrapped, &api.DefinitionError{Part: d.Part, Map: d.Map, Err: &d.Cause})
	}
	wrapped = slices.Concat(wrapped, ifSet(f.Concurrency), ifSet(f.Conflict), ifSet(f.Limit), ifSet(f.Syntax), ifSet(f.Patch), ifSet(f.Row))
	for _, name := range f.Kinds {
		if kind := kinds[name]; kind != nil {
			wrapped = append(wrapped, kind)
		}
	}
	return wrapped
}

func ifSet[Detail interface {
	error
	comparable
}](detail Detail) []error {
	var unset Detail
	if detail == unset {
		return nil
	}
	return []error{detail}
}
