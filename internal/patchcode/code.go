// Package patchcode checks and compiles the text of a patch, for whoever runs it.
package patchcode

import (
	"context"
	"errors"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/patchcode/edit"
	"corvid/internal/script"
	"corvid/query"
)

// Code is a compiled request. With neither a script nor commands, it deletes.
type Code struct {
	// Update is the query's own clause, if it has one.
	Update   *query.Update
	Script   *script.Patch
	Commands *edit.Patch
	Host     script.Host
	// text is what the places of errors are in.
	text string
	part api.PatchPart
}

// Compile fails with an [*api.PatchError] for a fault in a script or in commands.
func Compile(req api.PatchRequest) (*Code, error) {
	var update *query.Update
	var err error
	if hasQuery(req) {
		if update, err = query.UpdateOf(req.Query); err != nil {
			return nil, err
		}
	}
	if err := checkShape(req, update != nil); err != nil {
		return nil, err
	}
	c := &Code{Update: update}
	switch {
	case update != nil:
		c.text, c.part = req.Query.Text, api.InQuery
		c.Script, err = script.CompilePatch(update.Body, update.Functions, update.Alias, update.Prelude)
	case req.Script != "":
		c.text, c.part = req.Script, api.InScript
		c.Script, err = script.CompilePatch(script.Snippet{Source: req.Script}, nil, "", "")
	case req.Commands != "":
		c.text, c.part = req.Commands, api.InCommands
		c.Commands, err = edit.Parse(req.Commands)
	}
	if err != nil {
		return nil, c.Failure("", err)
	}
	c.Host.Parameters, err = CompactParameters(req.Query.Parameters)
	return c, err
}

func hasQuery(req api.PatchRequest) bool {
	return strings.TrimSpace(req.Query.Text) != "" || req.Query.LuceneIndex != ""
}

func checkShape(req api.PatchRequest, hasUpdate bool) error {
	changes := 0
	for _, given := range []bool{hasUpdate, req.Script != "", req.Commands != "", req.Delete} {
		if given {
			changes++
		}
	}
	switch {
	case hasQuery(req) == (req.ID != "") && !hasUpdate:
		return api.Errorf(api.ErrInvalid, "a patch needs either a query or an id")
	case changes == 0:
		return api.Errorf(api.ErrInvalid, "a patch needs a script, commands, or an update clause in its query")
	case changes > 1:
		return api.Errorf(api.ErrInvalid, "a patch takes only one of a script, commands, an update clause and a delete")
	case len(req.Commands) > api.MaxQueryBytes:
		return &api.LimitError{What: "the list of commands", Limit: "1 MiB"}
	case req.Expect.Checked && req.ID == "":
		return api.Errorf(api.ErrInvalid, "a change vector can be expected only of a patch by id")
	}
	return nil
}

// CompactParameters makes them strict JSON.
func CompactParameters[JSON ~[]byte](given map[string]JSON) (map[string]JSON, error) {
	compact := map[string]JSON{}
	for name, value := range given {
		var err error
		if compact[name], err = jsondoc.Normalize(value); err != nil {
			return nil, api.Errorf(api.ErrInvalid, "the parameter $%s is not JSON: %w", name, err)
		}
	}
	return compact, nil
}

// Failure places an error of the patch in its text. It is nil for one of the database or the context.
func (c *Code) Failure(id string, err error) *api.PatchError {
	failure := &api.PatchError{ID: id, In: c.part, Message: err.Error(), Concurrency: errors.Is(err, api.ErrConcurrency)}
	if fault, ok := errors.AsType[*edit.Error](err); ok {
		failure.Position, failure.Concurrency = api.PositionIn(c.text, fault.Offset), fault.Mismatch
	} else if fault, ok := errors.AsType[*script.Error](err); ok && fault.Offset >= 0 {
		failure.Position = api.PositionIn(c.text, fault.Offset)
	} else if fault, ok := errors.AsType[*api.SyntaxError](err); ok {
		failure.In, failure.Position, failure.Message = api.InQuery, fault.Position, fault.Message
	} else if !failure.Concurrency && !errors.Is(err, api.ErrInvalid) {
		return nil
	}
	return failure
}

// NewRunner makes a runner of the script.
func (c *Code) NewRunner(ctx context.Context, load func(id string) (script.Value, bool, error)) (*script.PatchRunner, error) {
	host := c.Host
	host.Load = load
	return c.Script.NewRunner(ctx, host)
}
