package query_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"corvid/api"
	"corvid/query"
)

// item is a document of the plain model that queries are checked against.
type item struct {
	id    string
	size  int
	color string
	parts []int
}

func randomItems(random *rand.Rand) ([]item, *memory) {
	source := &memory{partSize: 1 + random.IntN(40)}
	items := make([]item, 1+random.IntN(300))
	for i, n := range random.Perm(len(items)) {
		it := item{id: fmt.Sprint("items/", n), size: random.IntN(40) - 5, color: []string{"red", "Red", "blue", "grün"}[random.IntN(4)]}
		for range random.IntN(4) {
			it.parts = append(it.parts, random.IntN(10))
		}
		items[i] = it
		source.put("Items", it.id, fmt.Sprintf(`{Decoy:{Size:99},Size:%d,Color:%q,Parts:%s}`,
			it.size, it.color, strings.ReplaceAll(fmt.Sprint(it.parts), " ", ",")))
	}
	return items, source
}

func keep(items []item, holds func(item) bool) []item {
	return slices.DeleteFunc(slices.Clone(items), func(it item) bool { return !holds(it) })
}

func sorted(items []item, order func(a, b item) int) []item {
	return slices.SortedStableFunc(slices.Values(items), order)
}

func bySize(a, b item) int  { return cmp.Compare(a.size, b.size) }
func byColor(a, b item) int { return cmp.Compare(strings.ToLower(a.color), strings.ToLower(b.color)) }

func each[T any](items []item, get func(item) T) (texts []string) {
	for _, it := range items {
		texts = append(texts, fmt.Sprint(get(it)))
	}
	return texts
}

func idsOf(items []item) []string { return each(items, func(it item) string { return it.id }) }

func total(items []item) (sum int) {
	for _, it := range items {
		sum += it.size
	}
	return sum
}

func firstOfEachColor(items []item) []item {
	seen := map[string]int{}
	return keep(items, func(it item) bool {
		seen[it.color]++
		return seen[it.color] == 1
	})
}

func randomStep(random *rand.Rand, items []item) (string, []item) {
	n := random.IntN(30)
	switch random.IntN(10) {
	case 0:
		return fmt.Sprintf(".Where(x => x.Size >= %d)", n), keep(items, func(it item) bool { return it.size >= n })
	case 1:
		return `.Where(x => x.Color != "RED")`, keep(items, func(it item) bool { return !strings.EqualFold(it.color, "red") })
	case 2:
		return ".Where(x => x.Parts.All(p => p < x.Size))", keep(items, func(it item) bool { return len(it.parts) == 0 || slices.Max(it.parts) < it.size })
	case 3:
		return ".OrderBy(x => x.Size)", sorted(items, bySize)
	case 4:
		return ".OrderByDescending(x => x.Color.ToUpper()).ThenBy(x => x.Size)",
			sorted(items, func(a, b item) int { return cmp.Or(byColor(b, a), bySize(a, b)) })
	case 5:
		return fmt.Sprintf(".Skip(%d)", n), items[min(n, len(items)):]
	case 6:
		return fmt.Sprintf(".Take(%d)", n), items[:min(n, len(items))]
	case 7:
		reversed := slices.Clone(items)
		slices.Reverse(reversed)
		return ".Reverse()", reversed
	case 8:
		return ".Select(x => new { x, Color = x.Color + 1 }).DistinctBy(y => y.Color).Select(y => y.x)", firstOfEachColor(items)
	default:
		var repeated []item
		for _, it := range items {
			repeated = append(repeated, slices.Repeat([]item{it}, len(it.parts))...)
		}
		return ".SelectMany(x => x.Parts, (x, p) => x)", repeated
	}
}

