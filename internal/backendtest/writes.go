package backendtest

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"corvid/api"
	"corvid/internal/jsondoc"
)

var writeScenarios = []scenario{
	{"values stay byte for byte", func(f *fixture) {
		const body = `{"z":9007199254740993,"a":1.10,"e":1e3,"s":"\t\u001b[31m\u00e9é👩‍👩‍👧","n":{"b":-0,"a":[]}}`
		f.put("a/1", body)
		f.equal(f.body("a/1"), body)
	}},
	{"a load brings the documents referred to", func(f *fixture) {
		f.putEmpty("p/2", "p/1", "c/7")
		f.put("o/1", `{"Lines":[{"P":"P/2"},{"P":"p/1"},{"P":"p/2"},{"P":"p/9"}],"C":7}`)
		loaded, err := f.db.GetIncluding(f.Context(), api.LoadRequest{IDs: []string{"o/9", "O/1"}, Include: []string{"Lines[].P", "C(c/)"}})
		f.equal(f.ids(loaded.Included, err), []string{"c/7", "p/1", "p/2"})
		f.equal([]any{loaded.Documents[0] == nil, loaded.Documents[1].ID}, []any{true, "o/1"})
		loaded, err = f.db.GetIncluding(f.Context(), api.LoadRequest{IDs: []string{"o/9"}, Include: []string{"C"}})
		f.ok(err)
		f.equal(loaded, api.Loaded{Documents: []*api.Document{nil}})
	}},
	{"typed JSON is stored strict", func(f *fixture) {
		f.put("a/1", "{ Name: 'Bob', Tags: [1, 2,], }")
		f.equal(f.body("a/1"), `{"Name":"Bob","Tags":[1,2]}`)
	}},
	{"bad JSON names its place", func(f *fixture) {
		var fault *api.SyntaxError
		if _, err := f.db.Put(f.Context(), put("a/1", "{\n  \"a\": }")); !errors.As(err, &fault) {
			f.Fatalf("got %v", err)
		}
		f.equal([]int{fault.Position.Line, fault.Position.Column}, []int{2, 8})
		for _, json := range []string{"[]", "", `{"@metadata":1}`, `{"@metadata":{"@collection":1}}`, `{"@metadata":{"@collection":"@all_docs"}}`} {
			f.fails(api.ErrInvalid, errorOf(f.db.Put(f.Context(), put("a/1", json))))
		}
	}},
	{"metadata is kept apart, and the database's own members are its own", func(f *fixture) {
		f.put("a/1", `{"@metadata":{"Mine":[1],"@id":"other","@collection":"Things","@change-vector":"x","@flags":"y"},"a":1}`)
		doc := f.get("a/1")
		f.equal([]string{doc.ID, doc.Collection, string(doc.Body), string(doc.Metadata)}, []string{"a/1", "Things", `{"a":1}`, `{"Mine":[1]}`})
		f.equal(doc.ChangeVector, api.ChangeVector(fmt.Sprintf("A:%d-%s", doc.Etag, f.stats().DatabaseID)))
		f.equal(len(f.stats().DatabaseID), 22)
	}},
	{"ids ignore case and keep their spelling", func(f *fixture) {
		f.put("Users/Émile", `{"v":1}`)
		f.equal(f.put("USERS/ÉMILE", `{"v":2}`).Existed, true)
		doc := f.get("users/émile")
		f.equal([]string{doc.ID, string(doc.Body)}, []string{"Users/Émile", `{"v":2}`})
		f.equal(f.stats().Collections, map[string]int{"Users": 1})
	}},
	{"a document changes collection only by a delete", func(f *fixture) {
		f.put("a/1", "{}")
		moved := api.Put{ID: "a/1", JSON: []byte("{}"), Collection: "B"}
		f.fails(api.ErrInvalid, errorOf(f.db.Put(f.Context(), moved)))
		f.remove("a/1")
		f.ok(errorOf(f.db.Put(f.Context(), moved)))
		f.equal(f.stats().Collections, map[string]int{"B": 1})
		if f.has(api.FeatureChangeLog) {
			f.equal(f.ids(f.db.ListSince(f.Context(), api.SinceRequest{Collection: "A"})), []string{"-a/1"})
		}
	}},
	{"ids are generated", func(f *fixture) {
		f.equal(regexp.MustCompile(`^[0-9a-f-]{36}$`).MatchString(f.put(" ", "{}").ID), true)
		f.equal(f.get(f.put("", "{}").ID).Collection, api.EmptyCollection)
		f.equal(f.put("users/", "{}").ID, "users/0000000000000000003-A")
		f.equal(f.put("users|", "{}").ID, "users/1")
		f.put("users/2", `{"mine":true}`)
		f.equal(f.put("Users|", "{}").ID, "Users/3")
		f.put("users/0000000000000000008-A", "{}")
		f.equal(f.put("users/", "{}").ID, "users/0000000000000000009-A")
	}},
	{"HiLo ranges follow each other, grow, and can be returned", func(f *fixture) {
		ctx := f.Context()
		first, err := f.db.NextHiLo(ctx, api.HiLoRequest{Tag: "users"})
		f.ok(err)
		second, err := f.db.NextHiLo(ctx, api.HiLoRequest{Tag: "users", LastSize: 32, LastRangeAt: first.At, LastHigh: first.High})
		f.ok(err)
		f.equal([]int64{first.Low, first.High, second.Low, second.High}, []int64{1, 32, 33, 96})
		f.ok(f.db.ReturnHiLo(ctx, "users", 5, first.High))
		f.equal(f.body("Raven/Hilo/users"), `{"Max":96}`)
		f.ok(f.db.ReturnHiLo(ctx, "users", 40, second.High))
		f.equal(f.body("Raven/Hilo/users"), `{"Max":40}`)
		if f.has(api.FeatureUndo) {
			f.fails(api.ErrNotFound, errorOf(f.db.Undo(ctx, api.UndoRequest{})))
		}
	}},
	{"expectations guard puts and deletes", func(f *fixture) {
		ctx := f.Context()
		old := f.put("a/1", `{"v":1}`).ChangeVector
		now := f.put("a/1", `{"v":2}`).ChangeVector
		write := func(id string, expect api.Expectation) error {
			return errorOf(f.db.Put(ctx, api.Put{ID: id, JSON: []byte(`{"v":3}`), Expect: expect}))
		}
		var conflict *api.ConcurrencyError
		f.equal(errors.As(write("a/1", api.IfMatch(old)), &conflict), true)
		f.equal(*conflict, api.ConcurrencyError{ID: "a/1", Expected: old, Actual: now})
		f.fails(api.ErrConcurrency, write("a/1", api.IfAbsent()))
		f.fails(api.ErrConcurrency, write("a/2", api.IfMatch(now)))
		f.fails(api.ErrConcurrency, errorOf(f.db.Delete(ctx, api.Delete{ID: "a/1", Expect: api.IfMatch(old)})))
		f.equal(f.body("a/1"), `{"v":2}`)
		f.ok(errorOf(f.db.Delete(ctx, api.Delete{ID: "a/1", Expect: api.IfMatch(now)})))
		f.fails(api.ErrNotFound, errorOf(f.db.Delete(ctx, api.Delete{ID: "a/1"})))
		f.ok(write("a/1", api.IfAbsent()))
	}},
	{"a batch is whole or absent", func(f *fixture) {
		f.put("a/1", `{"v":1}`)
		before := f.stats()
		commands := []api.Command{put("b/1", "{}"), api.Delete{ID: "a/1"}, api.Delete{ID: "none"}}
		failing := append(commands[:3:3], api.Delete{ID: "b/1", Expect: api.IfAbsent()})
		f.fails(api.ErrConcurrency, errorOf(f.db.Batch(f.Context(), api.Batch{Commands: failing})))
		f.equal(f.stats(), before)

		result, err := f.db.Batch(f.Context(), api.Batch{Commands: commands})
		f.ok(err)
		f.equal([]bool{result.Results[0].Existed, result.Results[1].Existed, result.Results[2].Existed}, []bool{false, true, false})
		f.equal(f.stats().Collections, map[string]int{"B": 1})
	}},
	{"limits are named and nothing is written", func(f *fixture) {
		tooLarge := []api.Put{
			put(strings.Repeat("é", 257), "{}"),
			put(strings.Repeat("x", 500)+"/", "{}"),
			put("a/1", `{"a":`+strings.Repeat("[", 256)+strings.Repeat("]", 256)+"}"),
			put("a/1", `{"a":"`+strings.Repeat("x", api.MaxDocumentBytes)+`"}`),
		}
		for i, limit := range []string{"512", "512", "256", "64 MiB"} {
			err := errorOf(f.db.Put(f.Context(), tooLarge[i]))
			f.fails(api.ErrInvalid, err)
			f.equal(strings.Contains(err.Error(), limit), true)
		}
		f.equal(f.stats().LastEtag, api.Etag(0))
		f.put(strings.Repeat("x", api.MaxIDBytes), "{}")
	}},
	{"concurrent increments lose nothing beside failing batches", func(f *fixture) {
		const writers, rounds = 8, 20
		f.put("counter", `{"n":0}`)
		var group sync.WaitGroup
		for range writers {
			group.Go(func() {
				for done := 0; done < rounds && !f.Failed(); {
					switch err := f.increment("counter"); {
					case err == nil:
						done++
					case !errors.Is(err, api.ErrConcurrency):
						f.Error(err)
					}
				}
			})
		}
		group.Wait()
		f.equal(f.body("counter"), fmt.Sprintf(`{"n":%d}`, writers*rounds))
		f.equal(f.stats().Collections["Marks"], writers*rounds)
	}},
}

// increment leaves a mark before it checks the counter, so a failure has something to roll back.
func (f *fixture) increment(id string) error {
	doc, err := f.db.Get(f.Context(), id)
	if err != nil {
		return err
	}
	n, err := strconv.Atoi(string(jsondoc.Get(doc.Body, "n")))
	if err != nil {
		return err
	}
	next := api.Put{ID: id, JSON: fmt.Appendf(nil, `{"n":%d}`, n+1), Expect: api.IfMatch(doc.ChangeVector)}
	return errorOf(f.db.Batch(f.Context(), api.Batch{Commands: []api.Command{put("marks/", "{}"), next}}))
}
