package query

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"corvid/query/internal/eval"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

var patternField = regexp.MustCompile(`\{([^{}:]+)(:[^{}]*)?\}`)

// compileReferences makes a call of string.Format from the pattern.
func (p *IndexProgram) compileReferences() (err error) {
	pattern := p.definition.ReferencePattern
	switch {
	case pattern == "":
		return nil
	case p.definition.OutputCollection == "":
		return errors.New("it needs an output collection")
	case !patternField.MatchString(pattern) || strings.ContainsAny(patternField.ReplaceAllString(pattern, ""), "{}"):
		return errors.New("expected fields in braces, as in days/{Day:yyyy-MM-dd}")
	}
	var at syntax.At
	var args []syntax.Expr
	layout := patternField.ReplaceAllStringFunc(pattern, func(found string) string {
		parts := patternField.FindStringSubmatch(found)
		if !p.has(parts[1]) {
			err = fmt.Errorf("the index has no field %q", parts[1])
		}
		args = append(args, &syntax.Member{Target: at.Variable(syntax.RowVariable), Name: parts[1]})
		return fmt.Sprintf("{%d%s}", len(args)-1, parts[2])
	})
	id := at.Method(at.Variable("string"), "Format", slices.Insert(args, 0, at.Quoted(layout))...)
	p.referencing = &syntax.Call{Name: "Select", Args: []syntax.Expr{at.Arrow(id, syntax.RowVariable)}}
	return err
}

// Referencer gives, until ctx ends, the id that the pattern makes of a result. That is empty if there is
// no pattern, or if a field does not fit its format.
func (p *IndexProgram) Referencer(ctx context.Context) (func(result []byte) string, error) {
	if p.referencing == nil {
		return func([]byte) string { return "" }, nil
	}
	var id string
	program := eval.New(ctx, &store{source: noDocuments{}}, eval.Options{Casing: value.ExactCase, Purpose: eval.Indexing})
	pipe, err := program.NewPipe([]*syntax.Call{p.referencing}, false, func(v value.Value) { id = string(v.AppendText(nil)) })
	return func(result []byte) string {
		if id = ""; pipe.Run(value.FromJSON(result)) != nil {
			return ""
		}
		return id
	}, err
}
