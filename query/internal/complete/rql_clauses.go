package complete

import (
	"slices"

	"corvid/api"
)

const conditionFunctions = "search startsWith endsWith exists exact regex boost lucene intersect fuzzy proximity id"

var clauseFunctions = map[string]string{
	"where": conditionFunctions, "filter": conditionFunctions, "order": "score random id", "select": "id getMetadata", "group": "array",
}

// clauseOffers serves the clauses after "from", away from a dot.
func (p place) clauseOffers() []api.Completion {
	last, opening := p.before.last(), p.start == len(p.before)-1
	switch {
	case opening && last.is("group", "order"):
		return p.unlessInString(keywords("by"))
	case last.is("as") && p.clause == "order":
		return p.unlessInString(keywords("long", "double", "string", "alphanumeric"))
	case last.is("as"), (opening || last.is(",")) && slices.Contains([]string{"limit", "offset", "filter_limit"}, p.clause):
		return nil
	case p.wantsValue(len(p.before)):
		return p.unlessInString(keywords("true", "false", "null"))
	case opening, last.is(beforeOperand...):
		return p.operandOffers()
	}
	return p.unlessInString(p.continuations())
}

func (p place) unlessInString(items []api.Completion) []api.Completion {
	if p.inString {
		return nil
	}
	return items
}

// wantsValue reports whether the token at an index is compared with a field.
func (p place) wantsValue(i int) bool {
	switch previous := p.before.at(i - 1); {
	case previous.is(comparisons...), previous.is("and") && p.before.at(i-3).is("between"):
		return true
	case !previous.is("(", ","):
		return false
	}
	for depth, j := 0, i-1; j > p.start; j-- {
		if p.before[j].is(")") {
			depth++
		} else if p.before[j].is("(") {
			if depth--; depth < 0 {
				return p.before[j-1].is("in") || j < i-1 && !p.before[j-1].is("intersect")
			}
		}
	}
	return false
}

func (p place) operandOffers() []api.Completion {
	if p.inString {
		return p.row.fieldOffers(verbatim)
	}
	items := append(paths("", p.row), p.aliases.fieldOffers(identifier)...)
	if p.has("group") && p.clause != "group" {
		items = append(items, methods("of a group", "count sum key")...)
	}
	items = append(items, methods("function", clauseFunctions[p.clause])...)
	switch last := p.before.last(); {
	case last.is("select"):
		return append(items, keywords("distinct")...)
	case last.is("where", "filter", "and", "or"):
		return append(items, keywords("not")...)
	}
	return items
}

// continuations are what may follow a finished operand.
func (p place) continuations() []api.Completion {
	var words []string
	switch last := p.before.last(); p.clause {
	case "where", "filter":
		if p.before.at(len(p.before) - 2).is("between") {
			return keywords("and")
		}
		if (last.kind == wordToken || last.is("]")) && !p.wantsValue(len(p.before)-1) {
			return keywords("in", "between", "all in")
		}
		words = []string{"and", "or"}
	case "order":
		if !last.is("asc", "desc") {
			words = []string{"desc", "asc", "as"}
		}
	case "select", "load", "group":
		if !p.before.at(len(p.before) - 2).is("as") {
			words = []string{"as"}
		}
	}
	return append(keywords(words...), p.nextClauses()...)
}
