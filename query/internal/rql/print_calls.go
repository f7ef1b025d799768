package rql

import (
	"slices"
	"strings"

	"corvid/query/internal/syntax"
)

// function writes a condition that is a call without a receiver.
func (t tester) function(call *syntax.Call) phrase {
	switch args := call.Args; {
	case call.Name == "Exact" && len(args) == 1:
		defer func(outside bool) { t.exact = outside }(t.exact)
		t.exact = true
		return called("exact", t.test(args[0]).opening())
	case call.Name == "Boost" && len(args) == 2:
		return called("boost", t.test(args[0]).opening(), t.values(args[1]))
	case t.each != nil:
	case call.Name == "Exists" && len(args) == 1:
		return called("exists", t.spell(t.symbol(args[0], t.variables)))
	case call.Name == "Fuzzy" && len(args) == 3:
		return called("fuzzy", t.spell(t.symbol(args[0], t.variables))+" = "+t.values(args[1]), t.values(args[2]))
	case call.Name == "Near" && len(args) == 3:
		return called("proximity", called("search", t.spell(t.symbol(args[0], t.variables)), t.values(args[1])).text, t.values(args[2]))
	case call.Name == "Search" && len(args) > 1:
		texts := []string{t.spell(t.symbol(args[0], t.variables)), t.values(args[1])}
		if len(args) > 2 && strings.EqualFold(t.knownText(args[2]), "and") {
			texts = append(texts, "and")
		}
		return called("search", texts...)
	}
	cannot("express this use of %s", call.Name)
	return phrase{}
}

func (t tester) values(nodes ...syntax.Expr) string {
	return t.constants(t.symbols(nodes, t.variables))
}

func (t tester) subjectOf(node syntax.Expr) string {
	return t.subject(t.symbol(t.uncased(node), t.variables))
}

// method writes a condition that is a call with a receiver.
func (t tester) method(call *syntax.Call) phrase {
	switch args, one := call.Args, len(call.Args) == 1; {
	case call.Name == "StartsWith" && one:
		return called("startsWith", t.subjectOf(call.Target), t.values(args[0]))
	case call.Name == "EndsWith" && one:
		return called("endsWith", t.subjectOf(call.Target), t.values(args[0]))
	case call.Name == "Equals" && one:
		return t.test(call.Infix(call.Target, "==", args[0]))
	case call.Name == "IsNullOrEmpty" && one:
		equals := func(kind syntax.LiteralKind, text string) phrase {
			return t.test(call.Infix(args[0], "==", &syntax.Literal{Kind: kind, Text: text}))
		}
		return either(equals(syntax.String, ""), equals(syntax.Null, "null"))
	case call.Name == "IsMatch" && len(args) > 1:
		return t.regex(args)
	case call.Name == "Like" && len(args) == 2:
		pattern := t.knownText(args[1])
		if strings.IndexAny(pattern, "+-![{/@&|") == 0 {
			pattern = `\` + pattern
		}
		return called("lucene", t.subjectOf(args[0]), t.boundText(pattern))
	case call.Name == "In":
		return t.among(call.Target, t.symbols(args, t.variables))
	case call.Name == "Contains" && one:
		return t.contains(call)
	case call.Name == "Any" && one:
		return t.some(call)
	case call.Name == "Any" && len(args) == 0:
		return simple(t.subject(member(t.symbol(call.Target, t.variables), "Count")), "> 0")
	case call.Name == "All" && one && t.each == nil:
		return t.all(call)
	}
	cannot("express this use of %s", call.Name)
	return phrase{}
}

func (t tester) regex(args []syntax.Expr) phrase {
	match, option := called("regex", t.subjectOf(args[0]), t.values(args[1])), ""
	if len(args) > 2 {
		if _, option, _ = syntax.FieldAccess(args[2]); option != "IgnoreCase" && option != "None" {
			cannot("match with any option but RegexOptions.IgnoreCase or RegexOptions.None")
		}
	}
	switch ignoresCase := option == "IgnoreCase"; {
	case ignoresCase && t.exact:
		cannot("ignore case inside exact()")
	case !ignoresCase && !t.exact:
		return called("exact", match.text)
	}
	return match
}

func (t tester) among(node syntax.Expr, candidates []symbol) phrase {
	s := t.symbol(node, t.variables)
	if !s.present && s.kind == fieldSymbol && slices.ContainsFunc(candidates, symbol.isNull) {
		cannot(`find a missing field with "in"`)
	}
	return simple(t.subject(s), "in", "("+t.constants(candidates)+")")
}

func (t tester) contains(call *syntax.Call) phrase {
	target := t.symbol(call.Target, t.variables)
	switch {
	case target.kind == listSymbol:
		return t.among(call.Args[0], target.items)
	case target.kind == constantSymbol && target.literal == nil:
		return t.among(call.Args[0], []symbol{target})
	}
	wanted := t.symbol(call.Args[0], t.variables)
	if !target.many && (wanted.literal == nil || wanted.isText()) {
		cannot("tell whether Contains looks for text or for an element; write Any(e => e == …) or Regex.IsMatch")
	}
	return simple(t.subject(t.field(target).elements()), "=", t.constants([]symbol{wanted}))
}

func (t tester) some(call *syntax.Call) phrase {
	var each symbol
	if values, ok := syntax.FreeCall(call.Target, "Values"); ok && len(values.Args) == 1 {
		each = t.symbol(values.Args[0], t.variables)
		each.many, each.present = false, true
	} else {
		each = t.field(t.symbol(call.Target, t.variables)).elements()
	}
	t.subject(each)
	body, variables := bind(call.Args[0], t.variables, each)
	return tester{t.printer, variables, &each}.test(body)
}

// all writes list.All(w => field == w) as "all in".
func (t tester) all(call *syntax.Call) phrase {
	const placeholder = "\x00"
	if list := t.symbol(call.Target, t.variables); list.kind == listSymbol {
		test := t.condition(bind(call.Args[0], t.variables, symbol{kind: constantSymbol, text: placeholder}))
		subject, ok := strings.CutSuffix(test.text, " = "+placeholder)
		if ok && test.op == "" && !strings.HasPrefix(subject, "not ") {
			return simple(subject, "all in", "("+t.constants(list.items)+")")
		}
	}
	cannot("hold a condition for all elements of an array")
	return phrase{}
}
