package script_test

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/internal/script"
)

const order = `{"z":1,"Big":9007199254740993,"Near":9007199254740992,"Price":1.10,"Kilo":1e3,"One":1.0,"2":"caf\u00e9",` +
	`"None":null,"Company":"companies/1","Lines":[{"Id":9007199254740993,"Qty":2},{"Id":9007199254740992,"Qty":3}],"Sizes":[3.0,1.50,2]}`

var errDisk = errors.New("disk on fire")

func testHost() script.Host {
	return script.Host{
		Parameters: map[string]json.RawMessage{"rate": []byte(`0.50`), "tags": []byte(`["a"]`)},
		Load: func(id string) (script.Value, bool, error) {
			if id == "broken/1" {
				return script.Value{}, false, errDisk
			}
			return script.Value{JSON: []byte(`{"Name":"Acme"}`), ID: id}, id == "companies/1", nil
		},
	}
}

func orderArgs() []script.Value {
	return []script.Value{{JSON: []byte(order), ID: "orders/1", Describe: func() (api.Document, error) {
		return api.Document{ID: "orders/1", Collection: "Orders", Body: []byte(order), LastModified: time.UnixMilli(1500)}, nil
	}}}
}

func runnerOf(ctx context.Context, t testing.TB, source string, host script.Host) *script.ExpressionRunner {
	t.Helper()
	expression, err := script.CompileExpression(script.Snippet{Source: source}, nil, []string{"o"})
	if err != nil {
		t.Fatal(err)
	}
	runner, err := expression.NewRunner(ctx, host)
	if err != nil {
		t.Fatal(err)
	}
	return runner
}

func block(statements string) string { return "(() => {" + statements + "})()" }

func TestEval(t *testing.T) {
	for _, c := range []struct{ source, want string }{
		{`o`, order},
		{`(o.Lines[0].Id, o.Sizes[1], o.Price, o)`, order},
		{`{ A: o.Big, B: o.Near, C: o.Price, D: o.Kilo, E: o.One, F: o[2] }`,
			`{"A":9007199254740993,"B":9007199254740992,"C":1.10,"D":1e3,"E":1.0,"F":"caf\u00e9"}`},
		{`[o.One, 1, o.z, o.One * 1, o.Price + 0, o.Kilo - 0]`, `[1.0,1,1,1,1.1,1000]`},
		{`o.Lines.map(l => l.Id)`, `[9007199254740993,9007199254740992]`},
		{block(`const { Price } = o, r = {}; r.P = Price; return { ...r, ...o.Lines[0] }`), `{"P":1.10,"Id":9007199254740993,"Qty":2}`},
		{`o.Sizes.sort((a, b) => a - b)`, `[1.50,2,3.0]`},
		{`(o.Sizes.splice(0, 1), o.Sizes.push(4), o.Sizes.concat(o.Sizes))`, `[1.50,2,4,1.50,2,4]`},
		{`(o.Lines[1].Qty++, delete o.z, o.New = [o.Kilo], o)`,
			strings.NewReplacer(`"z":1,`, ``, `"Qty":3`, `"Qty":4`, `,2]}`, `,2],"New":[1e3]}`).Replace(order)},
		{block(`const r = {}; [r.a, r.b = 2] = o.Sizes; ({ z: r.c } = o); for (r.d of [7]); r.d += 1; return r`), `{"a":3.0,"b":1.50,"c":1,"d":8}`},
		{`[Array.isArray(o.Lines), o.Lines === o.Lines, 'z' in o, Object.keys(o.Lines[0]), o.Lines[9], o.One === 1]`, `[true,true,true,["Id","Qty"],null,true]`},
		{`{ A: o.None.X.Y, B: o.No[0].trim(), C: o?.No.X, D: o.No.f?.(), E: () => 1, F: 1 }`, `{"F":1}`},
		{`[o.No.map(x => x), o.None.filter(x => x), o.No.some(x => x), o.No.every(x => x), o.No.reduce((a, b) => a + b, 0)]`, `[[],[],false,true,0]`},
		{`[Math.max(...o.Sizes), o.Company.toUpperCase?.(), this.z, new Number(2), 1e21]`, `[3,"COMPANIES/1",1,2,1e+21]`},
		{"`${o.z} of ${o.Sizes}\\n` + 'é'", `"1 of 3,1.5,2\né"`},
		{`new Date(Date.UTC(2020, 1, 3, 4, 5, 6, 7))`, `"2020-02-03T04:05:06.0070000Z"`},
		{`[id(o), id(o.Lines[0]), getMetadata(o)['@collection'], o['@metadata']['@id'], lastModified(o)]`, `["orders/1",null,"Orders","orders/1",1500]`},
		{`[load(o.Company).Name, id(load(o.Company)), load(['x', o.Company]), load(o.No)]`, `["Acme","companies/1",[null,{"Name":"Acme"}],null]`},
		{`[$rate, $tags.push('b'), args]`, `[0.50,2,{"rate":0.50,"tags":["a","b"]}]`},
		{`[Raven_Max(null, 'a', 'b'), Raven_Min(o.Price, 2)]`, `["b",1.10]`},
		{`JSON.parse(JSON.stringify(o.Sizes))`, `[3,1.5,2]`},
		{`[typeof require, typeof eval, typeof fetch] // comment`, `["undefined","undefined","undefined"]`},
		{`[o.No.f()?.(), o.No?.a.b(), o?.None.a?.b.c(1), ({ f: () => () => 1 }).f()(), 2]`, `[null,null,null,1,2]`},
		{`[Function('a', 'b', 'return a.x.y ?? b')(0, 2), id instanceof Function, (function* () {}).constructor === Object]`, `[2,true,true]`},
		{`[1, o.No?.f(...[1]), o.No?.a.b(...[1]), o.No.f(...[1]), o.f?.(...[1]), (0, o.f)?.(...[1]), o.No?.()(...[1]), 2]`, `[1,null,null,null,null,null,null,2]`},
		{`[o.Sizes?.concat(...[7])[3], o.Sizes['at']?.(...[0]), id?.(...[o]), o.No?.map(...[id]), o.No?.a.push(1)]`, `[7,3.0,"orders/1",null,null]`},
		{`[1, (o.No?.f)(), (o.Company?.toUpperCase)(), (o.No?.f)(...[1]), 2]`, `[1,null,"COMPANIES/1",null,2]`},
		{block(`delete o.No.X; delete o?.No.X.Y; delete o?.z; for (const x of o.No) return 1; return [o.z]`), `[null]`},
		{`o.No`, ``},
	} {
		t.Run(c.source, func(t *testing.T) {
			runner := runnerOf(t.Context(), t, c.source, testHost())
			for range 2 { // a call leaves nothing behind for the next
				if got, err := runner.Eval([]byte(">"), orderArgs()); err != nil || string(got) != ">"+c.want {
					t.Fatalf("got %s, %v\nwant >%s", got, err, c.want)
				}
			}
		})
	}
}

