package syntax

// precedence is C#'s. A larger number binds more tightly.
var precedence = map[string]int{
	"??": 1, "||": 2, "&&": 3, "|": 4, "^": 5, "&": 6,
	"==": 7, "!=": 7,
	"<": 8, ">": 8, "<=": 8, ">=": 8, "is": 8, "as": 8,
	"<<": 9, ">>": 9,
	"+": 10, "-": 10,
	"*": 11, "/": 11, "%": 11,
	"switch": 12,
}

func (p *parser) expression() Expr {
	defer p.restoreDepth(p.depth)
	p.deepen()
	if p.startsQuery() {
		return p.query()
	}
	at := p.here()
	if params, ok := p.lambdaHead(); ok {
		if p.accept("{") {
			return &Lambda{at, params, p.block()}
		}
		return &Lambda{at, params, p.expression()}
	}
	condition := p.binary(1)
	at = p.here()
	if !p.accept("?") {
		return condition
	}
	then := p.expression()
	p.expect(":")
	return &Conditional{at, condition, then, p.expression()}
}

// lambdaHead takes "x =>" or "(x, Type y) =>", or nothing at all.
func (p *parser) lambdaHead() (params []Pattern, ok bool) {
	start := p.next
	if p.peek().isName() {
		params = []Pattern{{p.take().text}}
	} else if p.accept("(") {
		for p.peek().isName() {
			p.skipDeclaredType()
			params = append(params, Pattern{p.take().text})
			if !p.accept(",") {
				break
			}
		}
		if !p.accept(")") {
			p.next = start
		}
	}
	if p.next > start && p.accept("=>") {
		return params, true
	}
	p.next = start
	return nil, false
}

// binary reads operators that bind at least as tightly as least.
func (p *parser) binary(least int) Expr {
	defer func(before int) { p.operators = before }(p.operators)
	left := p.unary()
	for {
		at := p.here()
		op, length := p.infix()
		if precedence[op] < least {
			return left
		}
		p.countOperator(at)
		p.next += length
		switch op {
		case "as":
			left = p.safeCast(at, left)
		case "is":
			left = bind(at, left, p.pattern)
		case "switch":
			left = bind(at, left, p.switchArms)
		case "??":
			left = &Binary{at, op, left, p.binary(precedence[op])}
		default:
			left = &Binary{at, op, left, p.binary(precedence[op] + 1)}
		}
	}
}

// infix returns the operator ahead, if any, and how many tokens spell it.
func (p *parser) infix() (op string, length int) {
	t := p.peek()
	if t.is(">") && p.ahead(1).is(">") && p.ahead(1).pos == t.end {
		return ">>", 2
	}
	if t.kind == symbolToken || t.kind == wordToken {
		return t.text, 1
	}
	return "", 0
}

func (p *parser) countOperator(at At) {
	if p.operators++; p.operators > maxOperators {
		fail(at.Pos(), "the expression has more than the limit of %d operators in a row", maxOperators)
	}
}

// safeCast lowers "x as T" to a call, which evaluates x once.
func (p *parser) safeCast(at At, operand Expr) Expr {
	items := &Array{at, []Expr{operand}}
	return &Call{At: at, Name: "FirstOrDefault", Target: &Call{At: at, Target: items, Name: "OfType", Types: []string{p.requiredType()}}}
}

func (p *parser) unary() Expr {
	defer p.restoreDepth(p.depth)
	at := p.here()
	if t := p.peek(); t.is("!") || t.is("-") || t.is("+") || t.is("~") {
		p.deepen()
		return &Unary{at, p.take().text, p.unary()}
	}
	if name, ok := p.castHead(); ok {
		p.deepen()
		return &Cast{at, name, p.unary()}
	}
	return p.postfix(p.primary())
}

func (p *parser) postfix(target Expr) Expr {
	for {
		at := p.here()
		switch {
		case p.accept("."), p.accept("?."):
			target = p.memberOrCall(target)
		case p.peek().is("?") && p.ahead(1).is("["):
			p.next++
			continue
		case p.accept("["):
			if p.accept("^") {
				reversed := &Call{At: at, Target: target, Name: "Reverse"}
				target = &Index{at, reversed, &Binary{at, "-", p.expression(), &Literal{at, Integer, "1"}}}
			} else {
				target = &Index{at, target, p.expression()}
			}
			p.expect("]")
		default:
			return target
		}
		p.deepen()
	}
}

// memberOrCall reads a name and any arguments. Without a target it is a variable or function.
func (p *parser) memberOrCall(target Expr) Expr {
	at := p.here()
	name := p.name("a field or method name")
	types := p.callTypes()
	if p.accept("(") {
		_, args := p.arguments()
		return plainCall(&Call{at, target, name, types, args})
	}
	if target == nil {
		return &Name{at, name}
	}
	return &Member{at, target, name}
}

// arguments reads up to and including ")". Each may have a name before it, which does not move it.
func (p *parser) arguments() (names []string, args []Expr) {
	p.list(")", func() {
		name := ""
		if p.peek().isName() && p.ahead(1).is(":") {
			name = p.take().text
			p.next++
		}
		names, args = append(names, name), append(args, p.expression())
	})
	return names, args
}
