package index

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"corvid/api"
	"corvid/query"
)

func (m *Manager) Index(_ context.Context, name string) (api.IndexDefinition, error) {
	ix, err := m.find(name)
	if err != nil {
		return api.IndexDefinition{}, err
	}
	return clone(ix.IndexDefinition), nil
}

func clone(d api.IndexDefinition) api.IndexDefinition {
	d.Maps, d.Fields, d.AdditionalSources = slices.Clone(d.Maps), maps.Clone(d.Fields), maps.Clone(d.AdditionalSources)
	d.Remarks = slices.Clone(d.Remarks)
	return d
}

func (m *Manager) PutIndex(ctx context.Context, definition api.IndexDefinition) error {
	return m.administer(ctx, func(ctx context.Context, c *catalog) error {
		if api.IsAutoIndex(definition.Name) {
			return nameError("%q starts with %s, which is for the indexes that the database makes itself", definition.Name, api.AutoIndexPrefix)
		}
		if err := checkName(definition.Name); err != nil {
			return err
		}
		if err := checkControls(definition); err != nil {
			return err
		}
		if old := c.byName[fold(definition.Name)]; old.locksOut(definition) {
			return &api.DefinitionError{Part: api.PartLock, Err: fmt.Errorf("index %q is locked: unlock it to change it", old.Name)}
		}
		program, err := query.CompileIndex(definition)
		if err != nil {
			return err
		}
		if err := m.checkOutput(ctx, c, definition, program, false); err != nil {
			return err
		}
		return m.define(ctx, record{IndexDefinition: clone(definition)}, true)
	})
}

// Import is PutIndex for a definition from an export. One that cannot be built is kept as faulty,
// and the reason is returned. Its name may be that of an auto index, and its output collection may
// hold what it wrote before, which is replaced.
func (m *Manager) Import(ctx context.Context, definition api.IndexDefinition) (reason string, err error) {
	err = m.administer(ctx, func(ctx context.Context, c *catalog) error {
		if err := checkName(definition.Name); err != nil {
			return err
		}
		old := c.byName[fold(definition.Name)]
		if old.locksOut(definition) {
			reason = "the index of this name is locked, and stays as it is"
			return nil
		}
		r := record{IndexDefinition: clone(definition)}
		program, fault := query.CompileIndex(definition)
		if fault == nil {
			if fault = m.checkOutput(ctx, c, definition, program, true); errors.Is(fault, api.ErrInvalid) {
				r.Refusal = fault.Error()
			} else if fault != nil {
				return fault
			}
		}
		if fault != nil {
			reason = fault.Error()
		}
		// The same import may have overwritten the output, which only a new build puts right.
		if fault == nil && old != nil && old.serving.output() != "" && old.serving.hash == hashOf(definition) {
			r.inherit(old)
			return m.install(ctx, r, false)
		}
		return m.define(ctx, r, fault == nil)
	})
	return reason, err
}

// define makes r the latest definition. If both it and the one that answers queries are sound,
// it builds beside that.
func (m *Manager) define(ctx context.Context, r record, sound bool) error {
	old := m.catalog.Load().byName[fold(r.Name)]
	if api.IsAutoIndex(r.Name) {
		r.LastUsed = m.now()
	}
	if old == nil {
		r.Paused = m.allPaused.Load()
		return m.install(ctx, r, true)
	}
	hash := hashOf(r.IndexDefinition)
	r.inherit(old)
	if old.Name == r.Name && old.latest.hash == hash && old.Refusal == r.Refusal &&
		old.Lock == r.Lock && old.Priority == r.Priority && bytes.Equal(old.Remarks, r.Remarks) {
		return nil
	}
	if sound && old.serving.program != nil && old.serving.hash != hash {
		r.Previous = &old.serving.definition
	}
	return m.install(ctx, r, old.Refusal == r.Refusal)
}

func nameError(format string, args ...any) error {
	return &api.DefinitionError{Part: api.PartName, Err: fmt.Errorf(format, args...)}
}

func checkName(name string) error {
	switch {
	case strings.TrimSpace(name) == "":
		return nameError("an index needs a name")
	case len(name) > api.MaxNameBytes:
		return nameError("%w", &api.LimitError{What: fmt.Sprintf("%.40q…", name), Limit: fmt.Sprintf("%d bytes", api.MaxNameBytes)})
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl):
		return nameError("%q has characters that cannot be printed", name)
	case strings.TrimSpace(name) != name:
		return nameError("%q starts or ends with a space", name)
	}
	return nil
}