func TestLimitsAndFailures(t *testing.T) {
	for _, c := range []struct{ source, want string }{
		{`{ Lines: [{ Total: o.No * 2 }] }`, "field Lines[0].Total is NaN"},
		{`1 / 0`, "the result is Infinity"},
		{`{ At: new Date('soon') }`, "field At is an invalid date"},
		{`(o.Self = o)`, "field Self contains itself"},
		{block(`throw new Error('no good')`), "Error: no good"},
		{block(`throw { toString() { throw 1 } }`), "cannot be shown"},
		{`load(7)`, "load takes an id"},
		{`Function('s', 'for (;;) s += s')('x')`, "string longer"},
		{`new Function('return (')`, "Function: Unexpected"},
		{block(`const f = () => f() + 1; return f()`), "calls nest deeper"},
		{block(`try { 'x'.repeat(1e10) } catch { return 1 }`), "string longer"},
		{`'x'.padEnd(1e10)`, "string longer"},
		{block(`let s = 'x'; for (;;) s += s`), "string longer"},
		{block("let s = 'x'; for (;;) s = `${s}${s}`"), "string longer"},
		{block(`const s = 'x'.repeat(1e5); return s.replace(/x/g, s)`), "string longer"},
		{`new Array(1e5).fill('x'.repeat(1e5)).join()`, "string longer"},
		{`new Array(1e9).join()`, "array longer"},
		{`[...new Array(1e9)]`, "array longer"},
		{`Array.from({ length: 1e9 })`, "array longer"},
		{`Math.max.apply(null, new Array(1e9))`, "array longer"},
		{`JSON.stringify(new Array(1e9))`, "array longer"},
		{`new Array(1e9)`, "array longer"},
		{`o.Sizes[1e9] = 1`, "array longer"},
		{block(`let a = [1]; for (;;) a = a.concat(a)`), "array longer"},
		{block(`let a = []; for (let i = 0; i < 1000; i++) a = [a]; return '' + a`), "nested deeper"},
		{`JSON.parse('['.repeat(1e6))`, "SyntaxError"},
		{`new Array(100).fill('x'.repeat(1e6))`, "result is larger"},
		{block(`const a = []; for (;;) a.push('x'.repeat(1e6))`), "more memory"},
	} {
		t.Run(c.source, func(t *testing.T) {
			runner := runnerOf(t.Context(), t, "o ? ("+c.source+") : 'alive'", testHost())
			runner.SetTimeLimit(time.Hour)
			if _, err := runner.Eval(nil, orderArgs()); !errors.Is(err, api.ErrInvalid) || !strings.Contains(err.Error(), c.want) {
				t.Fatalf("got %v, want %q", err, c.want)
			}
			if got, err := runner.Eval(nil, nil); string(got) != `"alive"` {
				t.Fatalf("the next call gave %s, %v", got, err)
			}
		})
	}
}

