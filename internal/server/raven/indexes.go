package raven

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"net/http"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

func indexRoutes() []route.Route {
	return []route.Route{
		{Method: http.MethodPut, Path: "~/admin/indexes", Need: route.Manage, Handle: putIndexes},
		{Method: http.MethodPut, Path: "~/indexes", Need: route.Manage, Handle: putIndexes},
		{Method: http.MethodGet, Path: "~/indexes", Need: route.Read, Handle: getIndexes},
		{Method: http.MethodDelete, Path: "~/indexes", Need: route.Manage, Handle: deleteIndex},
		{Method: "RESET", Path: "~/indexes", Need: route.Manage, Handle: controlIndex(api.ResetIndex)},
		{Method: http.MethodPost, Path: "~/indexes/has-changed", Need: route.Read, Handle: indexHasChanged},
		{Method: http.MethodPost, Path: "~/admin/indexes/stop", Need: route.Manage, Handle: controlIndex(api.PauseIndex)},
		{Method: http.MethodPost, Path: "~/admin/indexes/start", Need: route.Manage, Handle: controlIndex(api.ResumeIndex)},
		{Method: http.MethodPost, Path: "~/admin/indexes/disable", Need: route.Manage, Handle: controlIndex(api.DisableIndex)},
		{Method: http.MethodPost, Path: "~/admin/indexes/enable", Need: route.Manage, Handle: enableIndex},
		{Method: http.MethodPost, Path: "~/indexes/set-lock", Need: route.Manage, Handle: setIndexLocks},
		{Method: http.MethodPost, Path: "~/indexes/set-priority", Need: route.Manage, Handle: setIndexPriorities},
	}
}

// indexFault names the error of an unknown index as clients know it.
func indexFault(err error) error {
	if errors.Is(err, api.ErrNotFound) {
		return wire.Faultf(http.StatusInternalServerError, wire.IndexDoesNotExist, "%v", err)
	}
	return err
}

// sentIndex is a definition in both forms.
type sentIndex struct {
	sent       wire.IndexDefinition
	definition api.IndexDefinition
}

func putIndexes(c *route.Call) error {
	body, err := route.Decode[wire.PutIndexes[json.RawMessage]](c)
	if err != nil {
		return err
	} else if len(body.Indexes) == 0 {
		return api.Errorf(api.ErrInvalid, `there is no index: send {"Indexes":[{"Name":…,"Maps":[…]}]}`)
	}
	indexes := make([]sentIndex, len(body.Indexes))
	for i, text := range body.Indexes {
		ix := &indexes[i]
		if ix.sent, ix.definition, err = wire.ParseIndex(text); err != nil {
			return err
		}
	}
	var reply struct{ Results []wire.IndexPut }
	for _, ix := range indexes {
		if err := putIndex(c, ix); err != nil {
			return err
		}
		reply.Results = append(reply.Results, wire.IndexPut{Index: ix.definition.Name})
	}
	return route.Reply(c, http.StatusCreated, reply)
}

func putIndex(c *route.Call, ix sentIndex) error {
	ctx, name := c.Context(), ix.definition.Name
	refusal := c.DB.PutIndex(ctx, ix.definition)
	now, err := indexStatsNamed(c, name)
	if fault, ok := errors.AsType[*api.DefinitionError](refusal); ok && fault.Part == api.PartLock && now.Lock == api.LockedIgnore {
		return nil
	} else if refusal != nil {
		return compilationFault(ix.definition, refusal)
	}
	if err == nil && ix.sent.Priority == wire.NormalPriority && now.Priority != "" && now.Lock == "" {
		err = c.DB.ControlIndex(ctx, name, api.SetPriorityNormal)
	}
	switch state := wire.IndexState(ix.sent.State); {
	case err != nil:
		return err
	case state == wire.StateDisabled && !now.Disabled:
		return c.DB.ControlIndex(ctx, name, api.DisableIndex)
	case state == wire.StateNormal && now.Disabled:
		return c.DB.ControlIndex(ctx, name, api.ResumeIndex)
	}
	return nil
}

