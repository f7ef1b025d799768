package node_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/node"
)

// item is a document of the model. Wild holds any JSON, which only scans and indexes are compared on.
type item struct {
	id   string
	N    *float64 `json:",omitempty"`
	S    string
	Tags []string
	Rows []struct{ Q int }
	Wild json.RawMessage `json:",omitempty"`
}

var (
	texts     = []string{"", "ab", "AB", "abc", "b", "Bé", "z z"}
	wildLong  = `"` + strings.Repeat("x", 300)
	wildPlain = []string{
		"null", "true", "false", "0", "-0.0", "1", "1.0", "1e0", "-1", "-1.5", "12", "1e-200", "-1e200", "9007199254740993", "9007199254740992",
		`"1"`, `"a"`, `"A"`, `""`, `"2020"`, `"2020-01-02"`, `"2020-01-02T00:00:00Z"`, `"2020-01-02T01:00:00+02:00"`, `"2020-13-45"`,
		wildLong + `a"`, wildLong + `b"`,
	}
	wildValues = append([]string{"", "[]", `[1,"a"]`, `[[12],null]`, `["2020-01-02"]`, `{"a":1}`}, wildPlain...)
)

func pick[T any](random *rand.Rand, choices []T) T { return choices[random.IntN(len(choices))] }

func randomItem(random *rand.Rand) item {
	it := item{id: fmt.Sprint("items/", random.IntN(60)), S: pick(random, texts), Wild: []byte(pick(random, wildValues)), Tags: []string{}}
	if n := float64(random.IntN(13)-4) / 2; random.IntN(6) > 0 {
		it.N = &n
	}
	it.Rows = make([]struct{ Q int }, random.IntN(3))
	for i := range it.Rows {
		it.Rows[i].Q, it.Tags = random.IntN(5), append(it.Tags, pick(random, texts))
	}
	return it
}

// condition is one test in both languages, and in Go unless it is on Wild.
type condition struct {
	linq, rql string
	holds     func(item) bool
}

func randomCondition(random *rand.Rand, depth int) condition {
	operator, n, text := pick(random, []string{"==", "<", "<=", ">", ">="}), float64(random.IntN(9)-2)/2, pick(random, texts)
	fits := func(order int) bool { return strings.Contains(operator, []string{"<", "=", ">"}[order+1]) }
	both := func(field, constant string, holds func(item) bool) condition {
		return condition{"x." + field + " " + operator + " " + constant, field + " " + operator + " " + constant, holds}
	}
	switch choice := random.IntN(6 + 3*depth); choice {
	case 0:
		return both("N", fmt.Sprint(n), func(it item) bool { return it.N != nil && fits(cmp.Compare(*it.N, n)) })
	case 1:
		return both("S", `"`+text+`"`, func(it item) bool { return fits(cmp.Compare(strings.ToLower(it.S), strings.ToLower(text))) })
	case 2:
		return condition{`x.S.StartsWith("` + text + `")`, `startsWith(S, "` + text + `")`,
			func(it item) bool { return strings.HasPrefix(strings.ToLower(it.S), strings.ToLower(text)) }}
	case 3:
		return condition{`x.Tags.Contains("` + text + `")`, `Tags in ("` + text + `")`, func(it item) bool {
			return slices.ContainsFunc(it.Tags, func(tag string) bool { return strings.EqualFold(tag, text) })
		}}
	case 4:
		return condition{fmt.Sprintf("x.Rows.Any(r => r.Q %s %v)", operator, n), fmt.Sprintf("Rows[].Q %s %v", operator, n), func(it item) bool {
			return slices.ContainsFunc(it.Rows, func(r struct{ Q int }) bool { return fits(cmp.Compare(float64(r.Q), n)) })
		}}
	case 5:
		return both("Wild", pick(random, wildPlain), nil)
	default:
		a, b, and := randomCondition(random, depth-1), randomCondition(random, depth-1), choice%3 > 0
		joined := condition{"(" + a.linq + " || " + b.linq + ")", "(" + a.rql + " or " + b.rql + ")", func(it item) bool { return a.holds(it) || b.holds(it) }}
		if and {
			joined = condition{a.linq + " && " + b.linq, a.rql + " and " + b.rql, func(it item) bool { return a.holds(it) && b.holds(it) }}
		}
		if a.holds == nil || b.holds == nil {
			joined.holds = nil
		}
		return joined
	}
}

type ordering struct {
	linq, rql string
	compare   func(a, b item) int
}

func byN(a, b item) int {
	value := func(it item) float64 { return *cmp.Or(it.N, new(-1e9)) }
	return cmp.Compare(value(a), value(b))
}

func byS(a, b item) int { return cmp.Compare(strings.ToLower(a.S), strings.ToLower(b.S)) }