func randomEnding(random *rand.Rand, items []item) (string, []string) {
	sameColor := func(as item) []item { return keep(items, func(it item) bool { return it.color == as.color }) }
	switch choice := random.IntN(8); {
	case choice == 0:
		return ".Count()", []string{fmt.Sprint(len(items))}
	case choice == 1:
		return ".Sum(x => x.Size)", []string{fmt.Sprint(total(items))}
	case choice == 2 && len(items) > 0:
		return ".MaxBy(x => x.Size)", []string{slices.MaxFunc(items, bySize).id}
	case choice == 3 && len(items) > 0:
		return ".Last()", []string{items[len(items)-1].id}
	case choice == 4:
		return `.GroupBy(x => x.Color + "!").Select(g => $"{g.Key} {g.Sum(x => x.Size)} {g.Select(x => x.Id + "").Last()}")`,
			each(firstOfEachColor(items), func(it item) string {
				group := sameColor(it)
				return fmt.Sprintf(`"%s! %d %s"`, it.color, total(group), group[len(group)-1].id)
			})
	case choice == 5:
		return ".GroupBy(x => x.Color).Select(g => g.OrderBy(x => x.Size).First())",
			each(firstOfEachColor(items), func(it item) string { return slices.MinFunc(sameColor(it), bySize).id })
	case choice == 6:
		return ".Select(x => new { Twice = x.Size * 2 })", each(items, func(it item) string { return fmt.Sprintf(`{"Twice":%d}`, it.size*2) })
	}
	return "", idsOf(items)
}

func TestQueriesAgreeWithAPlainModel(t *testing.T) {
	for seed := range uint64(1500) {
		random := rand.New(rand.NewPCG(seed, 1))
		items, source := randomItems(random)
		req := api.QueryRequest{Text: "Items", Limit: random.IntN(2) * random.IntN(20)}
		for range random.IntN(5) {
			var step string
			step, items = randomStep(random, items)
			req.Text += step
		}
		ending, want := randomEnding(random, items)
		req.Text += ending
		rows, result, err := rowsOf(t, source, req)
		delivered := want[:min(len(want), cmp.Or(req.Limit, len(want)))]
		if got := summary(rows); err != nil || got != strings.Join(delivered, " ") || result.Rows != len(want) {
			t.Fatalf("seed %d: %+v\n got %d rows: %s, %v\nwant %d rows: %v", seed, req, result.Rows, got, err, len(want), delivered)
		}
	}
}

func randomListing(random *rand.Rand, items []item) (api.ListRequest, []item) {
	req := api.ListRequest{Collection: "items", Limit: 1 + random.IntN(30)}
	if random.IntN(2) == 0 {
		req.Filter.Where, items = "Size > 3", keep(items, func(it item) bool { return it.size > 3 })
	}
	if random.IntN(2) == 0 {
		req.Filter.Contains, items = "GRÜ", keep(items, func(it item) bool { return it.color == "grün" })
	}
	byID := func(a, b item) int { return cmp.Or(cmp.Compare(len(a.id), len(b.id)), cmp.Compare(a.id, b.id)) }
	field := []string{"", "Size", "Color", api.SortByID}[random.IntN(4)]
	order := map[string]func(a, b item) int{"Size": bySize, "Color": byColor, api.SortByID: byID}[field]
	if order == nil {
		return req, items
	}
	if req.Sort = (api.Sort{Path: []string{field}, Descending: random.IntN(2) == 0}); req.Sort.Descending {
		return req, sorted(items, func(a, b item) int { return order(b, a) })
	}
	return req, sorted(items, order)
}

func TestPagingAgreesWithAPlainModel(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 2))
		items, source := randomItems(random)
		req, items := randomListing(random, items)
		// from is the index of the cursor's document, or -1 for no cursor.
		for from, hop := -1, 0; hop < 8; hop++ {
			req.Backward, req.Inclusive = random.IntN(2) == 0, random.IntN(2) == 0
			edge := from
			switch {
			case from < 0 && req.Backward:
				edge = len(items)
			case from < 0, req.Inclusive == req.Backward:
				edge++
			}
			start, end := edge, min(edge+req.Limit, len(items))
			if req.Backward {
				start, end = max(edge-req.Limit, 0), edge
			}
			page, err := query.List(t.Context(), source, req)
			if got := entryIDs(page); err != nil || page.Total != len(items) || page.Offset != start || !slices.Equal(got, idsOf(items[start:end])) {
				t.Fatalf("seed %d: %+v\n got %v at %d of %d, %v\nwant %v at %d of %d",
					seed, req, got, page.Offset, page.Total, err, idsOf(items[start:end]), start, len(items))
			}
			if end > start {
				from = start + random.IntN(end-start)
				req.From = page.Entries[from-start].Cursor
			}
		}
	}
}
