package syntax

// Walk visits a node and then, unless visit returns false, what is below it.
func Walk(node Expr, visit func(Expr) bool) {
	if node == nil || !visit(node) {
		return
	}
	for _, child := range children(node) {
		Walk(child, visit)
	}
}

func children(node Expr) []Expr {
	switch n := node.(type) {
	case *Member:
		return []Expr{n.Target}
	case *Index:
		return []Expr{n.Target, n.Key}
	case *Call:
		return append([]Expr{n.Target}, n.Args...)
	case *Unary:
		return []Expr{n.Operand}
	case *Binary:
		return []Expr{n.Left, n.Right}
	case *Conditional:
		return []Expr{n.If, n.Then, n.Else}
	case *Cast:
		return []Expr{n.Operand}
	case *TypeTest:
		return []Expr{n.Operand}
	case *Lambda:
		return []Expr{n.Body}
	case *Tuple:
		return n.Items
	case *Array:
		return n.Items
	case *New:
		return n.Args
	case *Script:
		return n.Args
	case *Object:
		values := make([]Expr, len(n.Fields))
		for i, field := range n.Fields {
			values[i] = field.Value
		}
		return values
	}
	return nil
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
