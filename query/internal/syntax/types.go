package syntax

import "strings"

var builtinTypes = setOf("bool byte sbyte char short ushort int uint long ulong float double decimal string object dynamic")

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// typeName takes a type such as System.Int32? or List<string>[], or nothing at all.
func (p *parser) typeName() (name string, ok bool) {
	if !p.peek().isName() {
		return "", false
	}
	name = p.take().text
	for p.peek().is(".") && p.ahead(1).isName() {
		p.next++
		name = p.take().text
	}
	p.typeArguments()
	// Anywhere else the question mark starts a conditional.
	if after := p.ahead(1); p.peek().is("?") && (after.is(")") || after.is(">") || after.is(",") || after.is("[") || after.is("??")) {
		p.next++
		name += "?"
	}
	if p.peek().is("[") && p.ahead(1).is("]") {
		name += "[]"
	}
	for p.peek().is("[") && p.ahead(1).is("]") {
		p.next += 2
	}
	return name, true
}

func (p *parser) requiredType() string {
	name, ok := p.typeName()
	if !ok {
		p.expected("a type")
	}
	return name
}

// testedType reads what follows "is": a type or null.
func (p *parser) testedType() string {
	if p.accept("null") {
		return "null"
	}
	return p.requiredType()
}

// typeArguments takes <A, B>, or nothing at all.
func (p *parser) typeArguments() []string {
	const most = 16 // keeps the look-ahead in a < b, c < d, … short
	start := p.next
	if !p.accept("<") {
		return nil
	}
	defer p.restoreDepth(p.depth)
	p.deepen()
	var names []string
	for len(names) < most {
		name, ok := p.typeName()
		names = append(names, name)
		if ok && p.accept(">") {
			return names
		}
		if !ok || !p.accept(",") {
			break
		}
	}
	p.next = start
	return nil
}

// callTypes takes type arguments only where a call follows, as C# does.
func (p *parser) callTypes() []string {
	start := p.next
	if names := p.typeArguments(); p.peek().is("(") {
		return names
	}
	p.next = start
	return nil
}

// skipDeclaredType passes over the type in "Order o".
func (p *parser) skipDeclaredType() {
	start := p.next
	if _, ok := p.typeName(); !ok || !p.peek().isName() || p.peek().is("in") {
		p.next = start
	}
}

// castHead takes "(Type)" where an operand follows, or nothing at all.
func (p *parser) castHead() (name string, ok bool) {
	start := p.next
	if p.accept("(") {
		if name, ok = p.typeName(); ok && p.accept(")") && p.startsCastOperand(name) {
			return name, true
		}
	}
	p.next = start
	return "", false
}

func (p *parser) startsCastOperand(typeName string) bool {
	switch t := p.peek(); t.kind {
	case endToken:
		return false
	case wordToken:
		if t.is("is") || t.is("as") {
			return false
		}
		return !queryKeywords[t.text] || builtinTypes[typeName] || p.ahead(1).is(".")
	case symbolToken:
		// (a)-b subtracts, while (int)-b casts.
		signed := (t.is("-") || t.is("+")) && builtinTypes[strings.TrimSuffix(typeName, "?")]
		return signed || t.is("(") || t.is("!") || t.is("~")
	default:
		return true
	}
}
