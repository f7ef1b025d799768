package raven

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strings"

	"corvid/api"
	"corvid/client/internal/transport"
	"corvid/internal/draft"
	"corvid/internal/jsondoc"
	"corvid/internal/rows"
	"corvid/internal/wire"
	"corvid/query"
)

// replacementPrefix starts the name under which a changed definition is built.
const replacementPrefix = "ReplacementOf/"

func noIndex(name string) error { return api.Errorf(api.ErrNotFound, "index %q not found", name) }

func (d *database) definitions(ctx context.Context, name string) (definitions []api.IndexDefinition, err error) {
	_, err = d.eachResult(ctx, get("/indexes", "name", name, "start", "0", "pageSize", everything), func(result []byte) error {
		definitions = append(definitions, wire.ReadIndex(result))
		return nil
	})
	if isAbsent(err) {
		return nil, nil
	}
	return definitions, err
}

func (d *database) Index(ctx context.Context, name string) (api.IndexDefinition, error) {
	for _, prefix := range []string{replacementPrefix, ""} {
		if found, err := d.definitions(ctx, prefix+name); err != nil {
			return api.IndexDefinition{}, err
		} else if len(found) == 1 && name != "" {
			found[0].Name = strings.TrimPrefix(found[0].Name, prefix)
			return found[0], nil
		}
	}
	return api.IndexDefinition{}, noIndex(name)
}

func (d *database) PutIndex(ctx context.Context, definition api.IndexDefinition) error {
	old, err := d.Index(ctx, definition.Name)
	if err != nil && !isAbsent(err) {
		return err
	}
	definition.Lock, definition.Priority = cmp.Or(definition.Lock, old.Lock), cmp.Or(definition.Priority, old.Priority)
	body := wire.PutIndexes[wire.IndexDefinition]{Indexes: []wire.IndexDefinition{wire.IndexDefinitionOf(definition)}}
	err = d.do(ctx, write(http.MethodPut, "/admin/indexes", body))
	fault, ok := errors.AsType[*wire.Fault](err)
	if !ok || !strings.HasSuffix(string(fault.Type), "CompilationException") {
		return err
	}
	// Corvid's compiler gives a fault a place, but may be stopped earlier by what only RavenDB has.
	refused := &api.DefinitionError{Part: api.PartMap, Map: max(slices.Index(definition.Maps, fault.ProblematicText), 0), Err: fault}
	if fault.IndexDefinitionProperty == "Reduce" {
		refused.Part = api.PartReduce
	}
	_, own := query.CompileIndex(definition)
	if local, ok := errors.AsType[*api.DefinitionError](own); ok && strings.Contains(fault.Message, local.Err.Error()) {
		return local
	} else if place, ok := errors.AsType[*api.SyntaxError](own); ok && local.Part == refused.Part {
		refused.Map, refused.Err = local.Map, &api.SyntaxError{Position: place.Position, Message: place.Message + "; RavenDB says: " + fault.Message}
	}
	return refused
}

func (d *database) ControlIndex(ctx context.Context, name string, action api.IndexAction) error {
	var index api.IndexStats
	if name != "" || action != api.PauseIndex && action != api.ResumeIndex {
		var err error
		if index, err = d.indexNamed(ctx, name); err != nil {
			return err
		}
	}
	request, known := controlRequest(index, action)
	if !known {
		return api.Errorf(api.ErrInvalid, "%q is nothing to do to an index", action)
	}
	return d.do(ctx, request)
}

func controlRequest(index api.IndexStats, action api.IndexAction) (_ transport.Request, known bool) {
	change := wire.IndexChange{IndexNames: []string{index.Name}}
	for mode, its := range wire.LockActions {
		if change.Mode = mode; its == action {
			return write(http.MethodPost, "/indexes/set-lock", change), true
		}
	}
	for priority, its := range wire.PriorityActions {
		if change.Mode, change.Priority = "", priority; its == action {
			return write(http.MethodPost, "/indexes/set-priority", change), true
		}
	}
	route, known := map[api.IndexAction][2]string{
		api.PauseIndex: {http.MethodPost, "/admin/indexes/stop"}, api.ResumeIndex: {http.MethodPost, "/admin/indexes/start"},
		api.DisableIndex: {http.MethodPost, "/admin/indexes/disable"}, api.ClearIndexErrors: {http.MethodDelete, "/indexes/errors"},
		api.ResetIndex: {"RESET", "/indexes"}, api.DeleteIndex: {http.MethodDelete, "/indexes"},
	}[action]
	if action == api.ResumeIndex && index.Disabled {
		route[1] = "/admin/indexes/enable"
	}
	return write(route[0], route[1], nil, "name", index.Name), known
}

func (d *database) IndexErrors(ctx context.Context, name string) (failures []api.IndexError, err error) {
	listed, err := ask[results[wire.IndexErrors]](ctx, d.server, get("/indexes/errors", "name", name))
	if isAbsent(err) || name == "" {
		return nil, noIndex(name)
	}
	for _, index := range listed.Results {
		for _, failure := range index.Errors {
			message, _, _ := strings.Cut(failure.Error, "\n   at ") // the stack
			failures = append(failures, api.IndexError{ID: failure.Document, Message: strings.TrimSpace(message), Time: draft.Time(failure.Timestamp)})
		}
	}
	return failures, err
}

// IndexTerms gives every term as text and without a count, which is all that RavenDB tells.
func (d *database) IndexTerms(ctx context.Context, req api.TermsRequest) (terms []api.Term, err error) {
	spelt := map[string]string{wire.NullTerm: "null", wire.EmptyTerm: `""`}
	from := rows.PlainText(req.After)
	for term, value := range spelt {
		if value == string(req.After) {
			from = term
		}
	}
	request := get("/indexes/terms", "name", req.Index, "field", req.Field, "fromValue", from, "pageSize", decimal(cmp.Or(req.Limit, 1000)))
	listed, err := ask[wire.IndexTerms](ctx, d.server, request)
	if isAbsent(err) {
		return nil, noIndex(req.Index)
	}
	for _, term := range listed.Terms {
		terms = append(terms, api.Term{Value: json.RawMessage(cmp.Or(spelt[term], string(jsondoc.AppendString(nil, term))))})
	}
	return terms, err
}
