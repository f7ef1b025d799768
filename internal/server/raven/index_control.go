package raven

import (
	"maps"
	"net/http"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// controlIndex acts on the index that the parameter name gives. Only stopping and starting can do without.
func controlIndex(action api.IndexAction) func(*route.Call) error {
	return func(c *route.Call) error {
		p := paramsOf(c)
		if action != api.PauseIndex && action != api.ResumeIndex {
			p.required("name")
		} else if p.has("type") {
			return wire.Unsupported("stopping or starting indexes by type")
		}
		if p.err != nil {
			return p.err
		}
		return controlIndexes(c, []string{p.text("name")}, action)
	}
}

func enableIndex(c *route.Call) error {
	p := paramsOf(c)
	if p.required("name"); p.err != nil {
		return p.err
	}
	return controlIndex(api.ResumeIndex)(c)
}

func controlIndexes(c *route.Call, names []string, action api.IndexAction) error {
	// One unknown name among several changes nothing.
	for _, name := range names {
		if _, err := c.DB.Index(c.Context(), name); err != nil && len(names) > 1 {
			return indexFault(err)
		}
	}
	for _, name := range names {
		if err := c.DB.ControlIndex(c.Context(), name, action); err != nil {
			return indexFault(err)
		}
	}
	return replyEmpty(c, http.StatusNoContent)
}

func setIndexLocks(c *route.Call) error {
	return changeIndexes(c, "Mode", func(change wire.IndexChange) string { return change.Mode }, wire.LockActions)
}

func setIndexPriorities(c *route.Call) error {
	return changeIndexes(c, "Priority", func(change wire.IndexChange) string { return change.Priority }, wire.PriorityActions)
}

func changeIndexes(c *route.Call, member string, wanted func(wire.IndexChange) string, actions map[string]api.IndexAction) error {
	change, err := route.Decode[wire.IndexChange](c)
	action, known := actions[wanted(change)]
	switch {
	case err != nil:
		return err
	case len(change.IndexNames) == 0:
		return api.Errorf(api.ErrInvalid, "IndexNames is empty")
	case !known:
		return api.Errorf(api.ErrInvalid, "%s is one of %s, not %q", member, strings.Join(slices.Sorted(maps.Keys(actions)), ", "), wanted(change))
	}
	return controlIndexes(c, change.IndexNames, action)
}
