package index_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"corvid/api"
	"corvid/engine"
	"corvid/query"
)

func idsAt(f *fixture, reader query.IndexReader, refs []query.Ref) (ids []string) {
	f.check(reader.At(refs)(func(d query.Doc) bool {
		ids = append(ids, strings.TrimPrefix(string(d.ID), "orders/"))
		return true
	}))
	return ids
}

func TestKeysAreReadWithinTheirBounds(t *testing.T) {
	f := inMemory(t)
	for i, total := range []int{30, 10, 20, 10} {
		f.put(fmt.Sprint("orders/", i+1), fmt.Sprintf(`{"Total":%d}`, total))
	}
	f.define(totals)
	f.settle()
	f.read("Totals", func(r query.IndexReader) {
		var keys [][]byte
		ids := func(from, to []byte, backward bool) []string {
			var refs []query.Ref
			f.check(r.Keys("Total", from, to, backward, func(key []byte, ref query.Ref) bool {
				keys, refs = append(keys, slices.Clone(key)), append(refs, ref)
				return true
			}))
			return idsAt(f, r, append(refs, 99))
		}
		f.equal(ids(nil, nil, false), "[2 4 3 1]")
		ten, thirty := keys[0], keys[3]
		f.equal(ids(nil, nil, true), "[1 3 4 2]")
		f.equal(ids(ten, thirty, true), "[3 4 2]")
		f.equal(ids(slices.Concat(ten, []byte{0}), slices.Concat(thirty, []byte{0}), false), "[3 1]")
		f.equal(ids(thirty, ten, false), "[]")
	})
}

func TestAReaderNewerThanItsSnapshotSaysSo(t *testing.T) {
	f := inMemory(t)
	f.putOrders(1, 1)
	f.define(totals)
	f.check(f.db.View(f.ctx, func(old *engine.Snapshot) error {
		f.putOrders(2, 1)
		f.settle()
		reader, release, err := f.ReaderAt(old, "Totals")
		f.check(err)
		defer release()
		f.equal([]any{old.LastEtag(), reader.State().Etag, reader.State().Stale}, "[1 3 false]")
		return nil
	}))
}

func (f *fixture) search(all bool, limit int, patterns ...string) (ids []string) {
	var words []query.Word
	for _, p := range patterns {
		words = append(words, query.Word{Text: strings.Trim(p, "*"), AnyStart: p[0] == '*', AnyEnd: p[len(p)-1] == '*'})
	}
	f.read("Notes", func(r query.IndexReader) {
		var refs []query.Ref
		for _, hit := range must(r.Search("Notes", words, all, limit)) {
			refs = append(refs, hit.Ref)
		}
		ids = idsAt(f, r, refs)
		f.equal(len(ids), len(refs))
	})
	return ids
}

func (f *fixture) terms(name, field string, limit int) (list []string) {
	for _, term := range must(f.IndexTerms(f.ctx, api.TermsRequest{Index: name, Field: field, Limit: limit})) {
		list = append(list, fmt.Sprintf("%s×%d", term.Value, term.Count))
	}
	return list
}

func TestSearchRanksAndTakesWildcards(t *testing.T) {
	f := onDisk(t)
	f.define(notes)
	for i, text := range []string{"red fox runs far away", "Red red fox", "blue whale", "foxglove redwood", ""} {
		f.put(fmt.Sprint("orders/", i+1), fmt.Sprintf(`{"Notes":%q}`, text))
		f.settle()
	}
	f.restart()
	f.equal(f.search(false, 0, "red"), "[2 1]")
	f.equal(f.search(false, 1, "fox", "whale"), "[3]")
	f.equal(f.search(true, 0, "fox", "far"), "[1]")
	f.equal(sorted(f.search(false, 0, "fox*")), "[1 2 4]")
	f.equal(f.search(false, 0, "*wood"), "[4]")
	f.equal(f.search(true, 0, "*hal*", "*"), "[3]")
	f.equal(f.search(false, 0, "wolf"), "[]")
	f.remove("orders/1")
	f.settle()
	f.equal(f.terms("Notes", "Notes", 4), `["blue"×1 "fox"×1 "foxglove"×1 "red"×1]`)
}

func TestTermsCountDocumentsInOrder(t *testing.T) {
	f := inMemory(t)
	f.write(putOf("orders/1", `{"Tag":"B"}`), putOf("orders/2", `{"Tag":["b","a","b"]}`), putOf("orders/3", `{"Tag":10}`), putOf("orders/4", `{"Tag":[9]}`))
	f.define(mapIndex("Tags", "from o in docs.Orders select new { o.Tag }"))
	f.settle()
	f.equal(f.terms("Tags", "Tag", 0), `[9×1 10×1 "a"×1 "b"×2]`)
	f.equal(f.terms("Tags", "Tag", 2), `[9×1 10×1]`)
	_, err := f.IndexTerms(f.ctx, api.TermsRequest{Index: "Tags", Field: "Tga"})
	f.fails(err, api.ErrNotFound, `did you mean "Tag"`)
}
