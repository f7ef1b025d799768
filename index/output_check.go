package index

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"corvid/api"
	"corvid/query"
)

func outputError(format string, args ...any) error {
	return &api.DefinitionError{Part: api.PartOutput, Err: fmt.Errorf(format, args...)}
}

// checkOutputName is the part of checkOutput that needs no database.
func checkOutputName(output string, program *query.IndexProgram) error {
	switch {
	case output == "":
		return nil
	case !program.Reduces():
		return outputError("only an index with a reduce can write to a collection")
	case strings.HasPrefix(output, "@") || strings.TrimSpace(output) != output:
		return outputError("%q cannot be the name of a collection", output)
	case reads(program, output):
		return outputError("the index reads %s, so it would index its own output", output)
	}
	const manyResults = 1 << 30
	if _, err := outputDraft(output, groupHash{}, manyResults, []byte("{}")); err != nil {
		return outputError("%w", err)
	}
	return nil
}

func reads(program *query.IndexProgram, collection string) bool {
	return program != nil && collection != "" && slices.ContainsFunc(program.Collections(), func(name string) bool {
		return fold(name) == fold(collection) || fold(name) == api.AllDocuments
	})
}

// checkOutput says why a definition cannot have its output collection. With adopt, that may hold
// documents that look like earlier output.
func (m *Manager) checkOutput(ctx context.Context, c *catalog, definition api.IndexDefinition, program *query.IndexProgram, adopt bool) error {
	output := definition.OutputCollection
	if err := checkOutputName(output, program); err != nil || output == "" {
		return err
	}
	if references := definition.References(); fold(references) == fold(output) {
		return outputError("the references need a collection of their own")
	} else if err := checkOutputName(references, program); err != nil {
		return err
	}
	self, owned := c.byName[fold(definition.Name)], false
	for _, ix := range c.sorted {
		if slices.ContainsFunc(ix.versions(), func(v *version) bool { return fold(v.output()) == fold(output) }) {
			if owned = true; ix != self {
				return outputError("index %q writes to %s already", ix.Name, output)
			}
		}
	}
	for _, feeder := range c.feeders(program) {
		if feeder != self && slices.ContainsFunc(feeder.versions(), func(v *version) bool { return reads(v.program, output) }) {
			return outputError("index %q reads %s and its output comes back to this index, which makes a cycle", feeder.Name, output)
		}
	}
	if owned {
		return nil
	}
	return m.eachID(ctx, output, func(ids []string) error {
		for _, id := range ids {
			if !adopt || !isOutput(output, id) {
				return outputError("%s must be empty at first, but holds %q", output, id)
			}
		}
		return nil
	})
}

// feeders lists the indexes whose output reaches a program, directly or not, the farthest first.
func (c *catalog) feeders(program *query.IndexProgram) (found []*index) {
	visited := map[*index]bool{}
	var visit func(*query.IndexProgram)
	visit = func(program *query.IndexProgram) {
		for _, ix := range c.sorted {
			if visited[ix] || !reads(program, ix.serving.output()) && !reads(program, ix.latest.output()) {
				continue
			}
			visited[ix] = true
			for _, v := range ix.versions() {
				visit(v.program)
			}
			found = append(found, ix)
		}
	}
	visit(program)
	return found
}
