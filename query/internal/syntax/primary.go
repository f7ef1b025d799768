package syntax

var (
	keywordLiterals = map[string]LiteralKind{"null": Null, "true": True, "false": False}
	tokenLiterals   = map[tokenKind]LiteralKind{stringToken: String, integerToken: Integer, realToken: Real}
)

func (p *parser) primary() Expr {
	t, at := p.peek(), p.here()
	if kind, ok := tokenLiterals[t.kind]; ok {
		return &Literal{at, kind, p.take().text}
	}
	if kind, ok := keywordLiterals[t.text]; ok && t.kind == wordToken {
		return &Literal{at, kind, p.take().text}
	}
	switch {
	case t.kind == parameterToken:
		return &Parameter{at, p.take().text}
	case t.kind == interpolatedToken:
		return p.interpolation(p.take())
	case p.accept("("):
		inner := p.expression()
		p.expect(")")
		return inner
	case p.accept("new"):
		return p.creation(at)
	case t.is("this") && p.ahead(1).is(".") && p.ahead(3).is("("):
		// RavenDB stores this.LoadDocument(…) for LoadDocument(…).
		p.next += 2
	case !t.isName(), t.is("select") && !p.ahead(1).is("."):
		p.expected("an expression")
	}
	return p.memberOrCall(nil)
}

// collectionTypes take { items } where other types take { Name = value }.
var collectionTypes = setOf("List HashSet Collection ArrayList")

// creation reads what follows "new".
func (p *parser) creation(at At) Expr {
	if p.accept("{") {
		return p.object(at)
	}
	if p.accept("[") {
		p.expect("]")
		p.expect("{")
		return &Array{at, p.expressions("}")}
	}
	name, ok := p.typeName()
	if !ok {
		p.expected(`"{", "[]" or a type`)
	}
	if p.accept("[") {
		return p.sizedArray(at, name)
	}
	var args []Expr
	called := p.accept("(")
	if called {
		args = p.expressions(")")
	}
	isList := collectionTypes[name] || name[len(name)-1] == ']'
	switch {
	case len(args) == 0 && p.accept("{"):
		if isList {
			return &Array{at, p.expressions("}")}
		}
		return p.object(at)
	case !called:
		p.expected(`"(" or "{"`)
	case isList && len(args) == 0:
		return &Array{At: at}
	case isList:
		return &Call{At: at, Target: args[0], Name: "ToList"}
	}
	return &New{at, name, args}
}

// sizedArray reads the rest of "new T[n]" and any items.
func (p *parser) sizedArray(at At, element string) Expr {
	length := p.expression()
	p.expect("]")
	if p.accept("{") {
		return &Array{at, p.expressions("}")}
	}
	zero := &Cast{at, element, &Literal{At: at, Kind: Null}}
	return &Call{At: at, Target: &Name{at, "Enumerable"}, Name: "Repeat", Args: []Expr{zero, length}}
}

func (p *parser) object(at At) Expr {
	object := &Object{At: at}
	taken := map[string]bool{}
	p.list("}", func() {
		start := p.peek().pos
		field := p.field()
		if taken[field.Name] {
			fail(start, "the field %q is given twice; name one of them, as in Other = …", field.Name)
		}
		taken[field.Name] = true
		object.Fields = append(object.Fields, field)
	})
	return object
}

func (p *parser) field() Field {
	t := p.peek()
	if (t.isName() || t.kind == stringToken) && p.ahead(1).is("=") {
		p.next += 2
		return Field{t.text, p.expression()}
	}
	switch value := p.expression().(type) {
	case *Name:
		return Field{value.Name, value}
	case *Member:
		return Field{value.Name, value}
	}
	fail(t.pos, "expected a name for this field, as in Total = …")
	return Field{}
}
