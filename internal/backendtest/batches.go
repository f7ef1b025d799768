package backendtest

import (
	"encoding/json"
	"errors"
	"strconv"
	"strings"

	"corvid/api"
)

func (f *fixture) batch(commands ...api.Command) api.BatchResult {
	f.Helper()
	result, err := f.db.Batch(f.Context(), api.Batch{Commands: commands})
	f.ok(err)
	return result
}

func (f *fixture) batchFails(kind error, commands ...api.Command) {
	f.Helper()
	f.fails(kind, errorOf(f.db.Batch(f.Context(), api.Batch{Commands: commands})))
}

func upload(id, name, content string) api.AttachmentUpload {
	return api.AttachmentUpload{AttachmentPut: api.AttachmentPut{ID: id, Name: name}, Content: strings.NewReader(content)}
}

func addTo(id string, amount int) api.DocumentPatch {
	args := map[string]json.RawMessage{"amount": []byte(strconv.Itoa(amount))}
	return api.DocumentPatch{ID: id, Script: api.Script{Text: "this.n += args.amount", Args: args}}
}

var batchScenarios = []scenario{
	{"each command of a batch sees those before it", func(f *fixture) {
		f.putEmpty("old/1", "older/1")
		done := f.batch(
			put("a/1", `{"n":1,"price":1.10}`), addTo("a/1", 2), addTo("A/1", 10),
			api.DocumentPatch{ID: "a/1", Commands: `[{"op":"add","path":"/big","value":9007199254740993}]`, ReturnDocuments: true},
			put("b/", "{}"), upload("b/", "x", "content"), put("old/2", "{}"), api.DeletePrefix{Prefix: "OLD/"},
		)
		const want = `{"n":13,"price":1.10,"big":9007199254740993}`
		f.equal([]string{f.body("a/1"), string(done.Results[3].Patch.After.Body)}, []string{want, want})
		f.equal(done.Results[3].ChangeVector, f.get("a/1").ChangeVector)
		f.equal(f.attached(done.Results[4].ID, "x"), "content")
		f.equal([]string{f.body("old/1"), f.body("old/2"), f.body("older/1")}, []string{"", "", "{}"})
	}},
	{"a batch that fails late leaves nothing behind", func(f *fixture) {
		f.put("a/1", `{"n":1}`)
		before := f.stats().LastEtag
		_, err := f.db.Batch(f.Context(), api.Batch{Commands: []api.Command{
			addTo("a/1", 1), upload("a/1", "small", "x"), upload("a/1", "large", strings.Repeat("x", 9<<20)),
			api.DocumentPatch{ID: "a/1", Script: api.Script{Text: "throw 'no'"}},
		}})
		_, isPatchError := errors.AsType[*api.PatchError](err)
		f.equal(isPatchError, true)
		f.batchFails(api.ErrInvalid, addTo("a/1", 1), api.DeletePrefix{})
		f.batchFails(api.ErrNotFound, addTo("a/1", 1), upload("a/2", "x", "x"))
		f.equal([]any{f.body("a/1"), f.stats().LastEtag, f.stats().Attachments}, []any{`{"n":1}`, before, 0})
	}},
	{"undo takes back a batch of more changes to one document than history keeps", needing(api.FeatureUndo, func(f *fixture) {
		f.ok(f.db.SetRetention(f.Context(), api.Retention{Versions: 2}))
		f.put("a/1", `{"n":0}`)
		done := f.batch(addTo("a/1", 1), addTo("a/1", 1), upload("a/1", "x", "1"), upload("a/1", "y", "2"), upload("a/1", "x", "3"))
		f.equal([]string{f.body("a/1"), f.attached("a/1", "x")}, []string{`{"n":2}`, "3"})
		f.equal(f.undo(done.Operation).Restored, 1)
		f.equal([]any{f.body("a/1"), f.stats().Attachments}, []any{`{"n":0}`, 0})
	})},
	{"a patch in a batch says what became of its document", func(f *fixture) {
		f.put("a/1", `{"n":1}`)
		stale, created, scripted := addTo("a/1", 1), addTo("a/2", 1), addTo("a/3", 1)
		stale.Expect, stale.SkipOnMismatch = api.IfMatch("A:99-x"), true
		created.CreateIfMissing, scripted.IfMissing = []byte(`{"n":7}`), api.Script{Text: "this.n = 8; this.id = id(this)"}
		var statuses []api.PatchStatus
		for _, result := range f.batch(addTo("a/1", 0), stale, addTo("a/9", 1), created, scripted, created).Results {
			statuses = append(statuses, result.Patch.Status)
		}
		f.equal(statuses, []api.PatchStatus{api.PatchUnchanged, api.PatchSkipped, api.PatchMissing, api.PatchCreated, api.PatchCreated, api.PatchChanged})
		f.equal([]string{f.body("a/1"), f.body("a/2"), f.body("a/3")}, []string{`{"n":1}`, `{"n":8}`, `{"n":8,"id":"a/3"}`})
		stale.SkipOnMismatch = false
		f.batchFails(api.ErrConcurrency, stale)
	}},
	{"a dry run of a batch shows its results and writes nothing", func(f *fixture) {
		f.put("a/1", `{"n":1}`)
		patch := api.DocumentPatch{ID: "a/1", Script: api.Script{Text: "output(this.n++); put('b/1', {})"}, ReturnDocuments: true}
		done, err := f.db.Batch(f.Context(), api.Batch{Commands: []api.Command{patch}, DryRun: true})
		f.ok(err)
		outcome := done.Results[0].Patch
		f.equal([]string{string(outcome.Before.Body), string(outcome.After.Body), outcome.Output[0]}, []string{`{"n":1}`, `{"n":2}`, "1"})
		f.equal([]any{f.body("a/1"), f.body("b/1"), done.Operation}, []any{`{"n":1}`, "", api.OperationID(0)})
	}},
	{"a batch copies, moves, renames and deletes attachments", func(f *fixture) {
		f.putEmpty("a/1", "a/2")
		f.attach("a/1", "x", "one")
		f.batch(
			api.AttachmentCopy{ID: "a/1", Name: "x", ToID: "a/2", ToName: "copy"},
			upload("a/1", "y", "two"), api.AttachmentCopy{ID: "a/1", Name: "y", ToID: "a/1", ToName: "Y", Move: true},
			api.AttachmentCopy{ID: "a/1", Name: "x", ToID: "a/2", ToName: "moved", Move: true},
			api.AttachmentDelete{ID: "a/2", Name: "copy"}, api.AttachmentDelete{ID: "a/2", Name: "never there"},
		)
		f.equal([]any{f.get("a/1").Attachments[0].Name, f.attached("a/1", "y"), f.attached("a/2", "moved"), f.stats().Attachments}, []any{"Y", "two", "one", 2})
		f.batchFails(api.ErrConcurrency, api.AttachmentCopy{ID: "a/1", Name: "y", ToID: "a/2", ToName: "moved", Move: true})
		f.batchFails(api.ErrNotFound, api.AttachmentCopy{ID: "a/1", Name: "y", ToID: "a/3", ToName: "y", Move: true})
		f.equal(f.attached("a/1", "y"), "two")
	}},
	{"attachments are listed by name", func(f *fixture) {
		f.batch(put("a/1", "{}"), upload("a/1", "c", ""), upload("a/1", "a", ""), upload("a/1", "B", ""))
		list := f.get("a/1").Attachments
		f.equal(list[0].Name+list[1].Name+list[2].Name, "aBc")
	}},
	{"an earlier version has its attachments", func(f *fixture) {
		f.keepHistory()
		f.put("a/1", "{}")
		f.attach("a/1", "x", "first")
		then := f.get("a/1").Etag
		f.attach("a/1", "x", "the second")
		attachment, content, err := f.db.OpenAttachmentAt(f.Context(), "a/1", "x", then)
		f.ok(err)
		f.ok(content.Close())
		f.equal(attachment.Size, int64(len("first")))
	}},
	{"a put can skip a document that is unchanged", func(f *fixture) {
		first, again := f.put("a/1", `{"n":1}`), put("a/1", `{n: 1}`)
		again.SkipUnchanged = true
		f.equal(f.batch(again).Results[0].ChangeVector, first.ChangeVector)
		again.JSON = []byte(`{"n":1,"@metadata":{"Tag":1}}`)
		f.equal(f.batch(again).Results[0].ChangeVector == first.ChangeVector, false)
	}},
	{"the latest writes are listed first", func(f *fixture) {
		f.putEmpty("a/1", "b/1", "a/2", "a/3", "a/1")
		latest := func(req api.LatestRequest) (docs []api.Document, err error) {
			err = f.db.ListLatest(f.Context(), req, func(doc api.Document) error {
				docs = append(docs, doc)
				return nil
			})
			return docs, err
		}
		f.equal(f.ids(latest(api.LatestRequest{})), []string{"a/1", "a/3", "a/2", "b/1"})
		f.equal(f.ids(latest(api.LatestRequest{Collection: "a", Skip: 1, Limit: 1})), []string{"a/3"})
	}},
}

var identityScenarios = []scenario{
	{"identities are taken, seeded and listed", func(f *fixture) {
		number := func(n int64, err error) int64 {
			f.Helper()
			f.ok(err)
			return n
		}
		f.equal(number(f.db.NextIdentity(f.Context(), "Users")), int64(1))
		f.equal(f.put("users|", "{}").ID, "users/2")
		f.equal(number(f.db.SeedIdentity(f.Context(), "users|", 1990, false)), int64(1990))
		f.equal(number(f.db.SeedIdentity(f.Context(), "users", 5, false)), int64(1990))
		f.equal(number(f.db.SeedIdentity(f.Context(), "users", 5, true)), int64(5))
		f.equal(f.put("users|", "{}").ID, "users/6")
		all, err := f.db.Identities(f.Context())
		f.ok(err)
		f.equal(all, map[string]int64{"users": 6})
	}},
}