func TestEndlessWorkIsStopped(t *testing.T) {
	for _, source := range []string{
		block(`for (;;) try { for (;;); } catch {}`),
		`{ get A() { for (;;); } }`,
		`/^(?=a)(a+)+\1$/.test('a'.repeat(60) + '!')`,
	} {
		runner := runnerOf(t.Context(), t, source, script.Host{})
		runner.SetTimeLimit(time.Millisecond)
		if _, err := runner.Eval(nil, nil); err == nil || !strings.Contains(err.Error(), "ran longer than the limit") {
			t.Errorf("%s: got %v", source, err)
		}
	}
}

func TestCancelStopsARunningScript(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	runner := runnerOf(ctx, t, block(`load('a'); for (;;);`), script.Host{Load: func(string) (script.Value, bool, error) {
		cancel()
		return script.Value{}, false, nil
	}})
	if _, err := runner.Eval(nil, nil); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
}

func TestAKeptViewOutlivesItsBytes(t *testing.T) {
	runner := runnerOf(t.Context(), t, `o ? void (kept = o) : [kept.Price, (() => { try { getMetadata(kept) } catch { return 'gone' } })()]`, script.Host{})
	args := orderArgs()
	if _, err := runner.Eval(nil, args); err != nil {
		t.Fatal(err)
	}
	clear(args[0].JSON)
	if got, err := runner.Eval(nil, nil); string(got) != `[1.10,"gone"]` {
		t.Fatalf("got %s, %v", got, err)
	}
}

func TestHostErrorsCannotBeCaught(t *testing.T) {
	runner := runnerOf(t.Context(), t, block(`try { load('broken/1') } catch { return 1 }`), testHost())
	if _, err := runner.Eval(nil, nil); !errors.Is(err, errDisk) {
		t.Fatalf("got %v", err)
	}
}

func TestErrorsArePlacedInTheEnclosingText(t *testing.T) {
	const function = "function f(x) {\r\n  return 'é' + nope }"
	for _, c := range []struct {
		source, message string
		offset          int
	}{
		{`{ A: 1 2 }`, "Unexpected number", 107},
		{`{ A: `, "Unexpected end of input", 105},
		{`[1, 2n]`, "BigInt", 104},
		{`[1, missing]`, "missing is not defined", 104},
		{`f(1)`, "nope is not defined", 10 + strings.Index(function, "nope")},
		{"1" + strings.Repeat("+1", 5000), "nested deeper", 100},
	} {
		expression, err := script.CompileExpression(script.Snippet{Source: c.source, Offset: 100}, []script.Snippet{{Source: function, Offset: 10}}, nil)
		if err == nil {
			var runner *script.ExpressionRunner
			if runner, err = expression.NewRunner(t.Context(), script.Host{}); err == nil {
				_, err = runner.Eval(nil, nil)
			}
		}
		if got, ok := errors.AsType[*script.Error](err); !ok || got.Offset != c.offset || !strings.Contains(got.Message, c.message) {
			t.Errorf("%.20s: got %#v, want %q at %d", c.source, err, c.message, c.offset)
		}
	}
}

func BenchmarkEval(b *testing.B) {
	for name, source := range map[string]string{
		"constant":   `1`,
		"projection": `{ Company: o.Company, Price: o.Price, Items: o.Lines.reduce((sum, l) => sum + l.Qty, 0) }`,
	} {
		b.Run(name, func(b *testing.B) {
			runner, args := runnerOf(b.Context(), b, source, script.Host{}), orderArgs()
			for b.Loop() {
				if _, err := runner.Eval(nil, args); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkNewRunner(b *testing.B) {
	for b.Loop() {
		runnerOf(b.Context(), b, `o`, script.Host{})
	}
}
