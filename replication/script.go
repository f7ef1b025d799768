package replication

import (
	"context"
	"errors"
	"strconv"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/script"
)

const tombstoneMarker = `"resolveToTombstone"`

func compileScript(text string) (*script.Expression, error) {
	if len(text) > api.MaxQueryBytes {
		return nil, &api.LimitError{What: "the script", Limit: "1 MiB"}
	}
	compiled, err := script.CompileResolver(text)
	return compiled, placed(text, err)
}

func placed(text string, err error) error {
	if fault, ok := errors.AsType[*script.Error](err); ok && fault.Offset >= 0 {
		return &api.SyntaxError{Position: api.PositionIn(text, min(fault.Offset, len(text))), Message: fault.Message}
	}
	return err
}

// runScript gives each conflict a new runner, so that nothing is left over from the one before.
func runScript(ctx context.Context, text string, conflict api.Conflict) (resolution api.Resolution, resolved bool, err error) {
	compiled, err := compileScript(text)
	if err != nil {
		return resolution, false, err
	}
	runner, err := compiled.NewRunner(ctx, script.Host{})
	if err != nil {
		return resolution, false, placed(text, err)
	}
	docs, ancestor, hasTombstone := []byte("["), []byte("null"), false
	for _, version := range conflict.Versions {
		if version.Deleted {
			hasTombstone = true
			continue
		} else if len(docs) > 1 {
			docs = append(docs, ',')
		}
		docs = version.AppendJSON(docs)
	}
	if conflict.Ancestor != nil && !conflict.Ancestor.Deleted {
		ancestor = conflict.Ancestor.JSON()
	}
	answer, err := runner.Eval(nil, []script.Value{
		{JSON: append(docs, ']')}, {JSON: ancestor}, {JSON: strconv.AppendBool(nil, hasTombstone)}, {JSON: []byte(tombstoneMarker)},
	})
	switch {
	case err != nil, len(answer) == 0, jsondoc.KindOf(answer) == jsondoc.Null:
		return resolution, false, placed(text, err)
	case string(answer) == tombstoneMarker:
		return api.Resolution{Delete: true}, true, nil
	}
	return api.Resolution{JSON: answer}, true, nil
}