func compilationFault(definition api.IndexDefinition, err error) error {
	failure, ok := errors.AsType[*api.DefinitionError](err)
	if !ok {
		return err
	}
	fault := wire.Faultf(http.StatusBadRequest, wire.IndexCompilation, "index %q, %v", definition.Name, err)
	switch {
	case failure.Part == api.PartMap && failure.Map < len(definition.Maps):
		fault.IndexDefinitionProperty, fault.ProblematicText = "Maps", definition.Maps[failure.Map]
	case failure.Part == api.PartReduce:
		fault.IndexDefinitionProperty, fault.ProblematicText = "Reduce", definition.Reduce
	case failure.Part == api.PartName || failure.Part == api.PartOutput || failure.Part == api.PartLock:
		return wire.Faultf(http.StatusBadRequest, wire.IndexCreation, "%v", err)
	}
	const maxQuoted = 8000 // characters; the text may be far past its limit
	fault.ProblematicText = fmt.Sprintf("%.*s", maxQuoted, fault.ProblematicText)
	return fault
}

func getIndexes(c *route.Call) error {
	p := paramsOf(c)
	name, start, size, namesOnly := p.text("name"), p.number("start", 0), p.number("pageSize", math.MaxInt32), p.flag("namesOnly")
	all, err := c.DB.Indexes(c.Context())
	if err := cmp.Or(p.err, err); err != nil {
		return err
	}
	if name != "" {
		if all = slices.DeleteFunc(all, func(index api.IndexStats) bool { return !strings.EqualFold(index.Name, name) }); len(all) == 0 {
			return replyEmpty(c, http.StatusNotFound)
		}
	}
	all = all[min(start, len(all)):]
	names, definitions := []string{}, []wire.IndexDefinition{}
	for _, index := range all[:min(size, len(all))] {
		definition, err := c.DB.Index(c.Context(), index.Name)
		if errors.Is(err, api.ErrNotFound) {
			continue // it has just been deleted
		} else if err != nil {
			return err
		}
		shown, summary := wire.IndexDefinitionOf(definition), wire.IndexStatsOf(index)
		shown.Type, shown.State, shown.SourceType = summary.Type, string(summary.State), summary.SourceType
		names, definitions = append(names, index.Name), append(definitions, shown)
	}
	if namesOnly {
		return replyList(c, names)
	}
	return replyList(c, definitions)
}

func deleteIndex(c *route.Call) error {
	p := paramsOf(c)
	name := p.required("name")
	if p.err != nil {
		return p.err
	}
	if err := c.DB.ControlIndex(c.Context(), name, api.DeleteIndex); errors.Is(err, api.ErrNotFound) {
		return replyEmpty(c, http.StatusNotFound)
	} else if err != nil {
		return err
	}
	return replyEmpty(c, http.StatusNoContent)
}

func indexHasChanged(c *route.Call) error {
	text, err := route.Decode[json.RawMessage](c)
	if err != nil {
		return err
	}
	_, sent, err := wire.ParseIndex(text)
	if err != nil {
		return err
	}
	has, err := c.DB.Index(c.Context(), sent.Name)
	if err != nil && !errors.Is(err, api.ErrNotFound) {
		return err
	}
	same := err == nil && slices.Equal(has.Maps, sent.Maps) && has.Reduce == sent.Reduce && maps.Equal(has.Fields, sent.Fields) &&
		has.OutputCollection == sent.OutputCollection && maps.Equal(has.AdditionalSources, sent.AdditionalSources) &&
		has.MissingAsNull == sent.MissingAsNull && has.ReferencePattern == sent.ReferencePattern && has.References() == sent.References()
	return route.Reply(c, http.StatusOK, wire.IndexChanged{Changed: !same})
}
