package syntax

import (
	"slices"
	"strconv"
	"strings"
)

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
		return p.parenthesized(at)
	case p.accept("["):
		return &Array{at, p.expressions("]")}
	case t.is("default") && p.ahead(1).is("("):
		p.next += 2
		zero := zeroOf(at, p.requiredType())
		p.expect(")")
		return zero
	case t.is("global") && p.ahead(1).is(":") && p.ahead(2).is(":"):
		p.next += 3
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

// parenthesized reads the rest of (x) or of a tuple.
func (p *parser) parenthesized(at At) Expr {
	if p.peek().is(")") {
		p.expected("an expression")
	}
	names, items := p.arguments()
	if len(items) == 1 {
		return items[0]
	}
	for i, item := range items {
		if member, ok := item.(*Member); ok && names[i] == "" {
			names[i] = member.Name
		}
	}
	return tuple(at, names, items)
}

// tuple makes an object, whose fields are Item1, Item2… where they have no name of their own.
func tuple(at At, names []string, items []Expr) Expr {
	const most = 64
	if len(items) > most {
		fail(at.Pos(), "the tuple has more than the limit of %d items", most)
	}
	object := &Object{At: at}
	for i, name := range names {
		if name == "" || slices.Index(names, name) < i {
			name = "Item" + strconv.Itoa(i+1)
		}
		object.Fields = append(object.Fields, Field{name, items[i]})
	}
	return object
}

var zeroConstants = map[string]string{"DateTime": "MinValue", "DateTimeOffset": "MinValue", "TimeSpan": "Zero", "Guid": "Empty"}

// zeroOf is default(T).
func zeroOf(at At, typeName string) Expr {
	if constant := zeroConstants[typeName]; constant != "" {
		return &Member{at, &Name{at, typeName}, constant}
	}
	if slices.Contains([]string{"double", "float", "single"}, strings.ToLower(typeName)) {
		return &Literal{at, Real, "0"}
	}
	return &Cast{at, typeName, &Literal{at, Null, "null"}}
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
		_, args = p.arguments()
	}
	isList := collectionTypes[name] || name[len(name)-1] == ']'
	switch {
	case len(args) == 0 && p.accept("{"):
		if isList {
			return &Array{at, p.expressions("}")}
		}
		return p.object(at)
	case len(args) == 0 && called && name == "Dictionary":
		return &Object{At: at}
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
	return &Call{At: at, Target: &Name{at, "Enumerable"}, Name: "Repeat", Args: []Expr{zeroOf(at, element), length}}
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
	// A dictionary has { "key", value } and ["key"] = value.
	if key := p.ahead(1); key.kind == stringToken && t.is("{") && p.ahead(2).is(",") {
		p.next += 3
		field := Field{key.text, p.expression()}
		p.expect("}")
		return field
	} else if key.kind == stringToken && t.is("[") && p.ahead(2).is("]") && p.ahead(3).is("=") {
		p.next += 4
		return Field{key.text, p.expression()}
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
