package syntax

// Walk visits a node and then, unless visit returns false, what is below it.
func Walk(node Expr, visit func(Expr) bool) {
	if node == nil || !visit(node) {
		return
	}
	var room [4]Expr
	for _, child := range appendChildren(room[:0], node) {
		Walk(child, visit)
	}
}

func appendChildren(dst []Expr, node Expr) []Expr {
	switch n := node.(type) {
	case *Member:
		return append(dst, n.Target)
	case *Index:
		return append(dst, n.Target, n.Key)
	case *Call:
		return append(append(dst, n.Target), n.Args...)
	case *Unary:
		return append(dst, n.Operand)
	case *Binary:
		return append(dst, n.Left, n.Right)
	case *Conditional:
		return append(dst, n.If, n.Then, n.Else)
	case *Cast:
		return append(dst, n.Operand)
	case *TypeTest:
		return append(dst, n.Operand)
	case *Lambda:
		return append(dst, n.Body)
	case *Tuple:
		return append(dst, n.Items...)
	case *Array:
		return append(dst, n.Items...)
	case *New:
		return append(dst, n.Args...)
	case *Script:
		return append(dst, n.Args...)
	case *Object:
		for _, field := range n.Fields {
			dst = append(dst, field.Value)
		}
	}
	return dst
}

// Find returns the first node that passes a test, or nil.
func Find(tree Expr, test func(Expr) bool) (found Expr) {
	Walk(tree, func(node Expr) bool {
		if found == nil && test(node) {
			found = node
		}
		return found == nil
	})
	return found
}

// FreeCall returns the node if it calls the free function of this name.
func FreeCall(node Expr, name string) (*Call, bool) {
	call, ok := node.(*Call)
	return call, ok && call.Target == nil && call.Name == name
}

// NameIs reports whether a node is this bare name.
func NameIs(node Expr, name string) bool {
	n, ok := node.(*Name)
	return ok && n.Name == name
}

// FieldAccess takes x.Name and x["Name"] apart.
func FieldAccess(node Expr) (target Expr, name string, ok bool) {
	switch n := node.(type) {
	case *Member:
		return n.Target, n.Name, true
	case *Index:
		if key, isLiteral := n.Key.(*Literal); isLiteral && key.Kind == String {
			return n.Target, key.Text, true
		}
	}
	return nil, "", false
}

// OneParameter returns the variable and body of x => body.
func OneParameter(node Expr) (variable string, body Expr, ok bool) {
	f, ok := node.(*Lambda)
	if !ok || len(f.Params) != 1 || len(f.Params[0]) != 1 {
		return "", nil, false
	}
	return f.Params[0][0], f.Body, true
}

// Chained applies method calls to a source, in order, without changing them.
func Chained(source Expr, calls ...*Call) Expr {
	for _, call := range calls {
		source = &Call{At: call.At, Target: source, Name: call.Name, Types: call.Types, Args: call.Args}
	}
	return source
}
