package script_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"corvid/api"
	"corvid/internal/script"
)

func indexOf(t *testing.T, reduce string, maps ...string) (*script.Index, *script.IndexRunner) {
	t.Helper()
	index, err := script.CompileIndex(maps, reduce, map[string]string{"lib.js": `function twice(n) { return n * 2 }`})
	if err != nil {
		t.Fatal(err)
	}
	runner, err := index.NewRunner(t.Context(), testHost())
	if err != nil {
		t.Fatal(err)
	}
	return index, runner
}

func TestIsIndex(t *testing.T) {
	for source, want := range map[string]bool{
		`map('Orders', o => o)`: true, "// totals\n /* a */ groupBy (x => x.A)": true, `function f() {} map('A', f)`: true,
		`from o in docs.Orders select new { o.map }`: false, `docs.Orders.Select(o => o)`: false, `results.GroupBy(x => x.A)`: false,
	} {
		if script.IsIndex(source) != want {
			t.Errorf("%s: want %v", source, want)
		}
	}
}

func TestMap(t *testing.T) {
	for _, c := range []struct{ body, entries, fields string }{
		{`o => ({ Price: o.Price, Two: boost(twice(o.z), 5), Gone: o.No })`, `{"Price":1.10,"Two":2}`, "Price Two Gone"},
		{`o => o.Lines.map(l => ({ Qty: l.Qty })).filter(e => e.Qty)`, `{"Qty":2} {"Qty":3}`, "Qty"},
		{`function (o) { var all = []; o.Sizes.forEach(s => { if (s > 2) all.push({ s }) }); return all }`, `{"s":3.0}`, "s"},
		{`o => { if (o.No) return { A: { B: 1 } } }`, ``, "A"},
		{`o => ({ Name: load(o.Company, 'Companies').Name })`, `{"Name":"Acme"}`, "Name"},
		{`o => ({ A: { $value: 1, $options: {} }, _: o.Lines.map(l => createField('Q', l.Qty, {})).concat(createField('N', o.No)) })`,
			`{"A":1,"Q":[2,3]}`, "A"},
	} {
		t.Run(c.body, func(t *testing.T) {
			index, runner := indexOf(t, "", `map('Orders', `+c.body+`)`, `map('Users', u => u)`, `map('ORDERS', o => null)`)
			var entries []string
			err := runner.Map("orders", orderArgs()[0], func(entry []byte) { entries = append(entries, string(entry)) })
			if got := strings.Join(entries, " "); err != nil || got != c.entries {
				t.Errorf("got %s, %v", got, err)
			}
			if got := strings.Join(index.Fields(), " "); got != c.fields {
				t.Errorf("fields: %s", got)
			}
			if !slices.Equal(index.Collections(), []string{"Orders", "Users"}) || index.Loads() != strings.Contains(c.body, "load") {
				t.Errorf("collections %v, loads %v", index.Collections(), index.Loads())
			}
		})
	}
}

func TestFailedMapEmitsNothing(t *testing.T) {
	for body, want := range map[string]string{
		"o =>\n  nope": "map 2, line 2, column 3: ReferenceError: nope is not defined",
		"o => [{}, 1]": "an index entry must be an object, not a number",
	} {
		_, runner := indexOf(t, "", `map('Orders', o => o)`, `map('Orders', `+body+`)`)
		err := runner.Map("Orders", orderArgs()[0], func(entry []byte) { t.Errorf("emitted %s", entry) })
		if err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestReduceGroupsEqualKeys(t *testing.T) {
	_, runner := indexOf(t, `groupBy(x => x.K).aggregate(g => ({ K: g.key, N: g.values.reduce((n, x) => n + x.N, 0) }))`, `map('A', a => a)`)
	var entries [][]byte
	for _, key := range []string{`1.0`, `9007199254740993`, `1`, `9007199254740992`, `{"a":["\u0062"]}`, `{"a":["b"]}`, `null`} {
		entries = append(entries, []byte(`{"K":`+key+`,"N":1}`))
	}
	var got string
	if err := runner.Reduce(append(entries, []byte(`{"N":1}`)), func(result []byte) { got += string(result) }); err != nil {
		t.Fatal(err)
	}
	if want := `{"K":1.0,"N":2}{"K":9007199254740993,"N":1}{"K":9007199254740992,"N":1}{"K":{"a":["\u0062"]},"N":2}{"K":null,"N":2}`; got != want {
		t.Errorf("got %s", got)
	}
}

func TestDefinitionErrors(t *testing.T) {
	const good = `map('A', a => a)`
	for _, c := range []struct{ second, reduce, source, want string }{
		{second: "map('B',\n b => b b)", want: "map 2: line 2, column 9: "},
		{second: `map(b => b)`, want: "expected the name of a collection"},
		{second: `var x = 1`, want: "map 2: line 1, column 1: a map must call map("},
		{second: good, reduce: `groupBy(x => x.A)`, want: "reduce: line 1, column 1: a reduce must call"},
		{second: good, source: `let 1`, want: "source lib.js: line 1, column 5"},
	} {
		_, err := script.CompileIndex([]string{good, c.second}, c.reduce, map[string]string{"lib.js": c.source})
		_, inDefinition := errors.AsType[*api.DefinitionError](err)
		if _, placed := errors.AsType[*api.SyntaxError](err); !inDefinition || !placed || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
