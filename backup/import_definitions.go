package backup

import (
	"context"
	"errors"
	"fmt"

	"corvid/api"
	"corvid/engine"
)

// Target is where an import goes.
type Target struct {
	DB *engine.DB
	// Index and Transformer keep a definition even if it does not compile, and then return why as
	// fault. After an [api.ErrInvalid] the import goes on without that one. Nil leaves all out.
	Index       func(context.Context, api.IndexDefinition) (fault string, err error)
	Transformer func(context.Context, api.Transformer) (fault string, err error)
}

// definitions wait for the end of the file, so that no index chases the documents being stored.
type definitions struct {
	indexes      []api.IndexDefinition
	transformers []api.Transformer
}

// define counts as left out whatever it does not get to.
func (d definitions) define(ctx context.Context, target Target, t *tally) (err error) {
	t.Indexes, err = defineAll(ctx, t, "indexes", d.indexes, target.Index, func(x api.IndexDefinition) string { return x.Name })
	if err != nil {
		target.Transformer = nil
	}
	var later error
	t.Transformers, later = defineAll(ctx, t, "transformers", d.transformers, target.Transformer, func(x api.Transformer) string { return x.Name })
	return errors.Join(err, later)
}

func defineAll[Definition any](
	ctx context.Context, t *tally, kind string, all []Definition,
	keep func(context.Context, Definition) (string, error), nameOf func(Definition) string,
) (kept int, err error) {
	refused := 0
	defer func() { t.LeaveOut(kind, len(all)-kept-refused) }()
	if keep == nil {
		return 0, nil
	}
	for _, definition := range all {
		fault, err := keep(ctx, definition)
		switch {
		case errors.Is(err, api.ErrInvalid):
			refused++
			t.LeaveOut(fmt.Sprintf("%s refused (%.60q: %v)", kind, nameOf(definition), err), 1)
			continue
		case err != nil:
			return kept, fmt.Errorf("define %s: %w", nameOf(definition), err)
		default:
			kept++
		}
		if fault != "" {
			t.Faulty = append(t.Faulty, api.FaultyDefinition{Name: nameOf(definition), Reason: fault})
		}
	}
	return kept, nil
}
