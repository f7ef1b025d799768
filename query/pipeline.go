package query

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/query/internal/eval"
	"corvid/query/internal/syntax"
)

// pipeline is a map, a reduce or a transformer: methods over a source that is fed from outside.
type pipeline struct {
	text   string
	source syntax.Expr
	calls  []*syntax.Call
}

func parsePipeline(text string) (pipeline, error) {
	tree, err := syntax.Parse(text)
	if err != nil {
		return pipeline{}, err
	}
	source, calls := eval.Unwind(tree)
	return pipeline{text, source, calls}, nil
}

func (p pipeline) fault(node syntax.Expr, format string, args ...any) error {
	return &api.SyntaxError{Position: api.PositionIn(p.text, node.Pos()), Message: fmt.Sprintf(format, args...)}
}

func (p pipeline) find(test func(syntax.Expr) bool) syntax.Expr {
	return syntax.Find(syntax.Chained(p.source, p.calls...), test)
}

func (p pipeline) uses(function string) bool {
	return p.find(func(n syntax.Expr) bool { call, ok := n.(*syntax.Call); return ok && call.Name == function }) != nil
}

// parseOverResults reads a reduce or a transformer.
func parseOverResults(text string) (pipeline, error) {
	p, err := parsePipeline(text)
	if err == nil && !syntax.NameIs(p.source, "results") {
		err = p.fault(p.source, `expected "results", as in: from result in results`)
	}
	return p, err
}

// checkPure refuses what would make an entry depend on when it was made.
func (p pipeline) checkPure() error {
	if clock := p.find(func(n syntax.Expr) bool {
		member, ok := n.(*syntax.Member)
		return ok && slices.Contains([]string{"Now", "UtcNow", "Today"}, member.Name) &&
			(syntax.NameIs(member.Target, "DateTime") || syntax.NameIs(member.Target, "DateTimeOffset"))
	}); clock != nil {
		return p.fault(clock, "an index cannot read the clock; index the date, and compare it in the query")
	}
	return nil
}

// result is the expression that makes the rows, with the lambda that it is the body of.
func (p pipeline) result() (body syntax.Expr, in *syntax.Lambda) {
	for _, call := range slices.Backward(p.calls) {
		if !strings.HasPrefix(call.Name, "Select") || len(call.Args) == 0 {
			continue
		}
		if f, ok := call.Args[len(call.Args)-1].(*syntax.Lambda); ok {
			body, _ = unboosted(f.Body)
			return body, f
		}
	}
	return nil, nil
}

func unboosted(node syntax.Expr) (syntax.Expr, float64) {
	call, ok := node.(*syntax.Call)
	if !ok || call.Name != "Boost" || len(call.Args) == 0 {
		return node, 1
	}
	if node = call.Target; node == nil {
		node = call.Args[0]
	}
	if factor, ok := call.Args[len(call.Args)-1].(*syntax.Literal); ok {
		if boost, err := strconv.ParseFloat(factor.Text, 64); err == nil {
			return node, boost
		}
	}
	return node, 1
}

// fields lists those of the rows. known is false if there can be others.
func (p pipeline) fields(boosts map[string]float64) (names []string, known bool) {
	body, _ := p.result()
	object, ok := body.(*syntax.Object)
	if !ok {
		return nil, false
	}
	for _, field := range object.Fields {
		if syntax.Find(field.Value, func(n syntax.Expr) bool { _, ok := syntax.FreeCall(n, "CreateField"); return ok }) != nil {
			continue
		}
		if _, boost := unboosted(field.Value); boost != 1 {
			boosts[field.Name] = boost
		}
		names = append(names, field.Name)
	}
	return names, !p.uses("CreateField")
}
