package syntax

import "strings"

// synonyms are the methods of List<T> and of RavenDB's client that LINQ has under another name.
var synonyms = map[string]string{
	"Exists": "Any", "TrueForAll": "All", "Find": "FirstOrDefault", "FindLast": "LastOrDefault", "FindAll": "Where", "ConvertAll": "Select",
	"ToListAsync": "ToList", "ToArrayAsync": "ToArray", "CountAsync": "Count", "LongCountAsync": "LongCount", "AnyAsync": "Any",
	"FirstAsync": "First", "FirstOrDefaultAsync": "FirstOrDefault", "SingleAsync": "Single", "SingleOrDefaultAsync": "SingleOrDefault",
}

// clientFunctions are the methods of a session and of RavenQuery that are functions here.
var clientFunctions = map[string]string{"Load": "LoadDocument", "Metadata": "MetadataFor", "Query": "Query"}

// plainCall respells a call as it is written against RavenDB's client, so that later passes know one spelling.
func plainCall(call *Call) Expr {
	at := call.At
	if function := clientFunctions[call.Name]; function != "" && (NameIs(call.Target, "session") || NameIs(call.Target, "RavenQuery")) {
		call.Target, call.Name = nil, function
	}
	if call.Target == nil {
		if call.Name == "Query" && len(call.Types) > 0 {
			return querySource(call)
		}
		return call
	}
	if name := synonyms[call.Name]; name != "" {
		call.Name = name
	}
	switch name := call.Name; {
	case name == "Customize", name == "As" && len(call.Args) == 0:
		return call.Target
	case name == "LastModified" && len(call.Args) == 1 && NameIs(call.Target, "RavenQuery"):
		return &Member{at, &Call{At: at, Name: "MetadataFor", Args: call.Args}, "@last-modified"}
	case name == "Create" && (NameIs(call.Target, "Tuple") || NameIs(call.Target, "ValueTuple")):
		return tuple(at, make([]string, len(call.Args)), call.Args)
	case name == "OrderByScore" && len(call.Args) == 0:
		score := &Lambda{at, []Pattern{{"x"}}, &Call{At: at, Name: "Score", Args: []Expr{&Name{at, "x"}}}}
		return &Call{At: at, Target: call.Target, Name: "OrderByDescending", Args: []Expr{score}}
	case name == "Where" && len(call.Args) == 2:
		return exactWhere(call)
	}
	return call
}

// querySource reads Query<Order>(), Query<Order, Orders_Totals>() and Query<Order>("Orders/Totals").
func querySource(call *Call) Expr {
	switch {
	case len(call.Args) > 0:
		return &Call{At: call.At, Name: "Index", Args: call.Args}
	case len(call.Types) > 1:
		return &Call{At: call.At, Name: "Index", Args: []Expr{&Literal{call.At, String, strings.ReplaceAll(call.Types[1], "_", "/")}}}
	}
	return &Name{call.At, plural(call.Types[0])}
}

func plural(class string) string {
	switch stem, endsInY := strings.CutSuffix(class, "y"); {
	case class == "Person":
		return "People"
	case endsInY && strings.TrimRight(stem, "aeiou") == stem:
		return stem + "ies"
	case strings.HasSuffix(class, "s"), strings.HasSuffix(class, "x"), strings.HasSuffix(class, "ch"), strings.HasSuffix(class, "sh"):
		return class + "es"
	}
	return class + "s"
}

// exactWhere reads Where(x => …, exact: true).
func exactWhere(call *Call) Expr {
	condition, isLambda := call.Args[0].(*Lambda)
	exact, isLiteral := call.Args[1].(*Literal)
	if isLambda && isLiteral && (exact.Kind == True || exact.Kind == False) {
		if call.Args = call.Args[:1]; exact.Kind == True {
			condition.Body = &Call{At: exact.At, Name: "Exact", Args: []Expr{condition.Body}}
		}
	}
	return call
}
