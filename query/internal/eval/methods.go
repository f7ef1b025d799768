package eval

import "corvid/query/internal/syntax"

// sequenceMethod is a method of Enumerable.
type sequenceMethod struct {
	min, max int
	// terminal says that it gives one value rather than a sequence.
	terminal bool
	build    func(*chain, *syntax.Call)
}

var sequenceMethods map[string]sequenceMethod

// The table is filled here because it refers, through the compiler, to itself.
func init() {
	step := func(least, most int, build func(*chain, *syntax.Call)) sequenceMethod {
		return sequenceMethod{least, most, false, build}
	}
	answer := func(least, most int, build func(*chain, *syntax.Call)) sequenceMethod {
		return sequenceMethod{least, most, true, build}
	}
	// Sequences have no types, so converting one to another changes nothing.
	conversion := step(0, 0, func(*chain, *syntax.Call) {})

	sequenceMethods = map[string]sequenceMethod{
		"Where":       step(1, 1, (*chain).where),
		"Filter":      step(1, 1, (*chain).where),
		"Search":      step(2, 3, (*chain).search),
		"Include":     step(1, 1, (*chain).misplacedInclude),
		ResolveMethod: step(0, 0, (*chain).resolve),
		"OfType":      step(0, 0, (*chain).ofType),
		"Select":      step(1, 1, (*chain).project),
		"Cast":        step(0, 0, (*chain).castEach),
		"SelectMany":  step(1, 2, (*chain).selectMany),

		"Skip":      step(1, 1, (*chain).skip),
		"Take":      step(1, 1, (*chain).take),
		"SkipLast":  step(1, 1, fromTheEnd((*chain).skip)),
		"TakeLast":  step(1, 1, fromTheEnd((*chain).take)),
		"SkipWhile": step(1, 1, (*chain).skipWhile),
		"TakeWhile": step(1, 1, (*chain).takeWhile),

		"OrderBy":           step(1, 2, orderBy(ascending)),
		"OrderByDescending": step(1, 2, orderBy(descending)),
		"Order":             step(0, 0, orderBy(ascending)),
		"OrderDescending":   step(0, 0, orderBy(descending)),
		"ThenBy":            step(1, 2, thenBy(ascending)),
		"ThenByDescending":  step(1, 2, thenBy(descending)),
		"Reverse":           step(0, 0, (*chain).reverse),

		"GroupBy":   step(1, 3, (*chain).groupBy),
		"Join":      step(4, 4, join(false)),
		"GroupJoin": step(4, 4, join(true)),

		"Distinct":       step(0, 1, (*chain).distinct),
		"DistinctBy":     step(1, 2, (*chain).distinctBy),
		"Concat":         step(1, 1, (*chain).concat),
		"Append":         step(1, 1, (*chain).appendOne),
		"Prepend":        step(1, 1, fromTheEnd((*chain).appendOne)),
		"Zip":            step(1, 2, (*chain).zip),
		"Union":          step(1, 1, (*chain).union),
		"Intersect":      step(1, 1, membership(true)),
		"Except":         step(1, 1, membership(false)),
		"DefaultIfEmpty": step(0, 1, (*chain).defaultIfEmpty),

		"ToList": conversion, "ToArray": conversion, "AsEnumerable": conversion, "AsQueryable": conversion,
		"ToHashSet": step(0, 1, (*chain).distinct),

		"Count":              answer(0, 1, filtered(counting)),
		"LongCount":          answer(0, 1, filtered(counting)),
		"Any":                answer(0, 1, filtered(existence(true))),
		"All":                answer(1, 1, (*chain).all),
		"Contains":           answer(1, 2, (*chain).contains),
		"First":              answer(0, 1, filtered(required(first))),
		"FirstOrDefault":     answer(0, 1, filtered(first)),
		"Last":               answer(0, 1, filtered(required(last))),
		"LastOrDefault":      answer(0, 1, filtered(last)),
		"Single":             answer(0, 1, filtered(required(single))),
		"SingleOrDefault":    answer(0, 1, filtered(single)),
		"ElementAt":          answer(1, 1, elementAt(required(first))),
		"ElementAtOrDefault": answer(1, 1, elementAt(first)),
		"Sum":                answer(0, 1, selected(sum)),
		"Average":            answer(0, 1, selected(average)),
		"Min":                answer(0, 1, selected(extreme(descending))),
		"Max":                answer(0, 1, selected(extreme(ascending))),
		"MinBy":              answer(1, 1, keyed(extreme(descending))),
		"MaxBy":              answer(1, 1, keyed(extreme(ascending))),
		"Aggregate":          answer(1, 2, (*chain).aggregate),
		"ToDictionary":       answer(1, 2, (*chain).toDictionary),
	}
}