var orderings = []ordering{
	{"", "", func(item, item) int { return 0 }},
	{".OrderBy(x => x.N)", " order by N", byN},
	{".OrderByDescending(x => x.N)", " order by N desc", func(a, b item) int { return byN(b, a) }},
	{".OrderByDescending(x => x.S).ThenBy(x => x.N)", " order by S desc, N", func(a, b item) int { return cmp.Or(byS(b, a), byN(a, b)) }},
	{".OrderBy(x => x.Wild)", " order by Wild", nil},
	{".OrderByDescending(x => x.Wild)", " order by Wild desc", nil},
}

func TestScansIndexesAndAModelAgree(t *testing.T) {
	const mapping = `from i in docs.Items select new { i.N, i.S, i.Tags, i.Wild, Q = Values(i.Rows).Select(r => r.Q) }`
	indexed := 0
	for seed := range uint64(12) {
		backend := must(node.OpenMemory())
		w := &world{T: t, random: rand.New(rand.NewPCG(seed, 1)), db: must(backend.Database(t.Context(), "main"))}
		check(t, w.db.PutIndex(t.Context(), api.IndexDefinition{Name: "All", Maps: []string{mapping}}))
		for round := range 12 {
			// A paused index falls behind, which must not show in a query that does not name it.
			paused := round%3 == 2
			if paused {
				check(t, w.db.ControlIndex(t.Context(), "All", api.PauseIndex))
			}
			w.write()
			for range 12 {
				indexed += w.ask(!paused)
			}
			check(t, w.db.ControlIndex(t.Context(), "All", api.ResumeIndex))
		}
		check(t, backend.Close())
	}
	if indexed < 1500 {
		t.Errorf("only %d queries over a collection used an index", indexed)
	}
}

type world struct {
	*testing.T
	random *rand.Rand
	db     api.Database
	// items are in the order of writing.
	items []item
}

func (w *world) write() {
	var batch api.Batch
	for range 1 + w.random.IntN(25) {
		it := randomItem(w.random)
		w.items = slices.DeleteFunc(w.items, func(old item) bool { return old.id == it.id })
		if w.random.IntN(5) == 0 {
			batch.Commands = append(batch.Commands, api.Delete{ID: it.id})
		} else {
			w.items, batch.Commands = append(w.items, it), append(batch.Commands, api.Put{ID: it.id, JSON: must(json.Marshal(it)), Collection: "Items"})
		}
	}
	must(w.db.Batch(w.Context(), batch))
}

// ask runs one random query in every way, and counts the ways that chose an index by themselves.
func (w *world) ask(named bool) (indexed int) {
	test, order, skip, take := randomCondition(w.random, 2), pick(w.random, orderings), w.random.IntN(3), pick(w.random, []int{1, 3, 8, 100})
	if w.random.IntN(5) == 0 {
		test = condition{"true", "true", func(item) bool { return true }}
	}
	linq, rql := fmt.Sprintf(".Where(x => %s)%s.Skip(%d).Take(%d)", test.linq, order.linq, skip, take), fmt.Sprintf("%s limit %d, %d", order.rql, skip, take)
	// The first of each is a scan.
	for _, ways := range [][]string{
		{"Items.Skip(0)" + linq, "Items" + linq, `Index("All")` + linq},
		{"from Items filter " + test.rql + rql, "from Items where " + test.rql + rql, "from index 'All' where " + test.rql + rql},
	} {
		want, result := w.ids(ways[0])
		if result.Index != "" {
			w.Fatalf("%s used %s", ways[0], result.Index)
		}
		if test.holds != nil && order.compare != nil {
			if modelled := w.model(test, order, skip, take); !slices.Equal(want, modelled) {
				w.Fatalf("%s\n scan %v\nmodel %v", ways[0], want, modelled)
			}
		}
		if !named {
			ways = ways[:2]
		}
		for i, text := range slices.Backward(ways[1:]) {
			got, result := w.ids(text)
			if !slices.Equal(got, want) || result.Stale {
				w.Fatalf("%s\n got %v\nwant %v\n%+v", text, got, want, *result.Plan)
			}
			if i == 0 && result.Index != "" {
				indexed++
			}
		}
	}
	return indexed
}

func (w *world) ids(text string) (ids []string, result api.QueryResult) {
	result, err := w.db.Query(w.Context(), api.QueryRequest{Text: text, Wait: time.Minute, Explain: true}, func(row api.Row) error {
		ids = append(ids, row.ID)
		return nil
	})
	if err != nil {
		w.Fatalf("%s: %v", text, err)
	}
	return ids, result
}

func (w *world) model(test condition, order ordering, skip, take int) (ids []string) {
	matches := slices.DeleteFunc(slices.Clone(w.items), func(it item) bool { return !test.holds(it) })
	slices.SortStableFunc(matches, order.compare)
	for _, it := range matches[min(skip, len(matches)):min(skip+take, len(matches))] {
		ids = append(ids, it.id)
	}
	return ids
}
