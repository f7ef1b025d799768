package script

import (
	"fmt"
	"math/big"
	"reflect"

	"github.com/dop251/goja/ast"
)

// walker visits a syntax tree. goja has no visitor, and reflection keeps up with its node types.
type walker struct {
	// enter returns whether to visit the node's children.
	enter func(node ast.Node, depth int) bool
	// replace, if set, gives what takes an expression's place once its children are done.
	replace func(ast.Expression) ast.Expression
}

var expressionType = reflect.TypeFor[ast.Expression]()

func (w walker) walk(root ast.Node) { w.visit(reflect.ValueOf(root), 0) }

func (w walker) visit(v reflect.Value, depth int) {
	switch v.Kind() {
	case reflect.Interface:
		w.visit(v.Elem(), depth)
		if w.replace != nil && v.Type() == expressionType && !v.IsNil() {
			v.Set(reflect.ValueOf(w.replace(v.Interface().(ast.Expression))))
		}
	case reflect.Pointer:
		if v.IsNil() {
			return
		}
		if node, ok := v.Interface().(ast.Node); !ok || w.enter(node, depth) {
			w.visit(v.Elem(), depth+1)
		}
	case reflect.Slice:
		for i := range v.Len() {
			w.visit(v.Index(i), depth)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			// DeclarationList repeats nodes that are in the body.
			if field := v.Type().Field(i); field.IsExported() && field.Name != "DeclarationList" {
				w.visit(v.Field(i), depth)
			}
		}
	default:
	}
}

// unsupported finds the first thing in a tree that could not be run within the limits.
func unsupported(tree *ast.Program) (offset int, fault string) {
	walker{enter: func(node ast.Node, depth int) bool {
		if fault != "" {
			return false
		}
		if depth > maxTreeDepth {
			fault = fmt.Sprintf("the script is nested deeper than the limit of %d", maxTreeDepth)
		} else if number, ok := node.(*ast.NumberLiteral); ok {
			if _, isBig := number.Value.(*big.Int); isBig {
				fault = "BigInt is not available; a long integer that is only copied keeps its digits"
			}
		}
		if fault != "" {
			offset = int(node.Idx0()) - tree.File.Base()
		}
		return fault == ""
	}}.walk(tree)
	return offset, fault
}
