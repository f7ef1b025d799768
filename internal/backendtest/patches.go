package backendtest

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"corvid/api"
)

func where(text string) api.QueryRequest { return api.QueryRequest{Text: text} }

func (f *fixture) patch(req api.PatchRequest) api.PatchResult {
	f.Helper()
	result, err := f.db.Patch(f.Context(), req)
	f.ok(err)
	return result
}

func counts(r api.PatchResult) []int {
	return []int{r.Matched, r.Changed, r.Unchanged, r.Skipped, r.Failed}
}

func (f *fixture) latestOperation() api.Operation {
	f.Helper()
	list, err := f.db.Operations(f.Context(), 1)
	f.ok(err)
	return list[0]
}

// failure runs a patch that must fail, and gives its error in words.
func (f *fixture) failure(req api.PatchRequest) (api.PatchResult, string) {
	f.Helper()
	result, err := f.db.Patch(f.Context(), req)
	failure, ok := errors.AsType[*api.PatchError](err)
	if !ok {
		f.Fatalf("got error %v, want a PatchError", err)
	}
	return result, failure.Error()
}

var patchScenarios = []scenario{
	{"a patch and a delete keep to the request's page", func(f *fixture) {
		f.putEmpty("a/1", "a/2", "a/3")
		for _, text := range []string{"A", "from A"} {
			second := api.QueryRequest{Text: text, Skip: 1, Take: new(1)}
			f.equal(f.patch(api.PatchRequest{Query: second, Delete: true, DryRun: true}).Matched, 1)
		}
		f.patch(api.PatchRequest{Query: api.QueryRequest{Text: "from A update { this.N = 1 }", Skip: 2}})
		f.patch(api.PatchRequest{Query: api.QueryRequest{Text: "A", Take: new(1)}, Delete: true})
		f.equal([]string{f.body("a/1"), f.body("a/2"), f.body("a/3")}, []string{"", "{}", `{"N":1}`})
	}},
	{"Default leaves a value made by hand", func(f *fixture) {
		f.putEmpty("orders/1", "orders/2")
		f.patch(api.PatchRequest{Query: where("Orders"), Commands: `[{Type:"Default",Name:"IsArchived",Value:false}]`})
		f.put("orders/1", `{"IsArchived":true}`)
		again := api.PatchRequest{Query: where("Orders"), Commands: `[{Type:"Default",Name:"IsArchived",Value:false},{Type:"Default",Name:"Rank",Value:1}]`}
		f.equal(counts(f.patch(again)), []int{2, 2, 0, 0, 0})
		f.equal([]string{f.body("orders/1"), f.body("orders/2")}, []string{`{"IsArchived":true,"Rank":1}`, `{"IsArchived":false,"Rank":1}`})

		before, result := f.stats().LastEtag, f.patch(again)
		f.equal([]any{counts(result), result.Operation, f.stats().LastEtag}, []any{[]int{2, 0, 2, 0, 0}, api.OperationID(0), before})
	}},
	{"a name is updated wherever a Lucene query finds its copy", func(f *fixture) {
		f.put("assessments/1", `{User:{Id:"users/1",Name:"Ann"},Score:1.50}`)
		f.put("assessments/2", `{User:{Id:"users/2",Name:"Bo"}}`)
		f.define(api.IndexDefinition{Name: "ByUser", Maps: []string{"from a in docs.Assessments select new { User_Id = a.User.Id }"}})
		f.patch(api.PatchRequest{
			Query:    api.QueryRequest{Text: "User_Id:users/1", LuceneIndex: "ByUser", Wait: time.Minute},
			Commands: `[{Type:"Modify",Name:"User",Nested:[{Type:"Set",Name:"Name",Value:"Anna"}]}]`,
		})
		f.equal([]string{f.body("assessments/1"), f.body("assessments/2")},
			[]string{`{"User":{"Id":"users/1","Name":"Anna"},"Score":1.50}`, `{"User":{"Id":"users/2","Name":"Bo"}}`})
	}},
	{"a preview shows a script's wrong values before they are written", func(f *fixture) {
		const body = `{"Big":9007199254740993,"Products":[{"CustomId":"7-2","Price":1.10},{"CustomId":"7-3","Order":9}]}`
		const script = `this.Products.Map(function (p) { if (p.Order === undefined) p.Order = parseInt(p.CustomId.split('-')[1]); output(p.Order); return p; })`
		f.put("lists/1", body)
		preview := f.patch(api.PatchRequest{Query: where("Lists"), Script: strings.Replace(script, "[1]", "", 1), DryRun: true})
		f.equal([]any{counts(preview), preview.Samples[0].Output, f.body("lists/1")}, []any{[]int{1, 1, 0, 0, 0}, []string{"7", "9"}, body})
		f.equal(string(preview.Samples[0].Changes[0].After.Body), strings.Replace(body, "1.10", `1.10,"Order":7`, 1))
		f.patch(api.PatchRequest{Query: where("Lists"), Script: script})
		f.equal(f.body("lists/1"), strings.Replace(body, "1.10", `1.10,"Order":2`, 1))
	}},
	{"scripts have RavenDB's globals", func(f *fixture) {
		f.put("companies/1", `{"Name":"Roux","N":1e3,"@metadata":{"Mine":1}}`)
		f.put("orders/1", `{"Company":"companies/1","Tags":["a","b","a"],"Lines":[{"Q":0},{"Q":2.0}],"@metadata":{"Kept":1.0}}`)
		result := f.patch(api.PatchRequest{Query: api.QueryRequest{Parameters: map[string]json.RawMessage{"by": []byte(` "me" `)}, Text: `
			declare function shout(text) { return text.toUpperCase() }
			from Orders as o load o.Company as c update {
				o.Name = shout(c.Name) + (this.No.Such.Field ?? "") + id(this);
				this.Tags.Remove("a"); this.Lines.RemoveWhere(function () { return this.Q === 0 }); this.None.Map(x => x);
				getMetadata(this).By = args.by + $by;
				put("copies/1", load(o.Company)); del(o.Company); put("notes|", { Gone: load(o.Company) === null });
			}`}})
		order, copied := f.get("orders/1"), f.get("copies/1")
		f.equal([]string{string(order.Body), string(order.Metadata), string(copied.Body), string(copied.Metadata), copied.Collection, f.body("notes/1"), f.body("companies/1")},
			[]string{`{"Company":"companies/1","Tags":["b"],"Lines":[{"Q":2.0}],"Name":"ROUXorders/1"}`, `{"Kept":1.0,"By":"meme"}`,
				`{"Name":"Roux","N":1e3}`, `{"Mine":1}`, "Companies", `{"Gone":true}`, ""})

		if f.has(api.FeatureUndo) {
			undone := f.undo(result.Operation)
			f.equal([]int{undone.Restored, undone.Removed, f.stats().Documents}, []int{2, 2, 2})
		}
	}},
	{"matches that write to one document all count", func(f *fixture) {
		f.putEmpty("a/1", "a/2", "a/3")
		f.patch(api.PatchRequest{Query: where("A"), Script: `var c = load("counter") ?? { N: 0 }; this.N = ++c.N; put("counter", c)`})
		f.equal([]string{f.body("a/3"), f.body("counter")}, []string{`{"N":3}`, `{"N":3}`})
	}},
	{"nothing that a script assigns reaches the next document", func(f *fixture) {
		f.importOrders()
		f.patch(api.PatchRequest{Query: api.QueryRequest{Text: "Orders.Take(300)", Parameters: map[string]json.RawMessage{"p": []byte("1")}}, Script: `
			this.Seen = [typeof last, typeof sum, id(this) === __document_id, args.p, $p].join();
			last = id = args = $p = 7; [1].forEach(function () { this.sum = 1 })`})
		f.equal(f.rows("Orders.Where(o => o.Seen != null).Select(o => o.Seen).Distinct()"), []string{`"undefined,undefined,true,1,1"`})
	}},
	{"a script that puts its own document may go on changing it", func(f *fixture) {
		f.putEmpty("a/1")
		f.patch(api.PatchRequest{ID: "a/1", Script: "this.A = 1; put(id(this), this); this.B = 2"})
		f.equal(f.body("a/1"), `{"A":1,"B":2}`)
	}},
	{"a patch by id checks what it expects", func(f *fixture) {
		old := f.put("a/1", `{"N":1}`).ChangeVector
		f.patch(api.PatchRequest{ID: "A/1", Expect: api.IfMatch(old), Commands: `[{"op":"add","path":"/@metadata/X","value":1}]`})
		f.equal(string(f.get("a/1").Metadata), `{"X":1}`)
		f.fails(api.ErrConcurrency, errorOf(f.db.Patch(f.Context(), api.PatchRequest{ID: "a/1", Expect: api.IfMatch(old), Script: "this.N++"})))
		f.fails(api.ErrConcurrency, errorOf(f.db.Patch(f.Context(), api.PatchRequest{ID: "a/1", Commands: `{Type:"Set",Name:"N",Value:3,PrevVal:2}`})))
		f.fails(api.ErrNotFound, errorOf(f.db.Patch(f.Context(), api.PatchRequest{ID: "a/2", Script: "this.N++"})))
		if f.equal(f.body("a/1"), `{"N":1}`); f.has(api.FeatureUndo) {
			f.equal(f.latestOperation().Unfinished, false)
		}
	}},
	{"faults name the document, the line and the cause", func(f *fixture) {
		f.put("a/1", `{"List":[{}]}`)
		f.put("b/1", `{}`)
		for script, want := range map[string]string{
			"this.A = 1;\nthis.B = ;":                                     "script line 2, column 10: Unexpected token",
			"\n\nthis.List.Where(x => x.nothing())":                       `document "a/1": script line 3`,
			"this.List[0].N = parseInt('x')":                              `document "a/1": field List[0].N is NaN`,
			"(function f() { f() })()":                                    "nest deeper",
			"this.S = 'x'.repeat(1e10)":                                   "longer than the limit",
			"this.None.push(this.List); delete this.List":                 "'push' of undefined",
			"this.List = new Set(this.List)":                              "field List is a Set",
			"require('fs')":                                               "require is not defined",
			"getMetadata(this)['@collection'] = 'B'":                      "cannot move",
			"this.N = 1; put('b/1', {'@metadata': {'@collection': 'C'}})": "delete it first",
		} {
			if _, got := f.failure(api.PatchRequest{ID: "a/1", Script: script}); !strings.Contains(got, want) {
				f.Errorf("%s: got %s, want %s", script, got, want)
			}
		}
		f.equal(f.body("a/1"), `{"List":[{}]}`)
	}},
	{"a failed patch is resumed, and patches each document once", needing(api.FeatureUndo, func(f *fixture) {
		f.importOrders()
		f.put("orders/10001", `{"N":"x"}`)
		f.put("orders/10002", `{"N":"y"}`)
		f.put("orders/10003", `{"N":0}`)
		req := api.PatchRequest{Query: where("Orders"), Commands: `[{Type:"Inc",Name:"N",Value:1}]`, DryRun: true}
		f.equal(counts(f.patch(req)), []int{10_003, 10_001, 0, 0, 2})

		req.DryRun = false
		result, message := f.failure(req)
		f.equal([]any{result.Changed, result.Failed, message, f.latestOperation().Resumable},
			[]any{10_000, 1, `document "orders/10001": commands line 1, column 2: Inc "N": it is a string, not a number`, true})
		f.put("orders/10001", `{"N":0}`)
		f.fails(api.ErrInvalid, errorOf(f.db.ResumePatch(f.Context(), api.ResumeRequest{Operation: result.Operation})))
		result, err := f.db.ResumePatch(f.Context(), api.ResumeRequest{Operation: result.Operation, SkipFailures: true})
		f.ok(err)
		f.equal(counts(result), []int{10_003, 10_002, 0, 0, 1})
		f.equal(f.rows("Orders.Where(o => o.N is int).Sum(o => o.N)"), []string{"50015002"})
		f.fails(api.ErrInvalid, errorOf(f.db.ResumePatch(f.Context(), api.ResumeRequest{Operation: result.Operation})))
	})},
	{"a cancelled patch is undone", needing(api.FeatureUndo, func(f *fixture) {
		f.importOrders()
		ctx, cancel := context.WithCancel(f.Context())
		defer cancel()
		// At this pace a server is still at work when the cancel reaches it.
		result, err := f.db.Patch(ctx, api.PatchRequest{Query: where("Orders"), Script: "this.N = 0", PerSecond: 500, Progress: func(api.Progress) { cancel() }})
		f.fails(context.Canceled, err)
		f.equal([]any{result.Changed > 0, f.latestOperation().Resumable}, []any{true, true})
		f.equal(f.undo(result.Operation).Restored, result.Changed)
		f.equal(f.rows("Orders.Sum(o => o.N)"), []string{"50005000"})
		f.fails(api.ErrInvalid, errorOf(f.db.ResumePatch(f.Context(), api.ResumeRequest{Operation: result.Operation})))
	})},
	{"an edit made while a patch runs is not lost", needing(api.FeatureExactPatches, func(f *fixture) {
		f.needsLockstep()
		f.importOrders()
		edited := false
		result := f.patch(api.PatchRequest{Query: where("from Orders where Price < 1 limit 9999"), Script: "this.Seen = true", Progress: func(api.Progress) {
			if !edited {
				edited = true
				f.put("orders/5000", `{"Price":0,"Mine":1}`)
				f.put("orders/5001", `{"Price":5}`)
				f.put("orders/9999", `{"Price":0,"Mine":2}`)
				f.remove("orders/9998")
			}
		}})
		f.equal(counts(result), []int{9999, 9997, 0, 2, 0})
		f.equal([]string{f.body("orders/5000"), f.body("orders/5001"), f.body("orders/9999")},
			[]string{`{"Price":0,"Mine":1,"Seen":true}`, `{"Price":5}`, `{"Price":0,"Mine":2,"Seen":true}`})
	})},
	{"a stale index is refused, or its matches are checked again", func(f *fixture) {
		f.put("a/1", `{"N":1}`)
		f.put("a/2", `{"N":1}`)
		f.define(api.IndexDefinition{Name: "Twice", Maps: []string{"from a in docs.A select new { Twice = a.N * 2 }"}})
		f.ok(f.db.ControlIndex(f.Context(), "Twice", api.PauseIndex))
		f.put("a/2", `{"N":5}`)
		req := api.PatchRequest{Query: where("from index Twice where Twice = 2"), Delete: true}
		f.fails(api.ErrStale, errorOf(f.db.Patch(f.Context(), req)))
		req.AllowStale = true
		f.equal(counts(f.patch(req)), []int{2, 1, 0, 1, 0})
		f.equal([]string{f.body("a/1"), f.body("a/2")}, []string{"", `{"N":5}`})
	}},
}
