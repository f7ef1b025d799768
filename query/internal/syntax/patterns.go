package syntax

// bind gives use an expression for a value that it may mention any number of times.
func bind(at At, subject Expr, use func(subject Expr) Expr) Expr {
	// A field is repeated as it is, so that an index can still serve the condition.
	if isPath(subject) {
		return use(subject)
	}
	const name = "<subject>"
	return let(at, name, subject, use(&Name{at, name}))
}

func isPath(node Expr) bool {
	if member, ok := node.(*Member); ok {
		return isPath(member.Target)
	}
	_, ok := node.(*Name)
	return ok
}

// let evaluates body with a variable.
func let(at At, name string, value, body Expr) Expr {
	each := &Call{At: at, Target: &Array{at, []Expr{value}}, Name: "Select", Args: []Expr{&Lambda{at, []Pattern{{name}}, body}}}
	return &Call{At: at, Target: each, Name: "First"}
}

// pattern reads what follows "is", or starts an arm of a switch, as a condition on the subject.
func (p *parser) pattern(subject Expr) Expr {
	return p.joinedPatterns("or", "||", func() Expr {
		return p.joinedPatterns("and", "&&", func() Expr { return p.simplePattern(subject) })
	})
}

func (p *parser) joinedPatterns(word, op string, operand func() Expr) Expr {
	left := operand()
	for at := p.here(); p.accept(word); at = p.here() {
		p.countOperator(at)
		left = &Binary{at, op, left, operand()}
	}
	return left
}

func (p *parser) simplePattern(subject Expr) Expr {
	defer p.restoreDepth(p.depth)
	p.deepen()
	t, at := p.peek(), p.here()
	switch {
	case p.accept("not"):
		return &Unary{at, "!", p.simplePattern(subject)}
	case p.accept("("):
		inner := p.pattern(subject)
		p.expect(")")
		return inner
	case p.accept("_"):
		return &Literal{at, True, "true"}
	case t.is("<"), t.is("<="), t.is(">"), t.is(">="):
		return &Binary{at, p.take().text, subject, p.unary()}
	case !t.isName(), t.is("true"), t.is("false"), t.is("DayOfWeek") && p.ahead(1).is("."):
		return &Binary{at, "==", subject, p.unary()}
	}
	return &TypeTest{at, p.testedType(), subject}
}

// switchArms reads { pattern [when condition] => value, … }. Where no arm fits, the value is null.
func (p *parser) switchArms(subject Expr) Expr {
	var result Expr
	open := &result
	p.expect("{")
	p.list("}", func() {
		arm := &Conditional{At: p.here(), If: p.pattern(subject)}
		p.countOperator(arm.At)
		if p.accept("when") {
			arm.If = &Binary{arm.At, "&&", arm.If, p.binary(1)}
		}
		p.expect("=>")
		arm.Then = p.expression()
		*open, open = arm, &arm.Else
	})
	*open = &Literal{p.here(), Null, "null"}
	return result
}

// block reads the rest of a lambda's { var x = …; return …; }.
func (p *parser) block() Expr {
	defer p.restoreDepth(p.depth)
	p.deepen()
	at := p.here()
	if p.accept("return") {
		result := p.expression()
		p.expect(";")
		p.expect("}")
		return result
	}
	start := p.next
	if p.skipDeclaredType(); p.next == start {
		p.expected(`"var" or "return", the only statements of a lambda`)
	}
	name := p.name("a variable")
	p.expect("=")
	value := p.expression()
	p.expect(";")
	return let(at, name, value, p.block())
}
