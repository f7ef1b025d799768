package complete

import (
	"maps"
	"slices"
	"strings"

	"corvid/api"
	"corvid/query/internal/builtin"
	"corvid/query/internal/syntax"
)

// The members of each type, the commonest first, and grouped by what they give.
const (
	onEntries = "Where OrderBy OrderByDescending ThenBy ThenByDescending Search"
	keeping   = "Take Skip Distinct DistinctBy Include Filter Reverse SkipWhile TakeWhile Concat Union Intersect Except " +
		"DefaultIfEmpty ToList ToArray"
	reshaping = "Select SelectMany GroupBy Join GroupJoin ToDictionary Aggregate"
	choosing  = "First FirstOrDefault Last LastOrDefault Single SingleOrDefault ElementAt ElementAtOrDefault MinBy MaxBy"
	counting  = "Count Sum Average Min Max"
	asking    = "Any All Contains"

	textToText  = "ToLower ToUpper Trim TrimStart TrimEnd Substring Replace PadLeft PadRight ToString"
	textToOther = "StartsWith EndsWith Contains Length IndexOf LastIndexOf Split"
	dateParts   = "Year Month Day Hour Minute Second Date DayOfWeek DayOfYear TimeOfDay Ticks"
	dateToDate  = "AddDays AddMonths AddYears AddHours AddMinutes AddSeconds"
	ofAnyValue  = "In Equals CompareTo ToString"

	functions = "Index Collection Id MetadataFor LoadDocument Search Exact Exists Values Boost Score Parameter ParameterOrDefault"
	classes   = "Math DateTime TimeSpan string Regex Convert Enumerable StringComparison StringComparer"
)

func among(names, name string) bool { return slices.Contains(strings.Fields(names), name) }

// passed gives the arguments of the lambda that starts now.
func (f *frame) passed(count int) []*shape {
	element := f.receiver.each()
	var first *shape
	if len(f.args) > 0 {
		first = f.args[0]
	}
	switch joins := strings.HasSuffix(f.method, "Join"); {
	case among(onEntries, f.method):
		return []*shape{f.receiver.searched()}
	case joins && len(f.args) == 2:
		return []*shape{first.each()}
	case f.method == "GroupJoin":
		return []*shape{element, first}
	case f.method == "GroupBy" && count == 2:
		return []*shape{first, groupOf(first, element)}
	case f.method == "Aggregate":
		return []*shape{first, element}
	case f.method == "Recurse":
		return []*shape{first}
	}
	return []*shape{element, first.each()}
}

// result is what a finished call gives.
func (t *tracker) result(f *frame) *shape {
	first, last := f.args[0], f.args[len(f.args)-1]
	switch name := f.method; {
	case among(onEntries, name):
		return f.receiver
	case among(keeping, name):
		return sequenceOf(f.receiver.each())
	case among(choosing, name):
		return f.receiver.each()
	case among(counting, name):
		return typed(numberType)
	case among(textToText, name), name == "Id":
		return typed(stringType)
	case among(dateToDate, name), name == "DateTime":
		return typed(dateType)
	case name == "Split":
		return sequenceOf(typed(stringType))
	case name == "SelectMany" && len(f.args) == 1, name == "Values" && first.has(arrayType):
		return sequenceOf(last.each())
	case name == "GroupBy" && len(f.args) == 1:
		return sequenceOf(groupOf(first, f.receiver.each()))
	case name == "GroupBy" && len(f.variables.names) < 3 && len(f.args) == 2:
		return sequenceOf(groupOf(first, last))
	case among("Select SelectMany GroupBy Join GroupJoin Values", name):
		return sequenceOf(last)
	case name == "Index":
		return t.index(first.text())
	case name == "Collection":
		return t.collection(first.text())
	case name == "LoadDocument" && len(f.args) == 2 && !first.has(arrayType):
		return t.collection(last.text()).each()
	case name == "LoadDocument":
		return t.referenced(first)
	}
	return nil
}

func identifier(name string) string {
	if syntax.IsIdentifier(name) {
		return name
	}
	return ""
}

func offerLINQ(data *learner, c *cursor) []api.Completion {
	t := track(data, c.before)
	f, last := t.top(), c.before.last()
	switch {
	case c.inString:
		return t.stringOffers(last)
	case last.is("."):
		return t.memberOffers(f.current)
	case last.is("from", "let", "join", "into", "new") && last.kind == wordToken:
		return nil
	case last.is("ascending", "descending"), last.is(")", "]", "}"),
		last.kind != noToken && last.kind != symbolToken && !t.isKeyword(len(c.before)-1):
		return f.clauseOffers()
	}
	var items []api.Completion
	for _, outer := range slices.Backward(t.frames) {
		items = append(items, outer.variables.fieldOffers(identifier)...)
	}
	return slices.Concat(items, t.collectionOffers(identifier), keywords("from", allDocuments, "new", "true", "false", "null"),
		methods("function", functions), offers(keywordKind, "class", strings.Fields(classes)...))
}

func (f *frame) clauseOffers() []api.Completion {
	next, ok := map[string]string{"from": "in", "join": "in", "on": "equals", "group": "by", "by": "into", "select": "into"}[f.clause]
	switch clauses := keywords("where", "select", "orderby", "group", "let", "join", "from"); {
	case f.clause == "":
		return nil
	case ok:
		return keywords(next)
	case f.clause == "orderby":
		return append(keywords("descending", "ascending"), clauses...)
	case f.clause == "in":
		return append(clauses, keywords("on")...)
	default:
		return clauses
	}
}

func (t *tracker) stringOffers(before token) []api.Completion {
	switch f := t.top(); {
	case before.is("(") && f.method == "Index":
		return t.indexOffers(verbatim)
	case before.is("(") && f.method == "Collection", before.is(",") && f.method == "LoadDocument",
		before.is("[") && f.receiver != nil && f.receiver.static == allDocuments:
		return t.collectionOffers(verbatim)
	case before.is("["):
		return f.receiver.fieldOffers(verbatim)
	}
	return nil
}

func (t *tracker) memberOffers(of *shape) []api.Completion {
	ofSequence := methods("sequence", strings.Join([]string{onEntries, reshaping, counting, asking, choosing, keeping}, " "))
	if of != nil && of.static == allDocuments {
		return append(t.collectionOffers(identifier), ofSequence...)
	}
	if of != nil && of.static != "" {
		class := builtin.Classes[of.static]
		names := slices.AppendSeq(slices.Collect(maps.Keys(class.Constants)), maps.Keys(class.Methods))
		slices.Sort(names)
		return offers(methodKind, of.static, names...)
	}
	items := of.fieldOffers(identifier)
	if of.has(arrayType) {
		items = append(items, ofSequence...)
	}
	if of.has(dateType) {
		items = append(items, methods(dateType, dateParts+" "+dateToDate)...)
	}
	if of.has(stringType) {
		items = append(items, methods(stringType, textToOther+" "+textToText)...)
	}
	switch {
	case of.has(objectType):
		return append(items, methods(objectType, "ContainsKey")...)
	case of.has(arrayType):
		return items
	}
	return append(items, methods("any value", ofAnyValue)...)
}
